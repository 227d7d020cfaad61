"""Applying a fill or a trim to a vendor's basket. The lines still take the usual approval."""

from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, figure, to_decimal
from common.methods.arrays import Floats
from common.methods.errors import Conflict, Refused
from common.models import AuditEntry, User
from common.models.roles import BUYERS, require_role
from common.services.bulk import update_objects
from inventory.models import Location, Threshold, Vendor
from inventory.selectors.access import require_location
from inventory.selectors.vendor_days import VendorDays
from inventory.services.ledger import lock_stock
from replenishment.models import Proposal
from replenishment.planning.basket import MOST_MONTHS, Basket, Option
from replenishment.planning.grounds import Judge
from replenishment.planning.pricing import PRICED, reprice
from replenishment.services.proposals import decision, mark_edited, proposals_reject

#: A line that a budget cuts to nothing stays away this long.
TRIMMED_FOR = timedelta(days=7)


def _open(user: User, vendor: Vendor, location: Location, stamp: int | None) -> Basket:
    require_role(user, BUYERS, "change a basket")
    require_location(user, location.pk)
    lock_stock()
    basket = Basket(vendor, location, timezone.localdate())
    if stamp not in (None, basket.stamp):
        raise Conflict("The basket changed since you saw it. Reload the page and look again.")
    return basket


def _apply(user: User, basket: Basket, quantities: Floats, why: str) -> None:
    changed, new, dropped, judge = [], [], {}, Judge(basket.now, set(basket.rows.tolist()) - {-1})
    for at, (where, months) in enumerate(zip(basket.places, basket.months(quantities), strict=True)):
        quantity, line = to_decimal(quantities[at]), basket.lines[at] if at < len(basket.lines) else None
        if quantity == (line.quantity if line else 0):
            continue
        if line is None:
            line = Proposal(kind="buy", origin="calculation", item_location=where, vendor=basket.vendor)
            line.suggested_quantity = quantity
            line.working = [["Forecast", figure(basket.rate[at]), "For the next 30 days, with any branches."]]
            judge.judge(int(basket.rows[at]), line)
            new.append(line)
        elif quantity:
            mark_edited(line, user)
            changed.append(line)
        else:
            dropped[line.pk] = line.version
            continue
        supply = f" It leaves {figure(months, 1)} months of supply above safety stock." if basket.rate[at] else ""
        line.quantity, line.working = quantity, [*line.working, ["Basket", exact(quantity), f"{why}.{supply}"]]
        reprice(line, where.item_id, basket.prices)
    vendor_days = VendorDays(basket.today)
    for line in new:
        line.due_on = vendor_days.arrival(line.vendor_id, line.lead_time_days)
    Proposal.objects.bulk_create(new)
    update_objects(changed, [*PRICED, "quantity", "working", "edited", "version", "status", "escalated_by"])
    AuditEntry.objects.bulk_create(
        decision(user, "edit", line, f"{why}: {exact(line.quantity)} of {line.item_location}") for line in changed + new
    )
    if dropped:
        proposals_reject(user=user, versions=dropped, reason=why, until=basket.today + TRIMMED_FOR)


@transaction.atomic
def basket_fill(*, user: User, threshold: Threshold, location: Location, stamp: int | None = None) -> Option:
    basket = _open(user, threshold.vendor, location, stamp)
    option = basket.option(threshold)
    if option.short_by <= 0:
        raise Refused(f"The order already reaches this threshold: {str(threshold).lower()}.")
    if not option.possible:
        raise Refused(f"It cannot be reached within the vendor's limits and {MOST_MONTHS} months of supply.")
    _apply(user, basket, option.quantity, f"Filled for {str(threshold).lower()}")
    return option


@transaction.atomic
def basket_trim(*, user: User, vendor: Vendor, location: Location, budget: Decimal, stamp: int | None = None) -> None:
    basket = _open(user, vendor, location, stamp)
    quantities = basket.trimmed(budget)
    if (value := basket.totals(quantities)[0]) > budget:
        raise Refused(f"Lines that MRP needs by a date come to {figure(value, 2)}. Change or reject those one by one.")
    _apply(user, basket, quantities, f"Trimmed to a budget of {figure(budget, 2)}")
