from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Choice, Code, Column, Day, Number, Reference, Whole
from common.documents.tables.frame import Frame
from common.methods.arrays import unpack
from common.models.locks import serialize
from common.resources.records import RecordTable
from inventory.models import Item, WorkCenter
from inventory.resources.columns import LOCATION, SKU
from inventory.resources.located import PLACE, LocatedTable
from inventory.selectors.access import within, within_or_nowhere
from manufacturing.methods.bills import find_loop
from manufacturing.methods.mrp import FIRM, WORK_ORDER
from manufacturing.models import BomLine, MrpRecord, RoutingStep, WorkOrder
from manufacturing.models.bills import loop_in_words
from manufacturing.services.modes import components_ensure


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
    ]
    open_statuses = WorkOrder.OPEN


def planned_orders(records: QuerySet[MrpRecord]) -> Iterator[tuple[Any, ...]]:
    for *names, as_of, stored in (
        records.exclude(kind="phantom").order_by(*PLACE).values_list(*PLACE, "kind", "as_of", "orders").iterator(500)
    ):
        for due, start, quantity, kind in unpack(stored).reshape(-1, 4).tolist():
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
