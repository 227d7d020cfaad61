"""Telling people when the ERP cuts or cancels an order of ours that it had already listed."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from django.db.models import Q

from common.methods.batches import batches
from integration.methods.differences import described, numbers
from integration.methods.matching import Line, total
from integration.models import Book, Match, Notice, Sync
from integration.selectors.lines import Lines
from integration.services import recording
from inventory.models import Stock
from inventory.services.ledger import lock_stock


@contextmanager
def cuts_told(sync: Sync) -> Iterator[None]:
    """Around a whole feed, since only its stock tells a line that came early from one that was deleted."""
    lock_stock()
    before = {book: _standing(book) for book in Book.values}
    places = {line.item_location for book in before.values() for lines in book.values() for line in lines}
    had = _on_hand(places)
    yield
    risen = {place for place, on_hand in _on_hand(places).items() if on_hand > had.get(place, 0)}
    for book, standing in before.items():
        _tell(sync, book, standing, risen)


def _on_hand(places: set[int]) -> dict[int, Decimal]:
    rows = Stock.objects.values_list("item_location", "on_hand")
    return {place: on_hand for some in batches(places) for place, on_hand in rows.filter(item_location__in=some)}


def _standing(book: str) -> dict[int, list[Line]]:
    """By line of ours, the ERP's open lines that count for it. Under our own number, that is the line itself."""
    lines = Lines(book)
    found = defaultdict(list, {one.id: [one] for one in lines.read(lines.is_open, lines.of_order(listed=True))})
    theirs = {line.id: line for line in lines.read(lines.is_open, lines.stands_for_ours)}
    for some in batches(theirs):
        for our, their in Match.objects.filter(book=book, theirs__in=some).values_list("ours", "theirs"):
            found[our].append(theirs[their or 0])
    return dict(found)


def _tell(sync: Sync, book: str, before: dict[int, list[Line]], risen: set[int]) -> None:
    lines, after = Lines(book), _standing(book)
    less = {our: was for our, was in before.items() if total(after.get(our, [])) < total(was)}
    told = {pk for ids in sync.notices.filter(book=book).values_list("line_ids", flat=True) for pk in ids}
    for our, was in less.items():
        now = after.get(our, [])
        if told & (about := {our, *(line.id for line in (*was, *now))}):
            continue
        gone = [line for line in was if line.id not in {one.id for one in now}]
        if lines.among((line.id for line in gone), Q(status="cancelled")):
            what = f"the ERP has cancelled {described(gone)}"
        elif was[0].item_location in risen or lines.among(
            (line.id for line in gone), Q(status__in=["received", "completed"])
        ):
            continue
        elif not gone or {line.id for line in now} - {line.id for line in was}:
            what = f"the ERP now has {described(now)}, not {described(was)}"
        elif early := [line for line in gone if line.due_on > sync.as_of]:
            what = f"the ERP no longer lists {described(early)}, and stock has not risen. It seems to be cancelled"
        else:
            continue
        told |= about
        ours = lines.among([our]) or was
        known_as = f" ({numbers(now or was)})" * (was[0].id != our)
        text = f"{ours[0].number}{known_as}, {ours[0].place_name}: {what}."
        recording.notice_raise(book, Notice.Kind.CHANGED, ours, text)
