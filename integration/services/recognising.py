"""Around every import of orders: ours that come back are counted once, in the ERP's version."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from functools import cached_property

from django.db.models import Q
from django.utils import timezone

from common.documents.tables.base import Table
from common.documents.tables.frame import Outcome
from common.methods.batches import batches
from common.methods.wording import counted
from integration.methods.differences import described, differences, numbers
from integration.methods.matching import (
    Line,
    Pairing,
    by_likeness,
    by_reference,
    growth,
    not_renumbered,
    numbers_in,
    substitutes,
)
from integration.models import Book, Handover, Match, Notice
from integration.selectors.lines import TABLES, Lines
from integration.services import recording
from inventory.services.ledger import lock_stock
from manufacturing.models import FirmWeek, KanbanCard, TimeFence, WorkOrder
from manufacturing.services.firming import imported_losses_give_back, schedule_use_up
from replenishment.models import Proposal

Kind, How = Notice.Kind, Match.How
#: For so long, a line that the ERP did not list can still be recognised without a reference.
REMEMBERED = timedelta(60)


def _pairs(pairing: Pairing) -> set[tuple[int, int | None]]:
    return {(our.id, their.id) for our in pairing.ours for their in pairing.theirs}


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
        self.book, self.outcome, lines = book, outcome, Lines(book)
        self.lines, self.last_id, self.waiting = lines, lines.last_id(), lines.read(lines.is_waiting)
        self.confirmed = [] if book == Book.WORK else lines.read(lines.is_open, ~lines.is_waiting, ~Q(expected_on=None))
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
        self._tell_of_overruled()
        self._under_our_own_numbers()
        naming = lines.naming_ours()
        numbered = {number for line in naming for number in numbers_in(line.reference)}
        numbered |= {f"{number} ({self.book})" for number in numbered}
        named = lines.in_orders("number", numbered, lines.of_order(imported=False, listed=False))
        self.followed = lines.pairs_by_reference(line.id for line in naming)
        every = by_reference(named, naming)
        referenced = [one for one in every if _pairs(one) - self.followed]
        self._undo_guesses(referenced)
        pairings = referenced + self._alike(every)
        pairings += substitutes(self.waiting, naming, pairings + every)
        for pairing in pairings:
            self._record(pairing)
        recording.lines_close(self.book, (line.id for one in pairings for line in one.ours))
        self._drop_the_rest(referenced)
        recording.known_as_renew(self.book, [line for one in pairings for line in one.ours])
        if recognised := {line.number for one in pairings for line in one.ours if line.is_open}:
            self.outcome.warn(None, "", f"brings back {counted(len(recognised), 'order')} of Fillrate's, counted once")
        if self.book == Book.WORK:
            self._carry_over(pairings)
        self._move_kanban_cards(pairings)

    def _tell(self, kind: str, about: Sequence[Line], text: str) -> None:
        recording.notice_raise(self.book, kind, about, text)
        self.outcome.warn(None, "", text)

    def _tell_of_overruled(self) -> None:
        if not self.confirmed:
            return
        now = {one.id: one for one in self.lines.among((line.id for line in self.confirmed), Q(expected_on=None))}
        for old in self.confirmed:
            if (new := now.get(old.id)) and described([new]) != described([old]):
                text = f"{old.number}, {old.place_name}: the ERP now has {described([new])}."
                self._tell(Kind.CHANGED, [new], f"{text} That replaces the {described([old])} that was confirmed here.")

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
            self._tell_differences(Pairing(tuple(own), tuple(theirs)))
        for order in orders.values():
            recording.known_as_save(self.book, order, [order.number])
        self._forget([line.id for line in settled])
        self.waiting, self.missing = (
            [x for x in some if x.order_id not in orders] for some in (self.waiting, self.missing)
        )

    def _forget(self, ours: list[int], keep: Sequence[str] = ()) -> None:
        for batch in batches(ours):
            Match.objects.filter(book=self.book, ours__in=batch).exclude(how__in=keep).delete()
        recording.notices_pass(self.book, ours, [Kind.UNSURE, Kind.UNLISTED, Kind.UNTAKEN, Kind.REFUSED])

    def _undo_guesses(self, referenced: list[Pairing]) -> None:
        """A reference outranks what was inferred: a line of ours that was taken for one of these counts again."""
        theirs, ours = ({line.id for one in referenced for line in getattr(one, side)} for side in ("theirs", "ours"))
        inferred = Match.objects.filter(book=self.book, how__in=[How.LIKENESS, How.GUESS])
        mistaken = {
            pk for some in batches(theirs) for pk in inferred.filter(theirs__in=some).values_list("ours", flat=True)
        }
        if mistaken := mistaken - ours:
            recording.lines_reopen(self.book, list(mistaken))
            self._forget(list(mistaken))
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
        return [replace(one, sure=one.sure and one.ours[0].order_id not in self._untaken) for one in found]

    @cached_property
    def _untaken(self) -> set[int]:
        """Orders that still wait for an ERP which is known to take each one away."""
        sent = Handover.objects.filter(book=self.book, stage=Handover.Stage.SENT)
        takes = Handover.objects.filter(stage=Handover.Stage.TAKEN).values("sent_in__connection")
        return set(sent.filter(sent_in__connection__in=takes).values_list("order_id", flat=True))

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

    def _tell_differences(self, pairing: Pairing) -> None:
        about = f"{numbers(pairing.ours)}, {pairing.ours[0].place_name}"
        if not pairing.theirs:
            self._tell(Kind.CHANGED, pairing.ours, f"{about}: the ERP has the order without this line.")
        elif found := differences(pairing):
            self._tell(
                Kind.CHANGED, pairing.ours, f"{about}, is {numbers(pairing.theirs)} in the ERP: {'; '.join(found)}."
            )

    def _record(self, pairing: Pairing) -> None:
        ours, how = pairing.ours, How.REFERENCE if pairing.by_reference else How.LIKENESS if pairing.sure else How.GUESS
        ids = [line.id for line in ours]
        known = Match.objects.filter(book=self.book, ours__in=ids, how__in=[How.REFERENCE, How.LIKENESS]).exists()
        unseen = recording.notices_pass(self.book, ids, [Kind.CHANGED])
        self._forget(ids, keep=[How.REFERENCE])
        new = sorted(_pairs(pairing) - self.followed)
        Match.objects.bulk_create(Match(book=self.book, ours=our, theirs=their, how=how) for our, their in new)
        if ours[0].order_id in self._untaken and not known:
            text = f"{ours[0].number} still waits in out/. If the ERP has it already, remove that file."
            recording.notice_raise(self.book, Kind.CHANGED, ours, text)
        about = f"{numbers(ours)}, {ours[0].place_name}"
        if not pairing.sure:
            found = "; ".join(differences(pairing)) or described(pairing.theirs)
            self._tell(
                Kind.UNSURE,
                ours,
                f"{about}, may be the ERP's {numbers(pairing.theirs)}: {found}. Only the ERP's is counted.",
            )
        elif ours[0].cancelled and any(line.is_open for line in pairing.theirs):
            self._tell(
                Kind.CHANGED, ours, f"{about}, was cancelled here, but is open in the ERP as {numbers(pairing.theirs)}."
            )
        elif unseen or not known:
            self._tell_differences(pairing)

    def _drop_the_rest(self, referenced: list[Pairing]) -> None:
        """The ERP's version wins where it has our order without some of its lines."""
        orders = {line.order_id for one in referenced for line in one.ours if line.is_open}
        rest = self.lines.in_orders("pk", orders, self.lines.is_waiting)
        for line in rest:
            self._tell_differences(Pairing((line,), ()))
        Match.objects.bulk_create(Match(book=self.book, ours=line.id, how=How.MISSING) for line in rest)
        recording.lines_close(self.book, (line.id for line in rest))

    def _carry_over(self, pairings: list[Pairing]) -> None:
        """The shop's progress goes to the ERP's order. One that is not ours uses up firm weeks, as ours did."""
        for one in pairings:
            progress = WorkOrder.objects.values("step_done", "running", "released_at", "arrived_at").get(
                pk=one.ours[0].id
            )
            WorkOrder.objects.filter(pk__in=[line.id for line in one.theirs], step_done=None).update(**progress)
            # What ours took from the schedule is now theirs to give back.
            ours = WorkOrder.objects.filter(pk=one.ours[0].id)
            if (
                one.theirs
                and (taken := ours.values("planned_on", "planned_quantity", "customer_line").get())["planned_on"]
            ):
                ours.update(planned_on=None, planned_quantity=0)
                WorkOrder.objects.filter(pk=one.theirs[0].id).update(**taken)
        firm = FirmWeek.objects.filter(draft=None, quantity__gt=0).values("item_location")
        fences = TimeFence.objects.filter(frozen_days__gt=0)
        held = (
            Q()
            if fences.filter(item=None).exists()
            else Q(item_location__in=firm) | Q(item_location__item__in=fences.values("item"))
        )
        new = self.lines.read(self.lines.is_open, Q(pk__gt=self.last_id) & held)
        matched = {line.id for one in pairings for line in one.theirs}
        for line in not_renumbered([line for line in new if line.id not in matched], self._gone()):
            order = WorkOrder.objects.get(pk=line.id)
            order.lost_quantity = order.scrapped_quantity
            schedule_use_up(order, order.open_quantity)
            order.save()
        imported_losses_give_back()

    def _move_kanban_cards(self, pairings: list[Pairing]) -> None:
        """Or a card would ask for its container again, once our order is closed."""
        cards, theirs = KanbanCard.objects.all(), {our.id: one.theirs[-1].id for one in pairings for our in one.ours}
        for card, ours in cards.values_list("pk", "work_order" if self.book == Book.WORK else "proposal__order_line"):
            if ours in theirs and self.book == Book.WORK:
                cards.filter(pk=card).update(work_order=theirs[ours])
            elif ours in theirs and not Proposal.objects.filter(order_line=theirs[ours]).exists():
                Proposal.objects.filter(order_line=ours).update(order_line=theirs[ours])
