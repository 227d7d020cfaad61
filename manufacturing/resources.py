from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Choice, Code, Column, Day, Number, Reference, Whole
from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.models import Company
from common.models.locks import serialize
from common.resources.records import RecordTable
from inventory.methods.timeline import Orders
from inventory.models import Item, WorkCenter
from inventory.resources.columns import LOCATION, OUR_NUMBER, SKU
from inventory.resources.located import PLACE, LocatedTable
from inventory.selectors.access import within, within_or_nowhere
from manufacturing.methods.bills import find_loop
from manufacturing.methods.mrp import FIRM, WORK_ORDER
from manufacturing.models import ActionMessage, BomLine, MrpRecord, RoutingStep, WorkOrder
from manufacturing.models.bills import loop_in_words
from manufacturing.planning.mrp import MESSAGES
from manufacturing.selectors.late_orders import visible_late_orders
from manufacturing.services.modes import components_ensure
from replenishment.selectors.outlook import visible_advice


@register
class Bills(RecordTable):
    name, model, key = "bom", BomLine, ["parent_id", "component_id", "valid_from"]
    description = "What each made item uses."
    after = ["items", "item_locations", "stock", "demand", "customer_orders", "work_orders"]
    retired = None
    columns = [
        Column("parent", Reference(Item, "sku"), required=True),
        Column("component", Reference(Item, "sku"), required=True),
        Column("quantity", Number(above=0), required=True, aliases=["qty per", "quantity per", "usage"]),
        Column("scrap_rate", Number(least=0, below=1)),
        Column("valid_from", Day()),
        Column("valid_to", Day()),
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        serialize("bills")
        if "valid_from" not in frame:
            # The date is part of a line's key, so without the column a row means the pair's latest line.
            latest = {
                (p, c): day
                for p, c, day in BomLine.objects.order_by("valid_from").values_list("parent", "component", "valid_from")
            }
            frame.columns["valid_from"] = [
                latest.get(pair) for pair in zip(frame["parent"], frame["component"], strict=True)
            ]
        super().load(frame, replace=replace)

    def check(self, frame: Frame, number: int, record: BomLine) -> None:
        if record.parent_id == record.component_id:
            frame.error(number, "component", loop_in_words([record.parent_id] * 2))
        if record.valid_from and record.valid_to and record.valid_to < record.valid_from:
            frame.error(number, "valid_to", "is before valid_from")

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        if loop := find_loop(BomLine.objects.values_list("parent", "component")):
            rows = [n for n, line in records.items() if line.parent_id in loop and line.component_id in loop]
            frame.error(max(rows, default=None), "component", loop_in_words(loop))
        else:
            components_ensure()


@register
class Routings(RecordTable):
    name, model, key = "routings", RoutingStep, ["item_id", "step"]
    description = "The work centres that a made item passes, with their hours."
    after = ["items", "work_centers"]
    retired = None
    columns = [
        SKU,
        Column("step", Whole(), required=True),
        Column("work_center", Reference(WorkCenter), required=True),
        Column("setup_hours", Number(least=0)),
        Column("hours_per_unit", Number(least=0)),
    ]

    def queryset(self) -> QuerySet[Any]:
        return within_or_nowhere(super().queryset(), self.user, "work_center__location")


@register
class WorkOrders(LocatedTable):
    name, model, key = "work_orders", WorkOrder, ["number"]
    description = "Orders to make an item. Imported completions do not move stock."
    columns = [
        Column("order", Code(), required=True, attribute="number", aliases=["wo", "wo number", "work order", "job"]),
        SKU,
        LOCATION,
        Column("quantity", Number(above=0), required=True),
        Column("due_on", Day(), required=True),
        Column("status", Choice(WorkOrder.Status.values)),
        Column("completed_quantity", Number(least=0)),
        Column("scrapped_quantity", Number(least=0)),
        OUR_NUMBER,
    ]
    open_statuses = WorkOrder.OPEN

    def comes_from_files(self, record: WorkOrder) -> bool:
        return record.imported or record.listed

    def load(self, frame: Frame, *, replace: bool) -> None:
        if Company.current().erp_name:
            self._set_namesakes_apart(frame)
        super().load(frame, replace=replace)

    def _set_namesakes_apart(self, frame: Frame) -> None:
        """An ERP that numbers as Fillrate does can give one of our numbers to an order for another item."""
        ours = WorkOrder.objects.filter(imported=False, listed=False).values_list("number", "item_location__item")
        items = {number.casefold(): item for number, item in ours}
        for row, number, item in zip(frame.numbers, frame["order"], frame["sku"], strict=True):
            if items.get(number.casefold(), item) != item:
                WorkOrder.objects.filter(number__iexact=number).update(number=f"{number[:50]} (work)")
                frame.warn(row, "order", f"{number} is also another work order's number, which now says so")

    def saved(self, frame: Frame, records: dict[int, WorkOrder]) -> None:
        for batch in batches(order.pk for order in records.values() if not self.comes_from_files(order)):
            WorkOrder.objects.filter(pk__in=batch).update(listed=True)


def planned_orders(records: QuerySet[MrpRecord]) -> Iterator[tuple[Any, ...]]:
    found = records.exclude(kind="phantom").order_by(*PLACE).values_list(*PLACE, "kind", "as_of", "orders")
    for *names, as_of, stored in found.iterator(500):
        orders = Orders.from_cells([0], [stored], *MrpRecord.ORDER_COLUMNS)
        for due, start, quantity, kind in orders.records(*MrpRecord.ORDER_COLUMNS):
            if kind != WORK_ORDER:
                yield *names, as_of + timedelta(start), as_of + timedelta(due), quantity, kind == FIRM, start < 0


@register
class PlannedOrders(Table):
    name, importable = "planned_orders", False
    description = "What MRP plans to make, buy or transfer, over its whole horizon."
    columns = [
        Column(name) for name in ("sku", "location", "kind", "start_on", "due_on", "quantity", "firm", "past_due")
    ]

    def rows(self) -> Iterable[Sequence[Any]]:
        return planned_orders(within(MrpRecord.objects.all(), self.user))


@register
class LateOrders(Table):
    name, importable = "late_orders", False
    description = "Customer order lines that the last plan found will miss their date, and what blocks them."
    columns = [
        Column(name)
        for name in (
            *("order", "line", "sku", "location", "due_on", "expected_on", "blocked_by", "reason"),
            *("customer", "quantity", "value", "as_it_stands_on", "can_be_saved"),
        )
    ]

    def rows(self) -> Iterable[Sequence[Any]]:
        late = visible_late_orders(self.user).filter(is_work_order=False)
        return late.values_list("order", "line", *PLACE, "due_on", "expected_on", "blocker", "cause", *self.header[8:])


@register
class Advice(Table):
    name, importable = "advice", False
    description = "Open purchases, transfers and work orders to expedite, defer or cancel, by the last plan."
    columns = [
        Column(name)
        for name in (
            "order",
            "line",
            "sku",
            "location",
            "action",
            "due_on",
            "needed_on",
            "quantity",
            "value",
            "doubted",
        )
    ]

    def rows(self) -> Iterator[Sequence[Any]]:
        yield from visible_advice(self.user).values_list(
            "order_line__order__number", "order_line__line", *PLACE, *self.header[4:]
        )
        actions = {kind: action.name.lower() for action, kind in MESSAGES.items()}
        number = Subquery(WorkOrder.objects.filter(pk=OuterRef("work_order_id")).values("number"))
        messages = within(ActionMessage.objects.exclude(work_order_id=None), self.user)
        for order, sku, place, kind, *rest in messages.values_list(number, *PLACE, "kind", *self.header[5:8]):
            yield order, "", sku, place, actions[kind], *rest, None, False
