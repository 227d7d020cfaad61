"""What a person has committed to vendors today beyond the proposals that they approved."""

from collections import defaultdict
from decimal import Decimal

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from common.models import Company, User
from inventory.models import Increase, Order, OrderLine


def price_of(line: OrderLine) -> Decimal:
    return line.unit_cost or line.item_location.item.unit_cost or Decimal(0)


def over_received_today(user: User) -> QuerySet[OrderLine]:
    most = F("quantity") * (1 + Company.current().receipt_tolerance)
    lines = OrderLine.objects.filter(
        ledger__user=user, ledger__at__date=timezone.localdate(), received_quantity__gt=most
    )
    return OrderLine.objects.filter(pk__in=lines.values("pk")).select_related("order", "item_location__item")


def beyond_approvals_today(user: User) -> dict[int | None, Decimal]:
    """By vendor: those lines as received, less what the person's own approvals of today already count."""
    found: dict[int | None, Decimal] = defaultdict(Decimal)
    for line in over_received_today(user):
        counted = (line.order.created_by_id, line.ordered_on) == (user.pk, timezone.localdate())
        found[line.order.vendor_id] += (line.received_quantity - line.quantity * counted) * price_of(line)
    for vendor, added in _increases_today(user).values_list("order_line__order__vendor", "added"):
        found[vendor] += added
    return found


def _increases_today(user: User) -> QuerySet[Increase]:
    return Increase.objects.filter(status="approved", decided_by=user, decided_on=timezone.localdate())


def committed_today(user: User, order: Order) -> Decimal:
    """This order whole, with what else the person ordered from its vendor today, or added to earlier orders."""
    placed = Q(order__created_by=user, ordered_on=timezone.localdate(), order__vendor=order.vendor_id) | Q(order=order)
    lines = OrderLine.objects.filter(placed).exclude(status="cancelled")
    others = _increases_today(user).filter(order_line__order__vendor=order.vendor_id).exclude(order_line__in=lines)
    return sum((line.value for line in lines), Decimal(0)) + sum(others.values_list("added", flat=True))
