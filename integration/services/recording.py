"""The small writes that recognising, following up and answering share. The caller holds the stock lock."""

from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from datetime import date

from django.db.models import Exists, F, OuterRef, Q

from common.methods.batches import batches
from integration.methods.matching import Line
from integration.models import Book, Handover, Match, Notice, Sync
from integration.selectors.lines import Lines
from inventory.models import ItemLocation, Order, OrderLine
from manufacturing.models import WorkOrder

#: The sync that is under way, which tables that are being loaded know nothing of.
CURRENT: ContextVar[Sync | None] = ContextVar("sync", default=None)


def lines_close(book: str, ids: Iterable[int]) -> None:
    lines = Lines(book)
    for batch in batches(ids):
        lines.rows.filter(lines.is_open, pk__in=batch).update(status="closed", version=F("version") + 1)


def lines_reopen(book: str, ids: Sequence[int], due_on: date | None = None) -> None:
    """Count them again, as lines that the ERP has not shown."""
    values: dict[str, object] = {"status": "released" if book == Book.WORK else "open", "version": F("version") + 1}
    if due_on:
        values["due_on" if book == Book.WORK else "expected_on"] = due_on
    Lines(book).rows.filter(pk__in=ids, status="closed").update(**values)
    Match.objects.filter(book=book, ours__in=ids).delete()
    known_as_renew(book, Lines(book).among(ids))


def mark_handed_over(book: str, order_id: int, *, handed_over: bool) -> None:
    (WorkOrder if book == Book.WORK else Order).objects.filter(pk=order_id).update(handed_over=handed_over)


def handover_of(book: str, order_id: int, number: str) -> Handover:
    return Handover.objects.get_or_create(book=book, order_id=order_id, defaults={"number": number})[0]


def known_as_save(book: str, order: Line, numbers: Iterable[str]) -> None:
    handover, known_as = handover_of(book, order.order_id, order.number), ", ".join(dict.fromkeys(numbers))
    if known_as != handover.known_as:
        first = handover.known_in_id if handover.known_as else CURRENT.get()
        Handover.objects.filter(pk=handover.pk).update(known_as=known_as, known_in=first if known_as else None)


def known_as_renew(book: str, ours: Sequence[Line]) -> None:
    for line in {line.order_id: line for line in ours}.values():
        theirs = Lines(book).in_place_of(line.order_id)
        known_as_save(book, line, (one.number for one in theirs))
        if book != Book.WORK:
            _replacement_save(book, line.order_id, theirs)


def _replacement_save(book: str, ours: int, theirs: Sequence[Line]) -> None:
    """Our order, and those that stood for it under earlier numbers, point to the one that counts now."""
    earlier = {line.order_id for line in Lines(book).matched_to(ours)} - {line.order_id for line in theirs}
    moved = OrderLine.objects.filter(
        Q(received_quantity__gt=0) | Q(status__in=["received", "cancelled"]), order=OuterRef("pk")
    )
    Order.objects.filter(~Exists(moved), pk__in={ours, *earlier}).update(
        replaced_by=theirs[0].order_id if theirs else None
    )


def notice_raise(book: str, kind: str, lines: Sequence[Line], text: str) -> None:
    Notice.objects.create(
        book=book,
        kind=kind,
        order_id=lines[0].order_id,
        number=lines[0].number,
        line_ids=[line.id for line in lines],
        location_id=ItemLocation.objects.values_list("location", flat=True).get(pk=lines[0].item_location),
        text=text,
        sync=CURRENT.get(),
    )


def notices_pass(book: str, line_ids: Iterable[int], kinds: Sequence[str]) -> int:
    """Take back what is still unanswered about these lines, and say how much that was."""
    ids, waiting = set(line_ids), Notice.objects.filter(book=book, answer="", kind__in=kinds)
    if not ids:
        return 0
    passed = batches(pk for pk, about in list(waiting.values_list("pk", "line_ids")) if ids & set(about))
    return sum(Notice.objects.filter(pk__in=batch).update(answer="passed") for batch in passed)
