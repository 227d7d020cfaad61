"""The parts lists of work orders, and of purchases from subcontractors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, ClassVar

from django.db.models import Q, QuerySet

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Code, Column, Number, Reference
from common.documents.tables.frame import Frame
from common.methods.amounts import exact, to_decimal
from common.models import Company
from common.services.bulk import delete_rows, insert_objects, update_objects
from inventory.models import Item, LedgerEntry, OrderLine
from inventory.selectors.access import within
from inventory.services.item_locations import item_locations_ensure
from inventory.services.ledger import lock_stock
from manufacturing.models import OrderPart, WorkOrder
from manufacturing.models.parts import Taker

COMPONENT = Column(
    "component", Reference(Item, "sku"), required=True, aliases=["sku", "part", "material", "component item"]
)
QUANTITY = Column("quantity", Number(least=0), required=True, aliases=["required", "required quantity", "qty required"])
NOTHING = Decimal(0)


def _issued_here(order: Taker, part_id: int) -> bool:
    """Then the shelf is lower by it, and a file that does not know of that must not ask for it again."""
    return LedgerEntry.objects.filter(item_location=part_id, reference=str(order), quantity__lt=0).exists()


class PartLists(Table):
    """A file replaces the list of each order that it names, and moves no stock. Finished orders keep theirs."""

    #: The part's field for its order, the column of what is issued, and which parts are those of open orders.
    owner: ClassVar[str]
    issued: ClassVar[str]
    of_open_orders: ClassVar[Q]

    def orders(self, frame: Frame) -> list[Taker | None]:
        raise NotImplementedError

    def _parts(self) -> QuerySet[OrderPart]:
        return OrderPart.objects.filter(self.of_open_orders).select_related(self.owner)

    def _read(self, frame: Frame) -> dict[tuple[Taker, int], tuple[int, Decimal, Decimal]]:
        """By order and item: its first row, its quantity and what is issued. A part that is listed twice adds up."""
        found: dict[tuple[Taker, int], tuple[int, Decimal, Decimal]] = {}
        # An ERP may list the parts of orders that it no longer lists, and that must not stop a sync.
        unknown = frame.warn if Company.current().erp_name else frame.error
        for (number, row), order in zip(frame.rows(), self.orders(frame), strict=True):
            if order is None:
                unknown(
                    number,
                    "order",
                    f"{' line '.join(filter(None, (row['order'], row.get('line'))))!r} is not a known order",
                )
            elif order.open_quantity:
                first, quantity, issued = found.get((order, row["component"]), (number, NOTHING, NOTHING))
                if first != number:
                    frame.warn(number, "component", f"is on this order in row {first} too, and the two were added up")
                found[order, row["component"]] = first, quantity + row["quantity"], issued + (row.get(self.issued) or 0)
        return found

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_stock()
        read, new, changed = self._read(frame), list[OrderPart](), list[OrderPart]()
        ids = item_locations_ensure((item, order.item_location.location_id) for order, item in read)
        stored = {(part.order, part.item_location_id): part for part in self._parts()}
        for (order, item), (number, quantity, issued) in read.items():
            pk = ids[item, order.item_location.location_id]
            part = stored.pop((order, pk), None) or OrderPart(item_location_id=pk, imported=True, **{self.owner: order})
            issued = issued if self.issued in frame else Decimal(part.issued_quantity)
            if issued < part.issued_quantity and _issued_here(order, pk):
                frame.warn(
                    number, self.issued, f"stays {exact(part.issued_quantity)}, with what was issued in Fillrate"
                )
                issued = part.issued_quantity
            if issued > quantity:
                frame.warn(number, self.issued, f"is above the {exact(quantity)} that are needed")
            if part.pk and (to_decimal(part.use_by(order).required), part.issued_quantity) == (quantity, issued):
                continue
            part.quantity, part.issued_quantity, part.units_open = quantity, issued, order.quantity
            part.used_quantity = part.units_done = part.rounding = NOTHING
            (changed if part.pk else new).append(part)
        named, left = {order for order, _ in read}, defaultdict(list)
        for (order, _), part in stored.items():
            if order in named or (replace and part.imported):
                left[bool(part.issued_quantity and not part.imported)].append(part)
        # What Fillrate itself issued has left the shelf, so its line stays, to be returned.
        kept = [part for part in left[True] if part.quantity > part.used_quantity]
        for part in kept:
            part.quantity = part.used_quantity
        delete_rows(OrderPart, [part.pk for part in left[False]])
        insert_objects(new)
        update_objects(
            [*changed, *kept], ["quantity", "issued_quantity", "used_quantity", "units_open", "units_done", "rounding"]
        )
        outcome = frame.outcome
        outcome.new, outcome.changed, outcome.closed = len(new), len(changed), len(left[False]) + len(kept)
        outcome.unchanged = len(read) - len(new) - len(changed)

    def names(self, order: Any) -> tuple[str, ...]:
        raise NotImplementedError

    def rows(self) -> Iterator[Sequence[Any]]:
        for part in (
            within(self._parts(), self.user).select_related("item_location__item", "order_line__order").iterator(2000)
        ):
            yield *self.names(part.order), str(part), to_decimal(part.use_by(part.order).required), part.issued_quantity


@register
class WorkOrderParts(PartLists):
    name, owner, issued = "work_order_parts", "work_order", "issued_quantity"
    of_open_orders = Q(work_order__status__in=WorkOrder.OPEN)
    description = "What each open work order needs in all, in place of its bill, and how much of that is issued."
    after = ["work_orders", "bom"]
    columns = [
        Column("order", Code(), required=True, aliases=["wo", "wo number", "work order", "job"]),
        COMPONENT,
        QUANTITY,
        Column("issued_quantity", Number(least=0), aliases=["issued", "qty issued", "withdrawn"]),
    ]

    def orders(self, frame: Frame) -> list[Taker | None]:
        ids = {number.casefold(): pk for number, pk in WorkOrder.objects.values_list("number", "pk")}
        wanted = [ids.get(number.casefold(), 0) for number in frame["order"]]
        found = WorkOrder.objects.select_related("item_location").in_bulk(set(wanted))
        return [found.get(pk) for pk in wanted]

    def names(self, order: WorkOrder) -> tuple[str, ...]:
        return (order.number,)


@register
class SubcontractParts(PartLists):
    name, owner, issued = "subcontract_parts", "order_line", "sent_quantity"
    of_open_orders = Q(order_line__status="open")
    description = "What the vendor of an open purchase line needs of our parts in all, and how much has been sent."
    after = ["purchase_orders", "bom"]
    columns = [
        Column("order", Code(), required=True, aliases=["po", "po number", "purchase order"]),
        Column("line", Code(), help="Empty for an order of one line."),
        COMPONENT,
        QUANTITY,
        Column("sent_quantity", Number(least=0), aliases=["sent", "qty sent"]),
    ]

    def orders(self, frame: Frame) -> list[Taker | None]:
        lines: dict[str, dict[str, int]] = defaultdict(dict)
        for name, label, pk in OrderLine.objects.filter(order__kind="purchase").values_list(
            "order__number", "line", "pk"
        ):
            lines[name.casefold()][label.casefold()] = pk
        wanted = []
        for number, row in frame.rows():
            own = lines[row["order"].casefold()]
            if not row.get("line") and len(own) > 1:
                frame.error(number, "line", f"is needed, since {row['order']} has several")
            wanted.append(own.get(row["line"].casefold(), 0) if row.get("line") else next(iter(own.values()), 0))
        found = OrderLine.objects.select_related("item_location").in_bulk(set(wanted))
        return [found.get(pk) for pk in wanted]

    def names(self, order: OrderLine) -> tuple[str, ...]:
        return order.order.number, order.line
