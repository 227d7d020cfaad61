"""What can be certified of a lot, by all that is known today, and what its customer must be told."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils import timezone

from common.methods.amounts import exact
from common.methods.wording import dated
from common.models import AuditEntry, User
from inventory.models import Hold, Lot
from inventory.selectors.held_parts import held_part_words, held_parts
from quality.models import Disposition, Inspection
from quality.selectors.access import visible
from quality.selectors.changes import Change
from quality.selectors.inspections import visible_inspections
from quality.selectors.results import Result, lot_results


@dataclass(frozen=True)
class Certificate:
    lot: Lot
    results: list[Result]
    inspections: list[Inspection]
    #: Why the lot cannot be certified to conform.
    objections: list[str]
    notes: list[str]

    @property
    def has_evidence(self) -> bool:
        return bool(self.inspections) or any(result.subgroups for result in self.results)

    @property
    def changes(self) -> list[Change]:
        return [change for result in self.results for change in result.changes]

    def _named(self, outcome: str) -> str:
        return ", ".join(dict.fromkeys(one.characteristic.code for one in self.results if one.outcome == outcome))

    @property
    def statement(self) -> str:
        if self.objections:
            return f"This lot is not certified to conform. {' '.join(self.objections)}"
        untested, unlimited = self._named("Not tested"), self._named("For information")
        words = f"This lot conforms in all that was tested. Not tested: {untested}." if untested else ""
        words = words or "This lot conforms to its specification."
        words += f" No limit is set for {unlimited}." * bool(unlimited)
        return words + " Readings or limits were changed afterwards, as listed." * bool(self.changes)


def _objections(lot: Lot, results: list[Result], inspections: list[Inspection]) -> Iterator[str]:
    for one in results:
        if one.outside:
            found = "values out of specification" if one.characteristic.variable else f"too many: {one.found}"
            yield f"{one.characteristic} has {found}."
    for one in results:
        yield from (f"The readings of {one.characteristic} are in doubt. {words}" for words in one.doubts)
    if not inspections and {one.outcome for one in results if one.subgroups} == {"For information"}:
        yield "Nothing that was tested has a specification."
    if any(not one.accepted for one in {one.hold.receipt_id: one for one in inspections}.values()):
        yield "A delivery of it failed its inspection."
    if lot.hold_reason and not lot.held_for_id:
        yield f"It is on hold: {lot.hold_reason.rstrip('.')}."
    parts = held_parts([lot.pk]).get(lot.pk, [])
    yield from (f"It was made from {held_part_words(part)}." for part in parts)
    if lot.held_for_id and not parts:
        yield "It is on hold."
    if lot.holds.filter(status=Hold.Status.HELD, ready_on__isnull=False).exists():
        yield "Some of it awaits inspection."
    if lot.expires_on and lot.expired_by(timezone.localdate()):
        yield f"It expired on {dated(lot.expires_on)}."


def _notes(lot: Lot, results: list[Result], inspections: list[Inspection]) -> Iterator[str]:
    used = Disposition.objects.filter(kind=Disposition.Kind.USE_AS_IS, nonconformance__inspection__in=inspections)
    for one in used.select_related("nonconformance", "user"):
        by = f" by {one.user}" if one.user else ""
        yield (
            f"Concession: {exact(one.quantity)} that did not pass ({one.nonconformance}) released for use as is{by} "
            f"on {dated(timezone.localdate(one.at))}. {one.note}"
        )
    for result in results:
        for words in sorted({one.doubt for one in result.subgroups if one.pk in result.repeated}):
            yield f"{result.characteristic} was measured again, since its first readings are in doubt. {words}"
    for part in lot.cleared_of.select_related("item"):
        yield f"An inspector has released it, though it was made from {held_part_words(part)}."
    redated = AuditEntry.objects.filter(action="lot.redate", subject_type=lot._meta.label_lower, subject_id=lot.pk)
    yield from redated.order_by("pk").values_list("summary", flat=True)


def certificate_of(lot: Lot, user: User | None) -> Certificate:
    """A person sees the results of their own locations, but cannot certify past what was found at another."""
    results = lot_results(lot)
    inspections = list(visible_inspections(None).filter(hold__held_lot=lot).order_by("pk"))
    shown = set(visible(lot.item.characteristics.all(), user, "").values_list("pk", flat=True))
    own = [one for one in results if one.characteristic.pk in shown]
    inspected = list(visible_inspections(user).filter(hold__held_lot=lot).order_by("pk"))
    objections = list(dict.fromkeys(_objections(lot, own, inspected)))
    if not objections and any(_objections(lot, results, inspections)):
        objections = ["What was found at another location does not allow it."]
    return Certificate(lot, own, inspected, objections, list(_notes(lot, own, inspected)))
