"""What was measured on an item, or on one lot of it, characteristic by characteristic."""

from dataclasses import dataclass
from statistics import fmean

from django.db.models import Q, QuerySet
from django.utils import timezone

from common.methods.wording import dated
from common.models import User
from inventory.models import Hold, Item, Lot
from inventory.selectors.access import within
from quality.methods.readings import show
from quality.methods.specifications import Specification
from quality.models import Characteristic, Inspection, Subgroup
from quality.selectors.access import visible
from quality.selectors.inspections import visible_inspections
from quality.selectors.points import specifications


def characteristics_of(item: Item, user: User | None) -> QuerySet[Characteristic]:
    found = item.characteristics.filter(active=True).select_related("gauge", "work_center", "item")
    return visible(found.prefetch_related("past_specifications", "studies"), user, "")


@dataclass(frozen=True)
class Result:
    characteristic: Characteristic
    specification: Specification
    subgroups: list[Subgroup]

    @property
    def values(self) -> list[float]:
        """Readings, or what an attribute chart plots."""
        variable = self.characteristic.variable
        return [x for one in self.subgroups for x in (one.readings if variable else [one.value])]

    @property
    def mean(self) -> float:
        return fmean(self.values)

    @property
    def spread(self) -> str:
        """The lowest, the mean and the highest, for people."""
        return " / ".join(show(x, 7) for x in (min(self.values), self.mean, max(self.values))) if self.values else ""

    @property
    def outside(self) -> int:
        return sum(not self.specification.allows(x) for x in self.values)

    @property
    def outcome(self) -> str:
        if not self.subgroups:
            return "Not tested"
        return "Does not conform" if self.outside else "Conforms" if str(self.specification) else "For information"


def lot_results(lot: Lot, user: User | None) -> list[Result]:
    """All its readings, excluded or not, by the limits of their day. A made lot may be named after its work order."""
    own = Q(lot__iexact=lot.code) | Q(lot="", work_order__iexact=lot.code)
    subgroups = list(Subgroup.objects.filter(own, characteristic__item=lot.item).select_related("gauge"))
    found = []
    for characteristic in characteristics_of(lot.item, user):
        on = specifications(characteristic)
        groups: dict[Specification, list[Subgroup]] = {}
        for subgroup in subgroups:
            if subgroup.characteristic_id == characteristic.pk:
                groups.setdefault(on(subgroup.taken_at), []).append(subgroup)
        found += [Result(characteristic, *pair) for pair in (groups or {characteristic.limits: []}).items()]
    return found


def latest_result(characteristic: Characteristic, lot: str = "") -> Result:
    """The latest subgroup, or five single readings, against today's limits: what a customer is asked to approve."""
    subgroups = characteristic.subgroups.filter(Q(lot__iexact=lot) | Q(work_order__iexact=lot) if lot else Q())
    latest = list(subgroups.select_related("gauge").reverse()[: 5 if characteristic.chart == "individuals" else 1])
    return Result(characteristic, characteristic.limits, latest[::-1])


@dataclass(frozen=True)
class Certificate:
    lot: Lot
    results: list[Result]
    inspections: list[Inspection]
    #: Why the lot cannot be certified to conform.
    objections: list[str]

    @property
    def has_evidence(self) -> bool:
        return bool(self.inspections) or any(result.subgroups for result in self.results)

    @property
    def statement(self) -> str:
        if self.objections:
            return f"This lot is not certified to conform. {' '.join(self.objections)}"
        if untested := [result.characteristic.code for result in self.results if not result.subgroups]:
            return f"This lot conforms in all that was tested. Not tested: {', '.join(untested)}."
        return "This lot conforms to its specification."


def certificate_of(lot: Lot, user: User | None) -> Certificate:
    results = lot_results(lot, user)
    inspections = list(visible_inspections(user).filter(hold__held_lot=lot).order_by("pk"))
    objections = [f"{one.characteristic} has values out of specification." for one in results if one.outside]
    objections += sorted({one.gauge_fault for result in results for one in result.subgroups} - {""})
    last = {one.hold.receipt_id: one for one in inspections}
    objections += ["A delivery of it failed its inspection."] * any(not one.accepted for one in last.values())
    if lot.hold_reason:
        objections.append(f"It is on hold: {lot.hold_reason}.")
    if within(lot.holds.filter(status=Hold.Status.HELD, ready_on__isnull=False), user).exists():
        objections.append("Some of it awaits inspection.")
    if lot.expires_on and lot.expired_by(timezone.localdate()):
        objections.append(f"It expired on {dated(lot.expires_on)}.")
    return Certificate(lot, results, inspections, objections)
