"""Entering and approving cycle counts. What is posted is the difference, so later movements stay true."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from common.methods.amounts import LARGEST, exact, to_decimal
from common.methods.errors import Conflict, Forbidden, Refused
from common.models import User
from common.models.roles import MANAGERS, STAFF, require_role
from common.services.audit import audit
from inventory.models import CycleCount, LedgerEntry
from inventory.selectors.access import require_location
from inventory.selectors.counts import count_plan
from inventory.selectors.prices import PriceList
from inventory.services.ledger import ledger_post, lock_stock

Status = CycleCount.Status


def _claim(user: User, count: CycleCount, status: str) -> CycleCount:
    require_location(user, count.item_location.location_id)
    lock_stock()
    count = CycleCount.objects.select_related("item_location__item", "item_location__location").get(pk=count.pk)
    if count.status != status:
        by = count.decided_by or count.counted_by
        raise Conflict(f"{count} is now '{count.get_status_display().lower()}'{f', by {by}' if by else ''}.")
    return count


def _record(user: User, action: str, count: CycleCount, summary: str) -> None:
    count.save()
    audit(user, f"count.{action}", count, summary, location_id=count.item_location.location_id)


def _post(user: User, count: CycleCount) -> None:
    # A later count has already put the ledger right; posting this difference too would correct it twice.
    if count.item_location.ledger.filter(kind="count", at__gt=count.counted_at or timezone.now()).exists():
        count.status = Status.DISCARDED
        return
    count.status = Status.POSTED
    if count.difference:
        entry = LedgerEntry(item_location=count.item_location, kind="count", quantity=count.difference, user=user)
        entry.reference = f"Cycle count {count.pk}"
        ledger_post([entry])


@transaction.atomic
def count_enter(*, user: User, count: CycleCount, quantity: Decimal, counted_at: datetime | None = None) -> CycleCount:
    """Record what was on the shelf at `counted_at`, now by default. A large difference waits for a manager."""
    require_role(user, STAFF, "enter counts")
    count, now = _claim(user, count, Status.LISTED), timezone.now()
    where, moment = count.item_location, counted_at or now
    if not count.listed_on <= timezone.localdate(moment) or moment > now:
        raise Refused("The time of the count must lie between the day it was listed and now.")
    recorded = to_decimal(where.ledger.filter(at__lte=moment).aggregate(total=Sum("quantity"))["total"] or 0)
    cost = PriceList([where.item_id]).stock_cost(where.item_id)
    value = (quantity - recorded) * (cost or 0)
    if abs(value) > LARGEST:
        raise Refused(f"{exact(quantity)} cannot be right for {where}.")
    count.counted, count.recorded, count.value = quantity, recorded, to_decimal(value)
    count.counted_at, count.counted_by = moment, user
    # Without a cost, no difference can be shown to be small.
    if abs(value) > count_plan(where.location_id).approval_above or (count.difference and not cost):
        count.status = Status.PENDING
    else:
        _post(user, count)
    _record(user, "enter", count, f"Counted {exact(quantity)} of {where}")
    return count


@transaction.atomic
def count_decide(*, user: User, count: CycleCount, approve: bool) -> CycleCount:
    """Post a large difference, or discard the count and list the item again."""
    require_role(user, MANAGERS, "approve counts")
    count = _claim(user, count, Status.PENDING)
    if approve and count.counted_by == user:
        raise Forbidden("You made this count, so someone else must approve it.")
    count.decided_by, count.status = user, Status.DISCARDED
    if approve:
        _post(user, count)
    summary = f"{count.get_status_display()} a difference of {exact(count.difference or 0)} {count.item_location}"
    _record(user, "approve" if approve else "recount", count, summary)
    if not approve:
        CycleCount.objects.create(item_location=count.item_location, listed_on=timezone.localdate())
    return count
