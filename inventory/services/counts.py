"""Entering and approving cycle counts. What is posted is the difference, so later movements stay true."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from common.methods.amounts import LARGEST, exact, plain, to_decimal
from common.methods.errors import Conflict, Forbidden, Refused
from common.models import User
from common.models.roles import MANAGERS, STAFF, require_role
from common.services.audit import audit
from inventory.methods.picking import LotPart
from inventory.models import CycleCount, ItemLocation, LedgerEntry, Lot
from inventory.selectors.access import require_location
from inventory.selectors.counts import count_plan
from inventory.selectors.prices import PriceList
from inventory.services.ledger import ledger_post, lock_stock
from inventory.services.lots import lot_ensure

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
    lines = count.lots or [{"lot_id": None, "bin": "", "counted": count.counted, "recorded": count.recorded}]
    same = {"item_location": count.item_location, "kind": "count", "user": user, "reference": f"Cycle count {count.pk}"}
    entries = [
        LedgerEntry(lot_id=line["lot_id"], bin=line["bin"], quantity=difference, **same)
        for line in lines
        if (difference := Decimal(line["counted"]) - Decimal(line["recorded"]))
    ]
    if entries:
        ledger_post(entries, as_given=True)


def _by_lot(where: ItemLocation, moment: datetime, quantity: Decimal, lots: Sequence[LotPart]) -> list[dict[str, Any]]:
    """Each lot and bin that was counted or that the ledger had, with both figures. What is not named was not there.

    A bare total can stand only for a single lot, or for a shelf on which nothing differs.
    """
    sums = where.ledger.filter(at__lte=moment).order_by().values_list("lot_id", "bin").annotate(Sum("quantity"))
    recorded = {(lot_id, bin): to_decimal(total) for lot_id, bin, total in sums if to_decimal(total)}
    counted: dict[tuple[int | None, str], Decimal] = defaultdict(Decimal)
    for part in lots:
        lot_id = lot_ensure(where.item, part.lot, part.expires_on).pk if part.lot.strip() else None
        # A label or a tag does not know its bin.
        bins = [bin for known, bin in recorded if known == lot_id]
        left = part.quantity
        for bin in [] if part.bin else bins[:-1]:
            share = max(min(left, recorded[lot_id, bin] - counted[lot_id, bin]), Decimal(0))
            counted[lot_id, bin], left = counted[lot_id, bin] + share, left - share
        counted[lot_id, part.bin or (bins[-1] if bins else "")] += left
    if not lots and len(recorded) <= 1:
        counted[next(iter(recorded), (None, ""))] = quantity
    elif not lots and quantity == sum(recorded.values()):
        counted |= recorded
    elif not lots and quantity:
        raise Refused(f"{where} is in several lots or bins. Count each of them.")
    codes = dict(Lot.objects.filter(pk__in={lot_id for lot_id, _ in [*recorded, *counted]}).values_list("pk", "code"))
    return [
        {"lot_id": key[0], "lot": codes.get(key[0], ""), "bin": key[1]}
        | {"counted": plain(counted[key]), "recorded": plain(recorded.get(key, Decimal(0)))}
        for key in dict.fromkeys([*recorded, *counted])
    ]


@transaction.atomic
def count_enter(
    *,
    user: User,
    count: CycleCount,
    quantity: Decimal | None = None,
    lots: Sequence[LotPart] = (),
    counted_at: datetime | None = None,
) -> CycleCount:
    """Record what was on the shelf at `counted_at`, now by default. A large difference waits for a manager."""
    require_role(user, STAFF, "enter counts")
    count, now = _claim(user, count, Status.LISTED), timezone.now()
    where, moment = count.item_location, counted_at or now
    if not count.listed_on <= timezone.localdate(moment) or moment > now:
        raise Refused("The time of the count must lie between the day it was listed and now.")
    if (quantity is None) == (not lots):
        raise Refused("Give the quantity, or else the count of each lot.")
    quantity = sum((part.quantity for part in lots), quantity or Decimal(0))
    lines = _by_lot(where, moment, quantity, lots)
    recorded = sum((Decimal(line["recorded"]) for line in lines), Decimal(0))
    count.lots = lines if any(line["lot_id"] or line["bin"] for line in lines) else None
    # One lot found in place of another is a difference too, though the total is right.
    off: dict[int | None, Decimal] = defaultdict(Decimal)
    for line in lines:
        off[line["lot_id"]] += Decimal(line["counted"]) - Decimal(line["recorded"])
    misplaced = max(sum(n for n in off.values() if n > 0), sum(-n for n in off.values() if n < 0))
    cost = PriceList([where.item_id]).stock_cost(where.item_id)
    value = (quantity - recorded) * (cost or 0)
    if abs(value) > LARGEST:
        raise Refused(f"{exact(quantity)} cannot be right for {where}.")
    count.counted, count.recorded, count.value = quantity, recorded, to_decimal(value)
    count.counted_at, count.counted_by = moment, user
    # Without a cost, no difference can be shown to be small.
    if misplaced * (cost or 0) > count_plan(where.location_id).approval_above or (misplaced and not cost):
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
