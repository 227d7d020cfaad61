"""The orders that have yet to be handed to the ERP."""

from typing import Any

from common.models import Company
from integration.methods.outgoing import Outgoing, OutgoingLine
from integration.models import Book, Handover
from integration.selectors.lines import Lines
from inventory.selectors.visible import PLACE

KINDS = {Book.PURCHASE: "buy", Book.TRANSFER: "transfer", Book.WORK: "make"}


def unsent(book: str) -> list[int]:
    """Their ids, oldest first."""
    lines, stage = Lines(book), Handover.Stage
    gone = Handover.objects.filter(book=book).exclude(stage__in=[stage.APPROVED, stage.SENDING]).values("order_id")
    waiting = lines.rows.filter(lines.is_waiting).exclude(lines.of_order(pk__in=gone))
    return sorted(set(waiting.values_list("pk" if book == Book.WORK else "order", flat=True)))


def _line(row: Any) -> OutgoingLine:
    where = row.item_location
    label, cost = getattr(row, "line", "1"), getattr(row, "price", where.item.unit_cost)
    return OutgoingLine(label, where.item.sku, where.location.code, row.open_quantity, row.due_on, cost)


def outgoing(book: str, order_id: int) -> Outgoing | None:
    """What is open of the order now, if anything."""
    lines = Lines(book)
    if not (rows := list(lines.rows.filter(lines.is_waiting, lines.of_order(pk=order_id)).select_related(*PLACE))):
        return None
    order = rows[0] if book == Book.WORK else rows[0].order
    source = "" if book == Book.WORK else order.supplier.code
    company = Company.current()
    currency = getattr(order, "currency", "") or company.currency_code or company.currency
    return Outgoing(order.number, KINDS[Book(book)], source, currency, tuple(map(_line, rows)))
