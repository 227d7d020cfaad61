from importlib import import_module

from django.apps import AppConfig, apps
from django.utils.module_loading import autodiscover_modules


class FillrateConfig(AppConfig):
    name = "fillrate"

    def ready(self) -> None:
        import_module("fillrate.celery")
        # These head the admin's menu.
        apps.get_app_config("axes").verbose_name = "Sign-ins"
        apps.get_app_config("common").verbose_name = "Company and users"
        # Each app declares its jobs, tables and navigation; `common` only keeps the lists.
        for room in ("tasks", "resources", "navigation"):
            autodiscover_modules(room)
