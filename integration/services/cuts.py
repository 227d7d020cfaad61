"""Telling people when the ERP cuts or cancels an order of ours that it had already listed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.db.models import Max, Q
from django.utils import timezone

from common.documents.tables.source import Source
from common.methods.batches import batches
from integration.methods.differences import described, ended_short, numbers
from integration.methods.matching import Line, total
from integration.models import Match, Notice
from integration.selectors.lines import TABLES, Lines
from integration.services.matches import Matches
from inventory.models import Stock
from inventory.services.ledger import lock_stock


@contextmanager
def cuts_told(sources: Sequence[Source]) -> Iterator[None]:
    """Around a whole import, since only its stock tells a line that came early from one that was deleted."""
    if not (books := {TABLES[one.kind.name]: one for one in sources if one.kind.name in TABLES}):
        yield
        return
    lock_stock()
    before, last_told = {book: _standing(book) for book in books}, Notice.objects.aggregate(last=Max("pk"))["last"] or 0
    places = {line.item_location for book in before.values() for lines in book.values() for line in lines}
    had = _on_hand(places)
    yield
    if any(one.outcome.faults for one in sources):
        return
    risen = {place for place, on_hand in _on_hand(places).items() if on_hand > had.get(place, 0)}
    with_stock = any(one.kind.name == "stock" for one in sources)
    for book, source in books.items():
        told = Notice.objects.filter(book=book, pk__gt=last_told).values_list("line_ids", flat=True)
        today = (source.as_of or timezone.localdate()) if with_stock else None
        for ours, text in _cuts(book, before[book], risen, {pk for ids in told for pk in ids}, today):
            Matches(book, source.outcome).tell(Notice.Kind.CHANGED, ours, text)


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


def _cuts(
    book: str, before: dict[int, list[Line]], risen: set[int], told: set[int], today: date | None
) -> Iterator[tuple[list[Line], str]]:
    """`today` is None where no stock came, so that a line which has gone may well have been received."""
    lines, after = Lines(book), _standing(book)
    less = {our: was for our, was in before.items() if total(after.get(our, [])) < total(was)}
    for our, was in less.items():
        now = after.get(our, [])
        # One that is still open, but no longer stands for ours, was matched by mistake.
        if lines.among({line.id for line in was} - {line.id for line in now}, lines.is_open):
            continue
        if told & (about := {our, *(line.id for line in (*was, *now))}):
            continue
        gone = [line for line in was if line.id not in {one.id for one in now}]
        if lines.among((line.id for line in gone), Q(status="cancelled")):
            what = f"the ERP has cancelled {described(gone)}"
        elif short := ended_short(lines.among(line.id for line in gone)):
            what = "; ".join(short)
        elif was[0].item_location in risen or lines.among(
            (line.id for line in gone), Q(status__in=["received", "completed"])
        ):
            continue
        elif not gone or {line.id for line in now} - {line.id for line in was}:
            what = f"the ERP now has {described(now)}, not {described(was)}"
        elif early := [line for line in gone if today and line.due_on > today]:
            what = f"the ERP no longer lists {described(early)}, and stock has not risen. It seems to be cancelled"
        else:
            continue
        told |= about
        ours = lines.among([our]) or was
        known_as = f" ({numbers(now or was)})" * (was[0].id != our)
        yield ours, f"{ours[0].number}{known_as}, {ours[0].place_name}: {what}."
