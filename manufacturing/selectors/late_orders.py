from typing import Any

from django.db.models import BigIntegerField, Case, Q, QuerySet, TextField, Value, When
from django.db.models.functions import Coalesce

from common.models import User
from common.selectors.access import allowed_locations
from common.selectors.prepared import prepared
from inventory.models import CustomerOrderLine, ItemLocation
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from manufacturing.models import LateOrder, WorkOrder


def still_late(late: QuerySet[LateOrder]) -> QuerySet[LateOrder]:
    """Without those that have shipped or been made since the plan."""
    lines, orders = CustomerOrderLine.objects.filter(status="open"), WorkOrder.objects.filter(status__in=WorkOrder.OPEN)
    return late.filter(
        Q(is_work_order=False, source_id__in=lines.values("pk"))
        | Q(is_work_order=True, source_id__in=orders.values("pk"))
    )


def visible_late_orders(user: User | None) -> QuerySet[LateOrder]:
    """`cause`, `blocker` and `cause_link` say what blocks each, unless that is at a location closed to the person."""
    late, allowed = still_late(within(LateOrder.objects.select_related(*PLACE), user)), allowed_locations(user)
    closed = Q(blocked_location__gt=0) & ~Q(blocked_location__in=allowed) if allowed else Q(pk=0)

    def unless_closed(field: str, words: str) -> Case:
        return Case(When(closed, then=Value(words)), default=field, output_field=TextField())

    return late.alias(blocked_location=Coalesce("blocked_at__location_id", 0, output_field=BigIntegerField())).annotate(
        cause=unless_closed("reason", "It waits for a transfer from the location that supplies it."),
        blocker=Case(When(closed, then="item_location__item__sku"), default="blocked_by"),
        cause_link=unless_closed("link", ""),
    )


def lateness_of(order: WorkOrder, user: User | None) -> tuple[LateOrder | None, list[LateOrder]]:
    """What the last plan found of the order itself, and the customer order lines that it holds up."""
    if order.status not in WorkOrder.OPEN:
        return None, []
    late = visible_late_orders(user)
    own = late.filter(is_work_order=True, item_location=order.item_location_id, source_id=order.pk).first()
    return own, list(late.filter(is_work_order=False, link=order.get_absolute_url())[:10])


def _late(pk: int) -> QuerySet[Any, Any]:
    late = LateOrder.objects.filter(Q(item_location=pk) | Q(blocked_at=pk), is_work_order=False)
    return still_late(late).order_by().values_list("item_location__location", flat=True)


def late_lines_count(user: User, where: ItemLocation) -> int:
    """Customer order lines at the person's locations that are for it, or wait for it."""
    allowed = allowed_locations(user)
    return sum(not allowed or place in allowed for place in prepared(_late, where.pk))
