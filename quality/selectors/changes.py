"""What was left out of the data or changed in it, for reports and certificates alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from quality.methods.readings import show
from quality.methods.shewhart import BINOMIAL, summarise
from quality.methods.specifications import Specification
from quality.models import Characteristic, Correction, Subgroup
from quality.selectors.capability import Report
from quality.selectors.points import Point, specifications


@dataclass(frozen=True)
class Change:
    characteristic: Characteristic
    #: Limits change for many subgroups at once, and have none.
    subgroup_id: int | None
    label: str
    what: str
    readings: str
    #: How many values were out of specification before it.
    outside: int
    why: str
    who: str
    when: datetime | None


def listed(characteristic: Characteristic, readings: Sequence[float], size: float) -> str:
    if characteristic.variable:
        return "; ".join(map(show, readings))
    found = "defective" if characteristic.chart in BINOMIAL else "defect" + "s" * (readings[0] != 1)
    return f"{show(readings[0])} {found}" + f" in {show(size)}" * (characteristic.chart != "c")


def _outside(characteristic: Characteristic, limits: Specification, readings: Sequence[float], size: float) -> int:
    values = readings if characteristic.variable else [summarise(characteristic.chart, readings, size).value]
    return sum(not limits.allows(x) for x in values)


def exclusions(characteristic: Characteristic, points: Sequence[Point]) -> Iterator[Change]:
    stored = Subgroup.objects.select_related("excluded_by").in_bulk([point.id for point in points])
    for point in points:
        one, readings = stored[point.id], listed(characteristic, point.readings, point.size)
        who = one.excluded_name or str(one.excluded_by or "Not recorded")
        yield Change(
            characteristic,
            one.pk,
            one.label,
            "Excluded",
            readings,
            len(point.outside),
            one.excluded,
            who,
            one.excluded_at,
        )


def alterations(characteristic: Characteristic, subgroups: Sequence[Subgroup] | Sequence[Point]) -> Iterator[Change]:
    """The corrections of these subgroups, and the changes of limits that judged them anew."""
    own, on = {one.id for one in subgroups}, specifications(characteristic)
    corrections = Correction.objects.filter(subgroup__characteristic=characteristic).order_by("pk")
    for fix in corrections.select_related("user", "subgroup"):
        if fix.subgroup_id in own:
            was, now = (fix.old_readings, fix.old_size), (fix.new_readings, fix.new_size)
            words = f"{listed(characteristic, *was)} → {listed(characteristic, *now)}"
            outside, who = _outside(characteristic, on(fix.subgroup.taken_at), *was), str(fix.user or "Not recorded")
            yield Change(
                characteristic,
                fix.subgroup_id,
                fix.subgroup.label,
                "Corrected",
                words,
                outside,
                fix.reason,
                who,
                fix.at,
            )
    for anew in characteristic.rejudgements.select_related("user"):
        if judged := [one for one in subgroups if anew.concerns(one.id, one.taken_at)]:
            old = Specification(anew.old_lsl, anew.old_usl)
            outside = sum(_outside(characteristic, old, one.readings, one.size) for one in judged)
            label = judged[0].label + f" to {judged[-1].label}" * (len(judged) > 1)
            who = str(anew.user or "Not recorded")
            yield Change(characteristic, None, label, "Limits changed", str(anew), outside, anew.reason, who, anew.at)


def changes(report: Report) -> list[Change]:
    return [*exclusions(report.characteristic, report.left_out), *alterations(report.characteristic, report.everything)]
