from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class FillrateConfig(AppConfig):
    name = "fillrate"

    def ready(self) -> None:
        import_module("fillrate.celery")
        # Each app declares its jobs, tables and navigation; `common` only keeps the lists.
        for room in ("tasks", "resources", "navigation"):
            autodiscover_modules(room)
