"""Around every import of orders: ours that come back are counted once, in the ERP's version."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from common.documents.tables.base import Table
from common.documents.tables.frame import Outcome
from common.methods.batches import batches
from common.methods.wording import counted
from integration.methods.matching import (
    Line,
    Pairing,
    by_likeness,
    by_reference,
    growth,
    not_renumbered,
    numbers_in,
    renumbered,
    substitutes,
)
from integration.models import Book, Handover, Match
from integration.selectors.lines import TABLES, Lines
from integration.services import recording
from integration.services.carrying_over import (
    confirmation_carry_over,
    kanban_cards_move,
    matches_carry_over,
    progress_carry_over,
    with_our_confirmation,
)
from integration.services.matches import Matches
from inventory.services.ledger import lock_stock
from manufacturing.models import FirmWeek

How = Match.How
#: For so long, a line that the ERP did not list can still be recognised without a reference.
REMEMBERED = timedelta(60)


@contextmanager
def recognising(table: Table, outcome: Outcome) -> Iterator[None]:
    lock_stock()
    before = Recognition(TABLES[table.name], outcome)
    yield
    if not outcome.faults:
        before.finish()


class Recognition:
    """Make it before the file is stored, and `finish` it after."""

    def __init__(self, book: str, outcome: Outcome) -> None:
        self.book, self.outcome, self.matches, lines = book, outcome, Matches(book, outcome), Lines(book)
        self.lines, self.last_id, self.waiting = lines, lines.last_id(), lines.read(lines.is_waiting)
        confirmed = Q() if book == Book.WORK else ~Q(expected_on=None)
        #: Their open lines that have something to lose with their number.
        self.watched = lines.read(lines.is_open, ~lines.is_waiting, confirmed | lines.stands_for_ours)
        missing = Match.objects.filter(book=book, how=How.MISSING, created_at__gt=timezone.now() - REMEMBERED)
        self.missing = lines.among(missing.values_list("ours", flat=True))
        places = {line.item_location for line in (*self.waiting, *self.missing)}
        if book == Book.WORK:
            places |= set(FirmWeek.objects.filter(draft=None, quantity__gt=0).values_list("item_location", flat=True))
        theirs = lines.is_open & ~lines.is_waiting
        #: Their open lines that could grow by our order, or come back under another number and be taken for new.
        self.rivals = [line for some in batches(places) for line in lines.read(theirs, Q(item_location__in=some))]

    def finish(self) -> None:
        lines = self.lines
        self._under_our_own_numbers()
        naming = lines.naming_ours()
        numbered = {number for line in naming for number in numbers_in(line.reference)}
        numbered |= {f"{number} ({self.book})" for number in numbered}
        named = lines.in_orders("number", numbered, lines.of_order(imported=False, listed=False))
        self.matches.followed = lines.pairs_by_reference(line.id for line in naming)
        every = by_reference(named, naming)
        referenced = [one for one in every if self.matches.new_pairs(one)]
        self._undo_guesses(referenced)
        pairings = referenced + self._alike(every)
        pairings += substitutes(self.waiting, naming, pairings + every)
        self._follow_watched(pairings)
        for pairing in pairings:
            self.matches.record(with_our_confirmation(pairing))
        recording.lines_close(self.book, (line.id for one in pairings for line in one.ours))
        self._drop_the_rest(referenced)
        recording.known_as_renew(self.book, [line for one in pairings for line in one.ours])
        if recognised := {line.number for one in pairings for line in one.ours if line.is_open}:
            self.outcome.warn(None, "", f"brings back {counted(len(recognised), 'order')} of Fillrate's, counted once")
        if self.book == Book.WORK:
            progress_carry_over(pairings, self.last_id, self._gone())
        kanban_cards_move(self.book, pairings)

    def _follow_watched(self, pairings: list[Pairing]) -> None:
        """A confirmed date goes with a line that is only renumbered, and the buyer is told if the ERP overrules it."""
        lines = self.lines
        now = {line.id: line for line in lines.among(line.id for line in self.watched)}
        gone = [old for old in self.watched if old.id not in now or not now[old.id].is_open]
        paired = {line.id for one in pairings for line in one.theirs}
        arrived = {line.id for one in pairings if any(our.is_open for our in one.ours) for line in one.theirs}
        new = lines.read(lines.is_open, Q(pk__gt=self.last_id)) if gone else []
        new = [line for line in new if line.id not in arrived]
        for old, successor in renumbered(new, gone):
            now[old.id] = confirmation_carry_over(old, successor)
            new.remove(successor)
            if successor.id not in paired:
                matches_carry_over(self.book, old, successor)
        named = {(line.reference, line.item_location): line for line in new if line.reference}
        for old in (line for line in self.watched if line.ordered_for):
            line = now.get(old.id)
            if not (line and line.is_open):
                line = named.get((old.reference, old.item_location), line)
            if line and not line.ordered_for:
                self.matches.tell_overruled(old, line)

    def _under_our_own_numbers(self) -> None:
        """The table has already stored these over ours."""
        ours = [*self.waiting, *self.missing]
        was, now = (defaultdict[tuple[int, int], list[Line]](list) for _ in range(2))
        listed = self.lines.in_orders("pk", {line.order_id for line in ours}, self.lines.of_order(listed=True))
        orders = {line.order_id: line for line in listed}
        settled = [line for line in ours if line.order_id in orders]
        for side, some in ((was, settled), (now, listed)):
            for line in some:
                side[line.order_id, line.item].append(line)
        for key, own in was.items():
            theirs = [line for line in now[key] if line.is_open] or now[key]
            self.matches.tell_differences(Pairing(tuple(own), tuple(theirs)))
        for order in orders.values():
            recording.known_as_save(self.book, order, [order.number])
        self.matches.forget([line.id for line in settled])
        self.waiting, self.missing = (
            [x for x in some if x.order_id not in orders] for some in (self.waiting, self.missing)
        )

    def _undo_guesses(self, referenced: list[Pairing]) -> None:
        """A reference outranks what was inferred: a line of ours that was taken for one of these counts again."""
        theirs, ours = ({line.id for one in referenced for line in getattr(one, side)} for side in ("theirs", "ours"))
        inferred = Match.objects.filter(book=self.book, how__in=[How.LIKENESS, How.GUESS])
        mistaken = {
            pk for some in batches(theirs) for pk in inferred.filter(theirs__in=some).values_list("ours", flat=True)
        }
        if mistaken := mistaken - ours:
            recording.lines_reopen(self.book, list(mistaken))
            self.matches.forget(list(mistaken))
            self.waiting += self.lines.among(mistaken)

    def _alike(self, referenced: list[Pairing]) -> list[Pairing]:
        used = {line.id for one in referenced for line in one.ours + one.theirs}
        if not (ours := [line for line in (*self.waiting, *self.missing) if line.id not in used]):
            return []
        lines, places = self.lines, {line.item_location for line in ours}
        since = lines.is_unmatched & Q(pk__gt=min(line.id for line in ours))
        free = [one for some in batches(places) for one in lines.read(since, Q(item_location__in=some))]
        new = not_renumbered([line for line in free if line.id > self.last_id and line.id not in used], self._gone())
        new += growth(self.rivals, lines.among((line.id for line in self.rivals if line.id not in used), lines.is_open))
        used |= {line.id for line in new}
        earlier = [line for line in free if line.id <= self.last_id and line.is_open and line.id not in used]
        sure_only = {line.id for line in self.missing} | self._not_yet_sent(ours)
        found = by_likeness(ours, new + earlier, sure_only, {line.id for line in earlier})
        return [replace(one, sure=one.sure and one.ours[0].order_id not in self.matches.untaken) for one in found]

    def _gone(self) -> list[Line]:
        still = {line.id for line in self.lines.among((line.id for line in self.rivals), self.lines.is_open)}
        return [line for line in self.rivals if line.id not in still]

    def _not_yet_sent(self, ours: list[Line]) -> set[int]:
        """Where a sync hands orders back, the ERP is unlikely to have one before it does."""
        if not ((sync := recording.CURRENT.get()) and sync.connection.hands_back):
            return set()
        gone = Handover.objects.filter(book=self.book).exclude(stage=Handover.Stage.APPROVED)
        sent = set(gone.values_list("order_id", flat=True))
        return {line.id for line in ours if line.order_id not in sent}

    def _drop_the_rest(self, referenced: list[Pairing]) -> None:
        """The ERP's version wins where it has our order without some of its lines."""
        orders = {line.order_id for one in referenced for line in one.ours if line.is_open}
        rest = self.lines.in_orders("pk", orders, self.lines.is_waiting)
        for line in rest:
            self.matches.tell_differences(Pairing((line,), ()))
        Match.objects.bulk_create(Match(book=self.book, ours=line.id, how=How.MISSING) for line in rest)
        recording.lines_close(self.book, (line.id for line in rest))
