"""Shipping transfers and receiving orders: the steps that move stock."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.models import User
from common.models.roles import PLANNERS, require_role
from inventory.models import LedgerEntry, Order, OrderLine
from inventory.selectors.access import require_location
from inventory.services.item_locations import item_locations_ensure
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.orders import audit_order, lines_claim, lines_save
from inventory.services.over_receipts import require_cover_for_excess

Kind = LedgerEntry.Kind


@dataclass(frozen=True)
class Part:
    """A quantity of one order line, in stock units. `close` says that no more will come."""

    line_id: int
    quantity: Decimal
    version: int | None = None
    close: bool = False


def _claim(order: Order, parts: Sequence[Part]) -> list[tuple[OrderLine, Part]]:
    by_line = {part.line_id: part for part in parts}
    if len(by_line) < len(parts):
        raise Refused("A line is named twice.")
    if any(part.quantity < 0 or not (part.quantity or part.close) for part in parts):
        raise Refused("A quantity must be above zero.")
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


def _send(user: User | None, order: Order, sending: Sequence[tuple[OrderLine, Decimal]]) -> None:
    source_id = order.source_id or 0
    require_location(user, source_id)
    senders = item_locations_ensure((line.item_location.item_id, source_id) for line, _ in sending)
    free = {pk: row.on_hand - row.held for pk, row in stock_rows(senders.values()).items()}
    entries = []
    for line, quantity in sending:
        sender = senders[line.item_location.item_id, source_id]
        if quantity > line.quantity - line.shipped_quantity:
            raise Refused(f"{line} has only {exact(line.quantity - line.shipped_quantity)} left to ship.")
        if quantity > free[sender]:
            raise Refused(
                f"{order.source} has {exact(free[sender])} of {line.item_location.item} free, not {exact(quantity)}."
            )
        free[sender] -= quantity
        line.shipped_quantity += quantity
        entries.append(_entry(user, line, Kind.TRANSFER_OUT, -quantity, at=sender))
    ledger_post(entries)


def _listed(pairs: Sequence[tuple[OrderLine, Part]]) -> str:
    return ", ".join(f"{exact(p.quantity)} {line.item_location.item}{' (closed)' * p.close}" for line, p in pairs)


@transaction.atomic
def transfer_ship(*, user: User | None, order: Order, parts: Sequence[Part] | None = None) -> None:
    """Take stock off the sender's shelf; it is in transit until received. Without `parts`, all that is left."""
    require_role(user, PLANNERS, "ship transfers")
    if order.kind != Order.Kind.TRANSFER:
        raise Refused(f"{order} is a purchase; its vendor ships it.")
    lock_stock()
    if parts is None:
        left = [(line.pk, line.quantity - line.shipped_quantity) for line in order.lines.filter(status="open")]
        parts = [Part(pk, quantity) for pk, quantity in left if quantity > 0]
    pairs = _claim(order, parts)
    _send(user, order, [(line, part.quantity) for line, part in pairs])
    lines = [line for line, _ in pairs]
    lines_save(lines)
    audit_order(user, "ship", lines, f"Shipped on {order}: {_listed(pairs)}")


@transaction.atomic
def order_receive(*, user: User | None, order: Order, parts: Sequence[Part] | None = None) -> None:
    """Put stock on the shelf. Without `parts`, all that is open.

    A transfer that no one marked as shipped is shipped now. What a closed transfer line still has in transit is
    received and written off, so that what left the sender always equals what reached the receiver's ledger.
    """
    require_role(user, PLANNERS, "receive orders")
    lock_stock()
    if parts is None:
        parts = [Part(line.pk, line.open_quantity, close=True) for line in order.lines.filter(status="open")]
    pairs, entries = _claim(order, parts), []
    transfer = order.kind == Order.Kind.TRANSFER
    for line, part in pairs:
        require_location(user, line.item_location.location_id)
        if part.quantity > line.open_quantity and (transfer or not part.close):
            advice = "" if transfer else " If the vendor sent more, close the line with this receipt."
            raise Refused(f"{line} has {exact(line.open_quantity)} open, not {exact(part.quantity)}.{advice}")
        line.received_quantity += part.quantity
    require_cover_for_excess(user, [line for line, part in pairs if part.quantity])
    unshipped = [(line, line.received_quantity - line.shipped_quantity) for line, _ in pairs]
    if transfer and (unshipped := [(line, quantity) for line, quantity in unshipped if quantity > 0]):
        _send(user, order, unshipped)
    for line, part in pairs:
        lost = line.shipped_quantity - line.received_quantity if transfer and part.close else Decimal(0)
        if part.quantity + lost:
            entries.append(_entry(user, line, Kind.TRANSFER_IN if transfer else Kind.RECEIPT, part.quantity + lost))
        if lost:
            entries.append(_entry(user, line, Kind.SCRAP, -lost, note=", lost in transit"))
        if part.quantity:
            line.received_on = timezone.localdate()
        if line.received_quantity >= line.quantity:
            line.status = OrderLine.Status.RECEIVED
        elif part.close:
            line.status = OrderLine.Status.CLOSED
    ledger_post(entries)
    lines = [line for line, _ in pairs]
    lines_save(lines)
    audit_order(user, "receive", lines, f"Received on {order}: {_listed(pairs)}")
