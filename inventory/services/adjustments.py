"""Putting the ledger right by hand."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS, MANAGERS, PLANNERS, STAFF, require_role
from common.services.audit import audit
from inventory.models import Hold, ItemLocation, LedgerEntry, Lot, OrderLine
from inventory.selectors.access import require_location, within
from inventory.selectors.shelves import lot_named, shelf_of, shelves
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.lot_stock import hold_shrink
from inventory.services.lots import lot_ensure
from inventory.services.orders import lines_save

# Other entries are one half of a transfer, a work order or a hold, and would leave the other half behind.
REVERSIBLE = (LedgerEntry.Kind.COUNT, LedgerEntry.Kind.ADJUSTMENT, LedgerEntry.Kind.RECEIPT)


@transaction.atomic
def stock_adjust(
    *,
    user: User,
    item_location: ItemLocation,
    quantity: Decimal,
    reason: str,
    lot: str = "",
    expires_on: date | None = None,
    bin: str = "",
) -> LedgerEntry:
    require_role(user, MANAGERS, "adjust stock")
    require_location(user, item_location.location_id)
    if not quantity or not reason.strip():
        raise Refused("Give a change other than zero, and its reason.")
    entry = LedgerEntry(item_location=item_location, kind="adjustment", quantity=quantity, user=user, reference=reason)
    lock_stock()
    item, entry.bin, lotless = item_location.item, bin, False
    if lot.strip():
        entry.lot = lot_ensure(item, lot, expires_on) if quantity > 0 else lot_named(item, lot)
    elif quantity < 0 and len({parcel.lot_id for parcel in shelf_of(item_location.pk).in_turn()}) > 1:
        if -quantity > shelf_of(item_location.pk).balance(None):
            raise Refused(f"{item_location} has several lots. Name the one to adjust.")
        lotless = True
    entry = ledger_post([entry], as_given=lotless)[0]
    summary = f"Adjusted {item_location}{f', lot {entry.lot},' if entry.lot_id else ''} by {exact(quantity)}: {reason}"
    audit(user, "stock.adjust", item_location, summary, location_id=item_location.location_id)
    return entry


@transaction.atomic
def lot_write_off(*, user: User, lot: Lot) -> Decimal:
    """Scrap what is left of an expired lot at the person's locations. What is held is decided on its hold."""
    require_role(user, INSPECTORS, "scrap expired stock")
    lock_stock()
    if not Lot.objects.get(pk=lot.pk).expired_by(timezone.localdate()):
        raise Refused(f"Lot {lot} has not expired. To scrap it, hold it first.")
    places = within(lot.stock.all(), user).values_list("item_location_id", flat=True)
    left = {pk: shelf.free(lot.pk) for pk, shelf in shelves(places).items() if shelf.free(lot.pk)}
    if not left:
        raise Conflict(f"Nothing of lot {lot} is left that is not held.")
    same = {"kind": LedgerEntry.Kind.SCRAP, "lot": lot, "user": user, "reference": "Expired"}
    ledger_post([LedgerEntry(item_location_id=pk, quantity=-quantity, **same) for pk, quantity in left.items()])
    for where in ItemLocation.objects.filter(pk__in=left):
        summary = f"Scrapped {exact(left[where.pk])} of expired lot {lot} of {where}"
        audit(user, "lot.scrap", lot, summary, location_id=where.location_id)
    return sum(left.values(), Decimal(0))


def _leave_quarantine(receipt: LedgerEntry) -> None:
    if receipt.holds.filter(ready_on=None).exists():
        raise Refused("This receipt has failed its inspection. Settle it on its nonconformance.")
    for hold in receipt.holds.filter(status=Hold.Status.HELD):
        stock = stock_rows([hold.item_location_id])[hold.item_location_id]
        hold_shrink(stock, hold, receipt.quantity)
        stock.save(update_fields=["held"])


@transaction.atomic
def bin_move(
    *, user: User, item_location: ItemLocation, lot: Lot | None, source: str, to: str, quantity: Decimal
) -> None:
    require_role(user, STAFF, "move stock between bins")
    require_location(user, item_location.location_id)
    lock_stock()
    parcel = shelf_of(item_location.pk).parcels.get((lot.pk if lot else None, source))
    if not parcel or not 0 < quantity <= parcel.quantity:
        raise Refused(
            f"Move more than nothing, and at most the {exact(parcel.quantity if parcel else 0)} that is there."
        )
    if to == source:
        raise Refused("Name another bin.")
    words = f"From {source or 'no bin'} to {to or 'no bin'}"
    same = {"item_location": item_location, "kind": LedgerEntry.Kind.MOVE, "lot": lot, "user": user, "reference": words}
    entries = [LedgerEntry(bin=to, quantity=quantity, **same), LedgerEntry(bin=source, quantity=-quantity, **same)]
    ledger_post(entries, as_given=True)
    summary = f"Moved {exact(quantity)} of {item_location}. {words}"
    audit(user, "stock.move", item_location, summary, location_id=item_location.location_id)


@transaction.atomic
def ledger_reverse(*, user: User, entry: LedgerEntry) -> LedgerEntry:
    """Undo an entry with its opposite. A reversed receipt opens its order line again."""
    require_role(user, PLANNERS if entry.kind == LedgerEntry.Kind.RECEIPT else MANAGERS, "reverse this entry")
    where = entry.item_location
    require_location(user, where.location_id)
    if entry.kind not in REVERSIBLE:
        raise Refused("Only a count, an adjustment or a receipt can be reversed. Post an adjustment instead.")
    lock_stock()
    if LedgerEntry.objects.filter(reverses=entry).exists():
        raise Conflict("This entry is already reversed.")
    reversal = LedgerEntry(
        item_location=where,
        kind=LedgerEntry.Kind.REVERSAL,
        quantity=-entry.quantity,
        user=user,
        reference=entry.reference,
        reverses=entry,
        order_line_id=entry.order_line_id,
        lot_id=entry.lot_id,
        bin=entry.bin,
    )
    _leave_quarantine(entry)
    reversal = ledger_post([reversal], as_given=entry.lot_id is None)[0]
    entry.tags.all().delete()
    if entry.order_line_id:
        line = OrderLine.objects.get(pk=entry.order_line_id)
        line.received_quantity = max(line.received_quantity - entry.quantity, Decimal(0))
        line.received_on = line.received_on if line.received_quantity else None
        if line.received_quantity < line.quantity:
            line.status = OrderLine.Status.OPEN
        lines_save([line])
    summary = f"Reversed a {entry.kind} of {exact(entry.quantity)} {where}"
    audit(user, "stock.reverse", where, summary, location_id=where.location_id)
    return reversal
