"""Holds: stock that stays on the shelf, but that nothing may take and planning does not count."""

from copy import copy
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS, require_role
from common.services.audit import audit
from inventory.models import Hold, ItemLocation, LedgerEntry, Lot
from inventory.selectors.access import require_location
from inventory.selectors.held_parts import free_products, held_parts, made_from
from inventory.selectors.shelves import lot_if_any, shelf_of
from inventory.selectors.trace import in_transit
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.lot_stock import hold_more
from inventory.services.stopping import hold_record, lots_stop, products_stop

Status = Hold.Status
#: How the ledger learns of a hold that ends with its stock leaving.
LEAVES_AS = {Status.SCRAPPED: LedgerEntry.Kind.SCRAP, Status.RETURNED: LedgerEntry.Kind.VENDOR_RETURN}
ACTIONS = {Status.RELEASED: "release", Status.SCRAPPED: "scrap", Status.RETURNED: "return"}


def _require_pieces(where: ItemLocation, quantity: Decimal, there: Decimal) -> None:
    """Imported stock may have a fraction, which has to go with one part or the other."""
    if where.item.in_pieces and quantity % 1 not in (0, there % 1):
        raise Refused(f"{where.item} is counted in whole pieces, so {exact(quantity)} cannot be taken.")


@transaction.atomic
def hold_place(
    *, user: User | None, item_location: ItemLocation, quantity: Decimal, reason: str, lot: str = ""
) -> Hold:
    """Hold a quantity of stock that has no lot; `lot` is then only a note. For a real lot, see `lot_hold`."""
    require_role(user, INSPECTORS, "hold stock")
    require_location(user, item_location.location_id)
    if quantity <= 0:
        raise Refused("The quantity to hold must be above zero.")
    lock_stock()
    item, shelf = item_location.item, shelf_of(item_location.pk)
    if quantity > (free := shelf.free(None)):
        if codes := sorted({parcel.code for parcel in shelf.in_turn() if parcel.lot_id}):
            unknown = f"{item} has no lot {lot!r}. " * bool(lot and not lot_if_any(item, lot))
            raise Refused(f"{unknown}Name one of its lots at {item_location.location}: {', '.join(codes[:20])}.")
        raise Refused(f"Only {exact(free)} of {item} at {item_location.location} is free to hold.")
    _require_pieces(item_location, quantity, free)
    stock = stock_rows([item_location.pk])[item_location.pk]
    stock.held += quantity
    stock.save(update_fields=["held"])
    hold = Hold.objects.create(item_location=item_location, lot=lot, quantity=quantity, reason=reason, created_by=user)
    hold_record(user, "place", hold, "Held", reason)
    return hold


@transaction.atomic
def lot_hold(*, user: User | None, lot: Lot, reason: str, products: bool = True) -> list[Hold]:
    """Hold all of a lot, at every location, and whatever of it arrives or is made from it until it is released.

    With `products`, so are the lots that have been made from it already. The holds on the lot itself are returned.
    A person who is limited to some locations stops it at the others too: a bad lot is bad everywhere.
    """
    require_role(user, INSPECTORS, "hold stock")
    if not reason.strip():
        raise Refused("Say why the lot is held.")
    lock_stock()
    lot = Lot.objects.get(pk=lot.pk)
    was = "" if lot.held_for_id else lot.hold_reason
    lot.hold_reason, lot.held_for = reason.strip()[:500], None
    if not (holds := lots_stop(user, [lot])) and was:
        raise Conflict(f"Lot {lot} is already on hold: {was}")
    if products:
        products_stop(user, dict.fromkeys(free_products(lot), lot))
    return holds


@transaction.atomic
def lot_hold_products(*, user: User | None, lot: Lot) -> list[Lot]:
    """Hold the lots that were made from a held lot, and are still free."""
    require_role(user, INSPECTORS, "hold stock")
    lock_stock()
    lot = Lot.objects.get(pk=lot.pk)
    if not (free := free_products(lot)):
        raise Conflict(f"Nothing free was made from lot {lot}." if lot.hold_reason else f"Hold lot {lot} first.")
    products_stop(user, dict.fromkeys(free, lot))
    return free


@transaction.atomic
def lot_release(*, user: User | None, lot: Lot, note: str = "", products: bool = True) -> None:
    """End a lot's hold everywhere. What awaits inspection, or has failed it, stays in quarantine.

    With `products`, the lots that were held for its sake go too, unless another held lot is in them.
    """
    require_role(user, INSPECTORS, "release or scrap held stock")
    lock_stock()
    lot = Lot.objects.get(pk=lot.pk)
    if not lot.hold_reason:
        raise Conflict(f"Lot {lot} is not on hold.")
    _release_stock(user, lot, note)
    _lift(user, lot, note, products=products)


def _release_stock(user: User | None, lot: Lot, note: str) -> None:
    for hold in lot.holds.filter(status=Status.HELD, receipt=None):
        require_location(user, hold.item_location.location_id)
        hold_end(user, hold, Status.RELEASED, hold.quantity, note)


def _unmark(user: User | None, lot: Lot, note: str) -> None:
    Lot.objects.filter(pk=lot.pk).update(hold_reason="", held_for=None)
    audit(user, "lot.release", lot, f"Released lot {lot} of {lot.item}" + (f": {note}" if note else ""))


def _lift(user: User | None, lot: Lot, note: str, *, products: bool) -> None:
    """To release a lot that is held for what it was made from is to clear it of that."""
    if lot.held_for_id:
        lot.cleared_of.add(*held_parts([lot.pk]).get(lot.pk, []))
    lot.cleared.clear()
    _unmark(user, lot, note)
    following = made_from(lot).exclude(held_for=None).in_bulk() if products else {}
    parts = held_parts(following.keys())
    for pk, product in following.items():
        if pk not in parts:
            _release_stock(user, product, why := f"With lot {lot} of {lot.item}")
            _unmark(user, product, why)
    products_stop(user, {following[pk]: own[0] for pk, own in parts.items() if following[pk].held_for not in own})
    # Any that are left must each be decided.
    Lot.objects.filter(held_for=lot).update(held_for=None)


def hold_part(hold: Hold, quantity: Decimal) -> Hold:
    """So much of a hold, as a hold of its own unless it is all of it."""
    if not 0 < quantity <= hold.quantity:
        raise Refused(f"The quantity must be above zero and at most the {exact(hold.quantity)} held.")
    if quantity == hold.quantity:
        return hold
    _require_pieces(hold.item_location, quantity, hold.quantity)
    hold.quantity -= quantity
    hold.save(update_fields=["quantity"])
    part = copy(hold)
    part.pk, part.quantity, part._state.adding = None, quantity, True
    part.save()
    return part


def hold_end(user: User | None, hold: Hold, status: Status, quantity: Decimal, note: str) -> Hold:
    """End all or part of a hold. A part becomes a closed hold of its own, which is returned.

    The caller has checked the role and locked the stock.
    """
    rest, hold = hold, hold_part(hold, quantity)
    stock, lot = stock_rows([hold.item_location_id])[hold.item_location_id], hold.held_lot
    if status in LEAVES_AS and quantity > (there := shelf_of(stock.pk).balance(hold.held_lot_id)):
        raise Refused(f"Only {exact(there)} is on hand now. Scrap that much and release the rest.")
    hold.status, hold.closed_at, hold.closed_by = status, timezone.now(), user
    hold.save()
    stock.held -= quantity
    if status == Status.RELEASED and hold.receipt_id and lot and lot.hold_reason:
        hold_more(stock, lot, quantity)
    stock.save(update_fields=["held"])
    if status in LEAVES_AS:
        ledger_post(_leaving(user, hold, LEAVES_AS[status]), as_given=True)
    hold_record(user, ACTIONS[status], hold, hold.get_status_display(), note)
    if hold is not rest:
        summary = f"{hold.get_status_display()} {exact(quantity)}, as {hold}. {exact(rest.quantity)} stay held"
        audit(user, "hold.split", rest, summary, location_id=rest.item_location.location_id, lot=rest.lot)
    return hold


def _leaving(user: User | None, hold: Hold, kind: str) -> list[LedgerEntry]:
    shelf, receipt = shelf_of(hold.item_location_id), hold.receipt
    shelf.parcels = {key: parcel for key, parcel in shelf.parcels.items() if parcel.lot_id == hold.held_lot_id}
    shelf.held = {}
    return [
        LedgerEntry(
            item_location_id=hold.item_location_id,
            kind=kind,
            quantity=-parcel.quantity,
            lot_id=parcel.lot_id,
            bin=parcel.bin,
            user=user,
            reference=f"{hold}, {receipt.reference}"[:200] if receipt else str(hold),
        )
        for parcel in shelf.pick(hold.quantity, usable_on=None, bin=receipt.bin if receipt else "")
    ]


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
    """Release or scrap a hold, or part of it. Releasing the last of a lot ends the lot's hold too.

    `held` is the quantity that the person saw, so that a repeated request does not close a second part.
    """
    require_role(user, INSPECTORS, "release or scrap held stock")
    require_location(user, hold.item_location.location_id)
    lock_stock()
    hold = Hold.objects.get(pk=hold.pk)
    if hold.status != Status.HELD:
        raise Conflict(f"{hold} was already {hold.status} by {hold.closed_by or 'Fillrate'}.")
    if hold.receipt_id:
        raise Refused(f"{hold} is a receipt in quarantine. Decide it under Incoming.")
    if held is not None and held != hold.quantity:
        raise Conflict(f"{hold} has changed: it now holds {exact(hold.quantity)}. Reload the page.")
    status = Status.SCRAPPED if scrap else Status.RELEASED
    closed = hold_end(user, hold, status, hold.quantity if quantity is None else quantity, note)
    lot = hold.held_lot
    if lot and not (scrap or lot.holds.filter(status=Status.HELD).exists() or in_transit([lot.pk])):
        # The rest may have been scrapped, so this says nothing for what was made from it.
        _lift(user, lot, note, products=False)
    return closed
