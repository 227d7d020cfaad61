"""Receipts that wait for inspection. The quality app decides them."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import Company, User
from common.models.roles import STAFF, require_role
from common.services.audit import audit
from inventory.models import Hold, InspectionWaiver, LedgerEntry, Lot, OrderLine
from inventory.selectors.access import require_location
from inventory.selectors.ownership import require_own_order
from inventory.selectors.shelves import shelf_of
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.lot_stock import hold_shrink
from inventory.services.orders import audit_order, lines_save


def receipts_quarantine(user: User | None, line: OrderLine, receipts: Sequence[LedgerEntry]) -> None:
    """Hold each lot of one line's delivery, unless its item needs no inspection or its vendor has earned a skip."""
    where = line.item_location
    if (days := where.item.inspection_days) is None or not receipts:
        return
    waiver = InspectionWaiver.objects.filter(item=where.item, vendor_id=line.order.vendor_id or 0, receipts__gt=0)
    lots: dict[int | None, list[LedgerEntry]] = {}
    for entry in receipts:
        lots.setdefault(entry.lot_id, []).append(entry)
    stock = stock_rows([where.pk])[where.pk]
    for entries in lots.values():
        first, quantity = entries[0], sum((entry.quantity for entry in entries), Decimal(0))
        # Read afresh: the receipt itself may have put it on hold.
        lot = Lot.objects.get(pk=first.lot_id) if first.lot_id else None
        failed = lot and lot.holds.filter(receipt__isnull=False, ready_on=None).exists()
        if not (failed or (lot and lot.hold_reason)) and waiver.update(receipts=F("receipts") - 1):
            summary = f"Skipped the inspection of {exact(quantity)} {where.item}, on the vendor's record"
            audit(user, "inspection.skip", line.order, summary, location_id=where.location_id)
            continue
        if lot and lot.hold_reason:
            # The ledger has just held it for the lot's sake; that hold returns once it has passed.
            for hold in lot.holds.filter(item_location=where, status=Hold.Status.HELD, receipt=None):
                hold_shrink(stock, hold, quantity)
        stock.held += quantity
        Hold.objects.create(
            item_location=where,
            lot=lot.code if lot else "",
            held_lot=lot,
            quantity=quantity,
            reason=f"Incoming inspection of {line}",
            receipt=first,
            ready_on=timezone.localdate() + timedelta(days),
            created_by=user,
        )
    stock.save(update_fields=["held"])


@transaction.atomic
def lot_came_on(*, user: User | None, lot: Lot, line: OrderLine) -> None:
    """Beside an ERP, which lists lots but not their deliveries: name the purchase, for inspection and for the trace.

    What the ERP's count brought becomes a receipt, so the stock does not change.
    """
    require_role(user, STAFF, "name a lot's delivery")
    where = line.item_location
    require_location(user, where.location_id)
    if not Company.current().erp_name:
        raise Refused("Name the lot when you receive the order.")
    lock_stock()
    if lot.ledger.filter(kind=LedgerEntry.Kind.RECEIPT, order_line=line).exists():
        raise Conflict(f"Lot {lot} is already known to have come on {line}.")
    parcels = [parcel for parcel in shelf_of(where.pk).in_turn() if parcel.lot_id == lot.pk]
    if (
        not (line.order.vendor_id and parcels)
        or lot.holds.filter(status=Hold.Status.HELD, receipt__isnull=False).exists()
    ):
        raise Refused(f"Name a purchase for a location that has lot {lot} in stock, and not yet in quarantine.")
    same = {"item_location": where, "lot": lot, "user": user, "reference": str(line), "order_line": line}
    receipts = [LedgerEntry(kind="receipt", bin=one.bin, quantity=one.quantity, **same) for one in parcels]
    counts = [LedgerEntry(kind="reversal", bin=one.bin, quantity=-one.quantity, **same) for one in parcels]
    ledger_post([*receipts, *counts], imported=True, as_given=True)
    receipts_quarantine(user, line, receipts)
    audit(user, "lot.source", lot, f"Lot {lot} came on {line}", location_id=where.location_id)


def line_reopen(user: User | None, line: OrderLine, quantity: Decimal, expected_on: date) -> None:
    """The vendor will replace what was rejected. The caller has checked the role and locked the stock."""
    line = OrderLine.objects.get(pk=line.pk)
    require_own_order(line.order, "reopen it")
    line.received_quantity = max(line.received_quantity - quantity, Decimal(0))
    if line.withdrawn:
        # What was closed short stays unwanted.
        line.quantity = line.received_quantity + quantity
    if line.received_quantity < line.quantity:
        was_open = line.status == OrderLine.Status.OPEN
        line.expected_on = max(expected_on, line.arrives_on) if was_open else expected_on
        line.status = OrderLine.Status.OPEN
    lines_save([line])
    audit_order(user, "reopen", [line], f"{exact(quantity)} on {line} to be replaced by {dated(expected_on)}")
