"""What people have recorded on a line goes with it to the line that counts in its place."""

from dataclasses import replace

from django.db.models import Q

from integration.methods.matching import Line, Pairing, not_renumbered
from integration.models import Book, Match
from integration.selectors.lines import Lines
from integration.services import recording
from inventory.models import OrderLine
from manufacturing.models import FirmWeek, KanbanCard, TimeFence, WorkOrder
from manufacturing.services.firming import imported_losses_give_back, schedule_use_up
from replenishment.models import Proposal


def confirmation_carry_over(old: Line, new: Line) -> Line:
    """A vendor's date holds for as long as the ERP changes nothing but the number. Returns `new` as it then is."""
    if not old.ordered_for or new.ordered_for or old.terms != new.terms:
        return new
    OrderLine.objects.filter(pk=new.id).update(expected_on=old.due_on, date_fixed=old.date_fixed)
    return replace(new, due_on=old.due_on, ordered_for=old.ordered_for, date_fixed=old.date_fixed)


def with_our_confirmation(pairing: Pairing) -> Pairing:
    ours, theirs = pairing.ours, pairing.theirs
    if pairing.sure and len(ours) == len(theirs) == 1 and ours[0].is_open:
        return replace(pairing, theirs=(confirmation_carry_over(ours[0], theirs[0]),))
    return pairing


def matches_carry_over(book: str, old: Line, new: Line) -> None:
    """Where no reference says so, a renumbered line still stands for the same lines of ours."""
    matches = list(Match.objects.filter(book=book, theirs=old.id))
    Match.objects.bulk_create(Match(book=book, ours=one.ours, theirs=new.id, how=one.how) for one in matches)
    recording.known_as_renew(book, Lines(book).among(one.ours for one in matches))


def progress_carry_over(pairings: list[Pairing], last_id: int, gone: list[Line]) -> None:
    """The shop's progress goes to the ERP's order. One that is not ours uses up firm weeks, as ours did."""
    for one in pairings:
        progress = WorkOrder.objects.values("step_done", "running", "released_at", "arrived_at").get(pk=one.ours[0].id)
        WorkOrder.objects.filter(pk__in=[line.id for line in one.theirs], step_done=None).update(**progress)
        # What ours took from the schedule is now theirs to give back.
        ours = WorkOrder.objects.filter(pk=one.ours[0].id)
        if one.theirs and (taken := ours.values("planned_on", "planned_quantity", "customer_line").get())["planned_on"]:
            ours.update(planned_on=None, planned_quantity=0)
            WorkOrder.objects.filter(pk=one.theirs[0].id).update(**taken)
    firm = FirmWeek.objects.filter(draft=None, quantity__gt=0).values("item_location")
    fences = TimeFence.objects.filter(frozen_days__gt=0)
    held = (
        Q()
        if fences.filter(item=None).exists()
        else Q(item_location__in=firm) | Q(item_location__item__in=fences.values("item"))
    )
    lines = Lines(Book.WORK)
    new = lines.read(lines.is_open, Q(pk__gt=last_id) & held)
    matched = {line.id for one in pairings for line in one.theirs}
    for line in not_renumbered([line for line in new if line.id not in matched], gone):
        order = WorkOrder.objects.get(pk=line.id)
        order.lost_quantity = order.scrapped_quantity
        schedule_use_up(order, order.open_quantity)
        order.save()
    imported_losses_give_back()


def kanban_cards_move(book: str, pairings: list[Pairing]) -> None:
    """Or a card would ask for its container again, once our order is closed."""
    cards, theirs = KanbanCard.objects.all(), {our.id: one.theirs[-1].id for one in pairings for our in one.ours}
    for card, ours in cards.values_list("pk", "work_order" if book == Book.WORK else "proposal__order_line"):
        if ours in theirs and book == Book.WORK:
            cards.filter(pk=card).update(work_order=theirs[ours])
        elif ours in theirs and not Proposal.objects.filter(order_line=theirs[ours]).exists():
            Proposal.objects.filter(order_line=ours).update(order_line=theirs[ours])
