from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Day, Number, Reference
from common.documents.tables.frame import Cells, Frame
from common.methods.amounts import to_decimal
from common.services.bulk import update_objects
from inventory.models import Location, Order, OrderLine, Vendor
from inventory.resources.columns import LOCATION, OUR_NUMBER, SKU, VENDOR, Currency
from inventory.resources.order_lines import OrderLines, Row
from inventory.resources.qualifiers import (
    DELIVERED,
    OPEN_QUANTITY,
    ORDERED,
    PRICE_PER,
    SHIPPED,
    divide_prices,
    settle_ended,
    settle_open,
)
from inventory.resources.row_units import settle_units
from inventory.selectors.rates import Rates
from inventory.services.item_locations import item_locations_ensure


@register
class PurchaseOrders(OrderLines):
    name, kind, supplier = "purchase_orders", "purchase", "vendor"
    description = "Open and past purchases, a row per line. Imported receipts do not move stock."
    after = ["item_locations", "vendors", "exchange_rates"]
    columns = [
        Column("order", Code(), required=True, aliases=["po", "po number", "purchase order"]),
        VENDOR,
        SKU,
        LOCATION,
        Column("quantity", Number(least=0), required=True, aliases=["order qty", "qty ordered"], further=ORDERED),
        Column("due_on", Day(), required=True),
        Column("ordered_on", Day()),
        Column("received_on", Day()),
        Column("received_quantity", Number(least=0), further=DELIVERED),
        Column("unit_cost", Number(least=0), aliases=["price", "unit price"], further=["net price", "rate"]),
        Column("line", Code()),
        Column("status", Choice(OrderLine.Status.values)),
        OUR_NUMBER,
        Column("currency", Currency(), help="Of unit_cost. Empty is the vendor's."),
    ]
    also_reads = [OPEN_QUANTITY, PRICE_PER]
    looks_aside = True

    def sift(self, cells: Cells) -> None:
        settle_open(self, cells, "received_quantity")
        settle_ended(cells)
        divide_prices(cells)
        settle_units(self, cells, ["quantity", "received_quantity"])

    def priced(self, frame: Frame, orders: dict[str, Order], grouped: dict[str, list[Row]]) -> None:
        """An order keeps the rate that it has. A new one takes that of its day, or else today's."""
        if "unit_cost" not in frame:
            return
        rates, changed = Rates(self.as_of), []
        usual = dict(Vendor.objects.exclude(currency="").values_list("pk", "currency"))
        for key, order in orders.items():
            first = grouped[key][0]
            known = order.currency or (usual.get(order.vendor_id or 0, "") if order.imported else "")
            if (currency := rates.foreign(first.get("currency") or known)) != order.currency:
                day = min(first.get("ordered_on") or self.as_of, self.as_of)
                if (rate := rates.of(currency, day) or rates.of(currency)) is None:
                    frame.error(first["number"], "unit_cost", f"is in {currency}. {rates.lack(currency)}")
                    continue
                order.currency, order.rate = currency, rate
                changed.append(order)
            for row in grouped[key]:
                if rates.foreign(row.get("currency") or currency) != currency:
                    frame.error(row["number"], "currency", f"row {first['number']} gives this order another")
                row["vendor_price"] = row["unit_cost"] if currency else None
                if currency and row["unit_cost"]:
                    row["unit_cost"] = to_decimal(row["unit_cost"] * order.rate)
        update_objects(changed, ["currency", "rate"])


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
        Column("quantity", Number(least=0), required=True, further=ORDERED),
        Column("due_on", Day(), required=True),
        Column("line", Code()),
        Column("status", Choice(OrderLine.Status.values)),
        Column("shipped_quantity", Number(least=0), further=SHIPPED),
        Column("received_quantity", Number(least=0), further=DELIVERED),
        OUR_NUMBER,
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        for number, source, location in zip(frame.numbers, frame["source"], frame["location"], strict=True):
            if source == location:
                frame.error(number, "source", "is the location that receives it")
        item_locations_ensure(zip(frame["sku"], frame["source"], strict=True))
        super().load(frame, replace=replace)
