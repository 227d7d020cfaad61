"""Shipping transfers and receiving orders: the steps that move stock."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import PLANNERS, require_role
from common.selectors.declared import from_above
from inventory.methods.picking import LotPart
from inventory.models import LedgerEntry, Order, OrderLine, Shipment, Tag
from inventory.selectors.access import require_location
from inventory.selectors.shelves import lot_named
from inventory.selectors.trace import in_transit
from inventory.services.item_locations import item_locations_ensure
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.lots import lot_ensure
from inventory.services.orders import audit_order, lines_claim, lines_save
from inventory.services.over_receipts import require_cover_for_excess
from inventory.services.quarantine import receipts_quarantine

Kind = LedgerEntry.Kind


@dataclass(frozen=True)
class Part:
    """A quantity of one order line, in stock units. `close` says that no more will come."""

    line_id: int
    quantity: Decimal
    version: int | None = None
    close: bool = False
    #: As far as they are known. The ledger gives lots to the rest.
    lots: Sequence[LotPart] = ()


def _claim(order: Order, parts: Sequence[Part]) -> list[tuple[OrderLine, Part]]:
    by_line = {part.line_id: part for part in parts}
    if len(by_line) < len(parts):
        raise Refused("A line is named twice.")
    if any(part.quantity < 0 or not (part.quantity or part.close) for part in parts):
        raise Refused("A quantity must be above zero.")
    for part in parts:
        if (named := sum(one.quantity for one in part.lots)) > part.quantity:
            raise Refused(f"The lots add up to {exact(named)}, more than the line's {exact(part.quantity)}.")
    return [(line, by_line[line.pk]) for line in lines_claim(order, {p.line_id: p.version for p in parts})]


def _entry(
    user: User | None, line: OrderLine, kind: str, quantity: Decimal, at: int = 0, note: str = ""
) -> LedgerEntry:
    return LedgerEntry(
        item_location_id=at or line.item_location_id,
        kind=kind,
        quantity=quantity,
        user=user,
        reference=f"{line}{note}",
        order_line=line,
    )


def by_lot(entry: LedgerEntry, lots: Sequence[LotPart]) -> list[LedgerEntry]:
    """The entry as one for each lot that is named, in their order, and last one for the rest."""
    sign, left, entries = Decimal(1).copy_sign(entry.quantity), abs(entry.quantity), []
    for part in lots:
        item, piece = entry.item_location.item, copy(entry)
        piece.quantity, piece.bin, left = sign * part.quantity, part.bin.strip(), left - part.quantity
        if part.quantity <= 0 or left < 0:
            raise Refused(f"Each lot of {item} needs a quantity, and together they cannot be more than the line's.")
        if entry.kind == Kind.RECEIPT and (code := part.lot.strip() or (part.expires_on and f"EXP{part.expires_on}")):
            piece.lot = lot = lot_ensure(item, code, part.expires_on)
            if lot.expires_on and lot.expired_by(timezone.localdate()):
                raise Refused(f"Lot {lot} of {item} expired on {dated(lot.expires_on)}. Check the date, or refuse it.")
        elif part.lot.strip():
            piece.lot = lot_named(item, part.lot)
        entries.append(piece)
    entry.quantity = sign * left
    return entries + [entry] * bool(left)


def _send(
    user: User | None,
    order: Order,
    sending: Sequence[tuple[OrderLine, Decimal, Sequence[LotPart]]],
    shipment: Shipment | None = None,
) -> None:
    source_id = order.source_id or 0
    require_location(user, source_id)
    senders = item_locations_ensure((line.item_location.item_id, source_id) for line, _, _ in sending)
    free = {pk: row.on_hand - row.held for pk, row in stock_rows(senders.values()).items()}
    entries = []
    for line, quantity, lots in sending:
        sender = senders[line.item_location.item_id, source_id]
        if quantity > line.quantity - line.shipped_quantity:
            raise Refused(f"{line} has only {exact(line.quantity - line.shipped_quantity)} left to ship.")
        if quantity > free[sender]:
            raise Refused(
                f"{order.source} has {exact(free[sender])} of {line.item_location.item} free, not {exact(quantity)}."
            )
        free[sender] -= quantity
        line.shipped_quantity += quantity
        entry = _entry(user, line, Kind.TRANSFER_OUT, -quantity, at=sender)
        entry.shipment = shipment
        entries += by_lot(entry, lots)
    ledger_post(entries)


def _listed(pairs: Sequence[tuple[OrderLine, Part]]) -> str:
    return ", ".join(f"{exact(p.quantity)} {line.item_location.item}{' (closed)' * p.close}" for line, p in pairs)


@transaction.atomic
def transfer_ship(
    *, user: User | None, order: Order, parts: Sequence[Part] | None = None, shipment: Shipment | None = None
) -> None:
    """Take stock off the sender's shelf; it is in transit until received. Without `parts`, all that is left."""
    require_role(user, PLANNERS, "ship transfers")
    if order.kind != Order.Kind.TRANSFER:
        raise Refused(f"{order} is a purchase; its vendor ships it.")
    lock_stock()
    if parts is None:
        left = [(line.pk, line.quantity - line.shipped_quantity) for line in order.lines.filter(status="open")]
        parts = [Part(pk, quantity) for pk, quantity in left if quantity > 0]
    pairs = _claim(order, parts)
    _send(user, order, [(line, part.quantity, part.lots) for line, part in pairs], shipment)
    lines = [line for line, _ in pairs]
    lines_save(lines)
    audit_order(user, "ship", lines, f"Shipped on {order}: {_listed(pairs)}")


def _send_unshipped(user: User | None, order: Order, pairs: Sequence[tuple[OrderLine, Part]]) -> None:
    sending = []
    for line, part in pairs:
        if (unshipped := line.received_quantity - line.shipped_quantity) > 0:
            named = [LotPart(one.quantity, one.lot) for one in part.lots if one.lot]
            sending.append((line, unshipped, named if unshipped == part.quantity else []))
    if sending:
        _send(user, order, sending)


def _require_in_transit(line: OrderLine, entries: Sequence[LedgerEntry]) -> None:
    named = [entry for entry in entries if entry.lot_id]
    moving = in_transit([entry.lot_id or 0 for entry in named]) if named else {}
    for entry in named:
        key = entry.lot_id or 0, line.pk
        if entry.quantity > (left := moving.get(key, Decimal(0))):
            raise Refused(f"{line} has {exact(left)} of lot {entry.lot} in transit, not {exact(entry.quantity)}.")
        moving[key] = left - entry.quantity


def _put_away(user: User | None, line: OrderLine, part: Part, shipment: Shipment | None) -> None:
    transfer = line.order.kind == Order.Kind.TRANSFER
    lost = line.shipped_quantity - line.received_quantity if transfer and part.close else Decimal(0)
    if not part.quantity + lost:
        return
    entry = _entry(user, line, Kind.TRANSFER_IN if transfer else Kind.RECEIPT, part.quantity + lost)
    entry.shipment = shipment
    entries = by_lot(entry, part.lots)
    if transfer:
        _require_in_transit(line, entries)
    stored = ledger_post(entries)
    Tag.objects.bulk_create(
        Tag(serial=serial, entry=piece if piece.pk else stored[0])
        for piece, named in zip(entries, part.lots, strict=False)
        for serial in named.serials
    )
    if not transfer:
        receipts_quarantine(user, line, stored)
    # What no one has named as arrived comes last, and is what was lost.
    for arrived in reversed(stored):
        if gone := min(lost, arrived.quantity):
            written_off = _entry(user, line, Kind.SCRAP, -gone, note=", lost in transit")
            written_off.lot_id, written_off.bin, lost = arrived.lot_id, arrived.bin, lost - gone
            ledger_post([written_off], as_given=True)


@transaction.atomic
def order_receive(
    *, user: User | None, order: Order, parts: Sequence[Part] | None = None, shipment: Shipment | None = None
) -> None:
    """Put stock on the shelf, or in quarantine. Without `parts`, all that is open.

    A transfer that no one marked as shipped is shipped now. What a closed transfer line still has in transit is
    received and written off, so that what left the sender always equals what reached the receiver's ledger.
    """
    require_role(user, PLANNERS, "receive orders")
    lock_stock()
    if parts is None:
        parts = [Part(line.pk, line.open_quantity, close=True) for line in order.lines.filter(status="open")]
    pairs = _claim(order, parts)
    transfer = order.kind == Order.Kind.TRANSFER
    for line, part in pairs:
        require_location(user, line.item_location.location_id)
        if part.quantity > line.open_quantity and (transfer or not part.close):
            advice = "" if transfer else " If the vendor sent more, close the line with this receipt (No more to come)."
            raise Refused(f"{line} has {exact(line.open_quantity)} open, not {exact(part.quantity)}.{advice}")
        line.received_quantity += part.quantity
    require_cover_for_excess(user, [line for line, part in pairs if part.quantity])
    if transfer:
        _send_unshipped(user, order, pairs)
    for line, part in pairs:
        _put_away(user, line, part, shipment)
        if part.quantity:
            line.received_on = timezone.localdate()
        if line.received_quantity >= line.quantity:
            line.status = OrderLine.Status.RECEIVED
        elif part.close:
            line.status = OrderLine.Status.CLOSED
    lines = [line for line, _ in pairs]
    lines_save(lines)
    from_above("after_receipt")(user, [(line, part.quantity) for line, part in pairs if part.quantity])
    audit_order(user, "receive", lines, f"Received on {order}: {_listed(pairs)}")
