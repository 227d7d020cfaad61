from django.apps import AppConfig


class ManufacturingConfig(AppConfig):
    name = "manufacturing"

    def ready(self) -> None:
        """Lower apps import bills and receive goods, and are told here what the plant must do then."""
        from common.services.loading import AROUND_LOAD
        from inventory.services.receiving import AFTER_RECEIPT
        from manufacturing.services.issuing import receipt_uses_parts
        from manufacturing.services.parts import started_orders_kept

        AROUND_LOAD["bom"] = lambda table, outcome: started_orders_kept()
        AFTER_RECEIPT.append(receipt_uses_parts)
