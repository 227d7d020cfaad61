"""Receiving, shipping and counting from a list of scans."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import PLANNERS, STAFF, require_role
from inventory.methods.picking import LotPart
from inventory.models import CycleCount, ItemLocation, Location, Order, OrderLine
from inventory.selectors.access import require_location
from inventory.selectors.scanned import Tally, tally
from inventory.selectors.visible import visible_lines
from inventory.services.count_lists import count_add
from inventory.services.counts import count_enter
from inventory.services.ledger import lock_stock
from inventory.services.receiving import Part, order_receive, transfer_ship


def order_tally(user: User, order: Order, scans: Sequence[str]) -> tuple[list[OrderLine], Tally]:
    lines = list(visible_lines(user).filter(order=order, status=OrderLine.Status.OPEN).order_by("due_on", "pk"))
    packs = {line.item_location.item_id: line.entry_unit or Decimal(1) for line in lines}
    return lines, tally(scans, packs, f"open on {order}", order=order, packs=packs)


def order_version(user: User, order: Order) -> int:
    """The sum of its lines' versions, which grows with every change."""
    return sum(visible_lines(user).filter(order=order).values_list("version", flat=True))


def _shared_out(lines: Sequence[OrderLine], lots: Sequence[LotPart], *, ship: bool, close: bool) -> list[Part]:
    """Lines of one item are filled in turn, and the last takes what is over."""
    parts, waiting = [], list(lots)
    for line in lines:
        room, own = line.quantity - line.shipped_quantity if ship else line.open_quantity, []
        while waiting and (room > 0 or line is lines[-1]):
            lot = waiting.pop(0)
            if lot.quantity > room and line is not lines[-1]:
                waiting.insert(0, replace(lot, quantity=lot.quantity - room, serials=lot.serials[int(room) :]))
                lot = replace(lot, quantity=room, serials=lot.serials[: int(room)])
            own.append(lot)
            room -= lot.quantity
        if own:
            parts.append(Part(line.pk, sum((lot.quantity for lot in own), Decimal(0)), close=close, lots=own))
    return parts


@transaction.atomic
def order_scan(
    *,
    user: User,
    order: Order,
    scans: Sequence[str],
    ship: bool = False,
    close: bool = False,
    lot: str = "",
    expires_on: date | None = None,
    bin: str = "",
    version: int | None = None,
) -> Tally:
    """`lot` and `expires_on` are for scans that have none."""
    require_role(user, PLANNERS, "receive orders")
    lock_stock()
    lines, result = order_tally(user, order, scans)
    if version not in (None, order_version(user, order)):
        raise Conflict(
            f"{order} has changed since you opened this page. Look at what it has received. Nothing was saved."
        )
    if not result.found:
        raise Refused(" ".join([f"Nothing that was scanned is still to come on {order}.", *result.notes]))
    parts = []
    for item, lots in result.found.items():
        named = [
            replace(one, lot=one.lot or lot, expires_on=one.expires_on or (None if one.lot else expires_on), bin=bin)
            for one in lots
        ]
        own = [line for line in lines if line.item_location.item_id == item.pk]
        parts += _shared_out(own, named, ship=ship, close=close)
    (transfer_ship if ship else order_receive)(user=user, order=order, parts=parts)
    return result


def _enter(user: User, count: CycleCount, lots: Sequence[LotPart], counted_at: datetime | None) -> CycleCount:
    if any(one.lot for one in lots):
        return count_enter(user=user, count=count, lots=lots, counted_at=counted_at)
    total = sum((one.quantity for one in lots), Decimal(0))
    return count_enter(user=user, count=count, quantity=total, counted_at=counted_at)


def location_tally(location: Location, scans: Sequence[str]) -> tuple[dict[int, int], Tally]:
    """The item-location ids by item id, and what was scanned of them."""
    kept = dict(ItemLocation.objects.filter(location=location).values_list("item_id", "pk"))
    return kept, tally(scans, kept, f"kept at {location}")


@transaction.atomic
def counts_scan(
    *, user: User, location: Location, scans: Sequence[str], counted_at: datetime | None = None
) -> tuple[list[CycleCount], list[str]]:
    """Count every item that is among the scans: they are all of it that is at the location."""
    require_role(user, STAFF, "enter counts")
    require_location(user, location.pk)
    kept, result = location_tally(location, scans)
    if not result.found:
        raise Refused(" ".join([f"Nothing that was scanned is kept at {location}.", *result.notes]))
    counts = []
    for item, lots in result.found.items():
        where = ItemLocation.objects.get(pk=kept[item.pk])
        counts.append(
            _enter(user, count_add(user=user, item_location=where, today=timezone.localdate()), lots, counted_at)
        )
    return counts, result.notes
