"""Taking more than was ordered is buying more, so beyond a tolerance it falls under the approval limit."""

from collections.abc import Sequence
from decimal import Decimal

from django.db.models import Q
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Forbidden
from common.models import Company, User
from common.models.roles import BUYERS
from inventory.models import OrderLine
from inventory.selectors.spending import over_received_today, price_of


def _committed_today(user: User, lines: Sequence[OrderLine]) -> Decimal | None:
    """These lines as received, with all else that the person ordered or over-received from the vendor today.

    None if a line has no price.
    """
    ordered = Q(order__created_by=user, ordered_on=timezone.localdate())
    others = OrderLine.objects.filter(
        ordered | Q(pk__in=over_received_today(user)), order__vendor=lines[0].order.vendor_id
    )
    others = others.exclude(pk__in=[line.pk for line in lines]).exclude(status=OrderLine.Status.CANCELLED)
    total = sum((max(line.quantity, line.received_quantity) * price_of(line) for line in others), Decimal(0))
    for line in lines:
        if not (cost := price_of(line)):
            return None
        total += line.received_quantity * cost
    return total


def require_cover_for_excess(user: User | None, lines: Sequence[OrderLine]) -> None:
    """`lines` are of one order, with this receipt added and not yet saved."""
    if user is None or all(line.received_quantity <= line.quantity for line in lines):
        return
    tolerance = Company.current().receipt_tolerance
    beyond = [line for line in lines if line.received_quantity > line.quantity * (1 + tolerance)]
    if not beyond or (user.role in BUYERS and user.approval_limit is None):
        return
    total, line = _committed_today(user, beyond), beyond[0]
    if user.role not in BUYERS or user.approval_limit is None:
        why = "That takes a buyer or a manager."
    elif total is None:
        why = "It has no price, so that takes someone without an approval limit."
    elif total > user.approval_limit:
        made, limit = map(Company.current().money, (total, user.approval_limit))
        why = f"That makes {made} for {line.order.vendor} today, above your limit of {limit}."
    else:
        return
    raise Forbidden(
        f"{exact(line.received_quantity)} on {line} is over {exact(tolerance * 100)}% more than the "
        f"{exact(line.quantity)} ordered. {why} Receive up to {exact(line.quantity * (1 + tolerance))} in all, or "
        "ask someone whose limit covers it. Nothing was saved."
    )
