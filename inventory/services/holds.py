"""Holds: stock that stays on the shelf, but that planning does not count."""

from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS, require_role
from common.services.audit import audit
from inventory.models import Hold, ItemLocation, LedgerEntry
from inventory.selectors.access import require_location
from inventory.services.ledger import ledger_post, lock_stock, stock_rows


def _record(user: User | None, action: str, hold: Hold, verb: str, why: str) -> None:
    where = hold.item_location
    summary = f"{verb} {exact(hold.quantity)} of {where.item} at {where.location}" + (f": {why}" if why else "")
    audit(user, f"hold.{action}", hold, summary, location_id=where.location_id, lot=hold.lot)


@transaction.atomic
def hold_place(
    *, user: User | None, item_location: ItemLocation, quantity: Decimal, reason: str, lot: str = ""
) -> Hold:
    require_role(user, INSPECTORS, "hold stock")
    require_location(user, item_location.location_id)
    if quantity <= 0:
        raise Refused("The quantity to hold must be above zero.")
    lock_stock()
    stock = stock_rows([item_location.pk])[item_location.pk]
    if quantity > (free := max(stock.on_hand - stock.held, Decimal(0))):
        raise Refused(f"Only {exact(free)} of {item_location.item} at {item_location.location} is free to hold.")
    stock.held += quantity
    stock.save(update_fields=["held"])
    hold = Hold.objects.create(item_location=item_location, lot=lot, quantity=quantity, reason=reason, created_by=user)
    _record(user, "place", hold, "Held", reason)
    return hold


@transaction.atomic
def hold_close(
    *,
    user: User | None,
    hold: Hold,
    scrap: bool,
    quantity: Decimal | None = None,
    held: Decimal | None = None,
    note: str = "",
) -> Hold:
    """Release or scrap a hold, or part of it. A part becomes a closed hold of its own, which is returned.

    `held` is the quantity that the person saw, so that a repeated request does not close a second part.
    """
    require_role(user, INSPECTORS, "release or scrap held stock")
    require_location(user, hold.item_location.location_id)
    lock_stock()
    hold = Hold.objects.get(pk=hold.pk)
    if hold.status != Hold.Status.HELD:
        raise Conflict(f"{hold} was already {hold.status} by {hold.closed_by or 'Fillrate'}.")
    if held is not None and held != hold.quantity:
        raise Conflict(f"{hold} has changed: it now holds {exact(hold.quantity)}. Reload the page.")
    quantity = hold.quantity if quantity is None else quantity
    if not 0 < quantity <= hold.quantity:
        raise Refused(f"The quantity must be above zero and at most the {exact(hold.quantity)} held.")
    stock = stock_rows([hold.item_location_id])[hold.item_location_id]
    if scrap and quantity > stock.on_hand:
        raise Refused(f"Only {exact(stock.on_hand)} is on hand now. Scrap that much and release the rest.")
    stock.held -= quantity
    stock.save(update_fields=["held"])
    if quantity < hold.quantity:
        hold.quantity -= quantity
        hold.save(update_fields=["quantity"])
        hold.pk, hold.quantity, hold._state.adding = None, quantity, True
    hold.status = Hold.Status.SCRAPPED if scrap else Hold.Status.RELEASED
    hold.closed_at, hold.closed_by = timezone.now(), user
    hold.save()
    if scrap:
        where, kind = hold.item_location, LedgerEntry.Kind.SCRAP
        ledger_post([LedgerEntry(item_location=where, kind=kind, quantity=-quantity, user=user, reference=str(hold))])
    _record(user, "scrap" if scrap else "release", hold, hold.get_status_display(), note)
    return hold
