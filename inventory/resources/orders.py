from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Day, Number, Reference
from common.documents.tables.frame import Frame
from inventory.models import Location, OrderLine
from inventory.resources.columns import LOCATION, OUR_NUMBER, SKU, VENDOR
from inventory.resources.order_lines import OrderLines
from inventory.services.item_locations import item_locations_ensure


@register
class PurchaseOrders(OrderLines):
    name, kind, supplier = "purchase_orders", "purchase", "vendor"
    description = "Open and past purchases, a row per line. Imported receipts do not move stock."
    after = ["item_locations", "vendors"]
    columns = [
        Column("order", Code(), required=True, aliases=["po", "po number", "purchase order"]),
        VENDOR,
        SKU,
        LOCATION,
        Column("quantity", Number(least=0), required=True, aliases=["order qty", "qty ordered"]),
        Column("due_on", Day(), required=True),
        Column("ordered_on", Day()),
        Column("received_on", Day()),
        Column("received_quantity", Number(least=0)),
        Column("unit_cost", Number(least=0), aliases=["price", "unit price"]),
        Column("line", Code()),
        Column("status", Choice(OrderLine.Status.values)),
        OUR_NUMBER,
    ]


@register
class TransferOrders(OrderLines):
    name, kind, supplier = "transfer_orders", "transfer", "source"
    description = "Transfers between locations, a row per line. What is shipped or received here does not move stock."
    after = ["item_locations", "purchase_orders"]
    columns = [
        Column("order", Code(), required=True, aliases=["transfer", "transfer order"]),
        Column("source", Reference(Location), required=True, aliases=["from", "from location", "sender"]),
        SKU,
        LOCATION,
        Column("quantity", Number(least=0), required=True),
        Column("due_on", Day(), required=True),
        Column("line", Code()),
        Column("status", Choice(OrderLine.Status.values)),
        Column("shipped_quantity", Number(least=0)),
        Column("received_quantity", Number(least=0)),
        OUR_NUMBER,
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        for number, source, location in zip(frame.numbers, frame["source"], frame["location"], strict=True):
            if source == location:
                frame.error(number, "source", "is the location that receives it")
        item_locations_ensure(zip(frame["sku"], frame["source"], strict=True))
        super().load(frame, replace=replace)
