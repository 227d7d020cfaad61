"""What a person has committed to vendors today by taking more than was ordered."""

from collections import defaultdict
from decimal import Decimal

from django.db.models import F, QuerySet
from django.utils import timezone

from common.models import Company, User
from inventory.models import OrderLine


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
    return found
