"""Proposals as the worklist and approval read them."""

from datetime import datetime, time
from decimal import Decimal

from django.db.models import F, Q, QuerySet, Sum
from django.utils import timezone

from common.methods.amounts import to_decimal
from common.models import User
from inventory.selectors.access import within
from inventory.selectors.spending import beyond_approvals_today
from replenishment.models import Proposal

#: A vendor's id and a sending location's id; one of the two is set.
Supplier = tuple[int | None, int | None]


def approved_today(user: User | None) -> dict[Supplier, Decimal]:
    midnight = datetime.combine(timezone.localdate(), time(), timezone.get_current_timezone())
    lines = Proposal.objects.filter(status="approved", decided_by=user, decided_at__gte=midnight).order_by()
    totals = lines.values_list("vendor_id", "source_id").annotate(total=Sum("value"))
    spent = {(vendor, source): to_decimal(total) for vendor, source, total in totals}
    for vendor, value in beyond_approvals_today(user).items() if user and user.approval_limit is not None else ():
        spent[vendor, None] = spent.get((vendor, None), Decimal(0)) + value
    return spent


RELATED = ["item_location__item", "item_location__location", "vendor", "source", "escalated_by", "decided_by"]

NARROWINGS = {
    "urgent": Q(runs_out_on__lt=F("due_on")),
    "open": Q(status="open"),
    "escalated": Q(status="escalated"),
    "flagged": Q(kind="buy") & (Q(vendor=None) | Q(unit_cost=None) | Q(unit_cost=0)),
}


def undecided(user: User) -> QuerySet[Proposal]:
    return within(Proposal.objects.filter(status__in=Proposal.PENDING).exclude(kind="make"), user)


def bought_by(buyer: User | None) -> Q:
    """A line is its item's buyer's, and else its vendor's."""
    pk = buyer.pk if buyer else 0
    return Q(item_location__item__buyer=pk) | Q(item_location__item__buyer=None, vendor__buyer=pk)
