from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column
from inventory.methods.timeline import Orders
from inventory.resources.located import PLACE
from inventory.selectors.access import within
from manufacturing.methods.mrp import FIRM, WORK_ORDER
from manufacturing.models import ActionMessage, MrpRecord, OrderPart, WorkOrder
from manufacturing.planning.changes import plan_changes
from manufacturing.planning.mrp import MESSAGES
from manufacturing.selectors.late_orders import visible_late_orders
from manufacturing.selectors.subcontracts import parts_at_vendors
from replenishment.selectors.outlook import visible_advice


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
        actions = {kind: action.name.lower() for action, kind in MESSAGES.items()} | {"doubted": "cancel"}
        number = Subquery(WorkOrder.objects.filter(pk=OuterRef("work_order_id")).values("number"))
        messages = within(ActionMessage.objects.exclude(work_order_id=None), self.user)
        for order, sku, place, kind, *rest in messages.values_list(number, *PLACE, "kind", *self.header[5:8]):
            yield order, "", sku, place, actions[kind], *rest, None, kind == "doubted"


@register
class PlanChanges(Table):
    name, importable = "plan_changes", False
    description = "What the last MRP run planned otherwise than the one before it, and why."
    columns = [Column(name) for name in ("sku", "location", "before", "after", "first_week", "value", "why")]

    def rows(self) -> Iterator[Sequence[Any]]:
        for one in plan_changes(self.user).changes:
            yield one.where.item.sku, one.where.location.code, one.before, one.after, one.week, one.value, one.why


@register
class PartsAtVendors(Table):
    name, importable = "parts_at_vendors", False
    description = "Our parts that subcontractors have been sent, and have not yet used up."
    columns = [Column(name) for name in ("vendor", "order", "line", "sku", "location", "quantity", "value")]

    def rows(self) -> Iterator[Sequence[Any]]:
        for one in parts_at_vendors(within(OrderPart.objects.all(), self.user)):
            order, place = one.line.order, one.part.item_location.location
            yield (
                order.vendor and order.vendor.code,
                order.number,
                one.line.line,
                str(one.part),
                place.code,
                one.part.unused,
                one.value,
            )
