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
        # These need the models, which are loaded only now.
        from fillrate.planning.ordering import needs_of
        from inventory.services.receiving import AFTER_RECEIPT
        from manufacturing.planning.supply import supply_of
        from manufacturing.services.issuing import receipt_uses_parts
        from replenishment.planning.renewing import Needs
        from replenishment.planning.situation import Planner

        Planner.load = lambda as_of, items: supply_of(as_of, items).now
        Needs.load = needs_of
        AFTER_RECEIPT.append(receipt_uses_parts)
