"""Subgroups as judged points. Signals are worked out on reading, from the few subgroups that they depend on."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from django.db.models import QuerySet

from common.methods.arrays import Bools, Floats
from common.selectors.bulk import raw_rows
from quality.methods import drift
from quality.methods.readings import show
from quality.methods.rules import apply_rules, explain
from quality.methods.shewhart import RATES, Limits, Samples, location_limits, spread_limits
from quality.methods.specifications import Specification
from quality.models import Characteristic, Study, Subgroup

SUMMARY = ("size", "value", "spread", "mean")
#: How many earlier subgroups the run rules need, and how many EWMA and CUSUM are given.
RULE_MEMORY, DRIFT_MEMORY = 15, 2000
#: Below this expected count per subgroup, counts are too skewed for zones and runs.
FEWEST_EXPECTED = 5


@dataclass(slots=True)
class Plotted:
    value: float
    center: float | None = None
    lcl: float | None = None
    ucl: float | None = None


@dataclass(slots=True)
class Point:
    id: int
    label: str
    taken_at: datetime
    phase: str
    excluded: str
    lot: str
    readings: list[float]
    size: float
    study: int
    location: Plotted
    #: That of its day.
    specification: Specification
    work_order: str
    machine: str
    operator: str
    spread: Plotted | None = None
    ewma: Plotted | None = None
    cusum_high: float | None = None
    cusum_low: float | None = None
    #: Each broken rule, and whether on the high side.
    signals: dict[str, bool] = field(default_factory=dict)
    outside: list[float] = field(default_factory=list)

    @property
    def explanations(self) -> list[str]:
        return [explain(rule, high) for rule, high in self.signals.items()]


def findings(study: Study, point: Point) -> list[str]:
    """What calls for an alert, in words."""
    words = [f"{show(x, 12)} is outside the specification, {point.specification}." for x in point.outside]
    return words + (point.explanations if study.can_judge else [])


def specifications(characteristic: Characteristic) -> Callable[[datetime], Specification]:
    """The limits that held at any moment."""
    past = list(characteristic.past_specifications.all())
    ends, limits = [one.valid_until for one in past], [*(one.limits for one in past), characteristic.limits]
    return lambda moment: limits[bisect_right(ends, moment)]


def samples_of(chart: str, subgroups: QuerySet[Subgroup]) -> Samples:
    return Samples.of(chart, raw_rows(subgroups.values_list(*SUMMARY)))


def before(subgroups: QuerySet[Subgroup], taken_at: datetime, pk: int) -> QuerySet[Subgroup]:
    """Those that come before the given one, nearest first."""
    return subgroups.filter(taken_at__lte=taken_at).exclude(taken_at=taken_at, pk__gte=pk).reverse()


def _plot(values: Floats, limits: Limits, count: int) -> list[Plotted | None]:
    table = np.column_stack([values, limits.center, limits.lower, limits.upper])[len(values) - count :]
    return [Plotted(*row) if row[0] == row[0] else None for row in table.tolist()]


def judge(
    characteristic: Characteristic, study: Study, subgroups: QuerySet[Subgroup], *, with_drift: bool = False
) -> list[Point]:
    """Judge an unbroken stretch of one study's subgroups, given in either order; returned oldest first."""
    chart, alarm, process = characteristic.chart, characteristic.drift_alarm, study.process
    names = ("pk", "label", "taken_at", "phase", "excluded", "lot", "readings", *SUMMARY)
    rows = sorted(subgroups.values_list(*names, "work_order", "machine", "operator"), key=lambda row: (row[2], row[0]))
    on = specifications(characteristic)
    points = [Point(*row[:8], study.number, Plotted(row[8]), on(row[2]), *row[11:]) for row in rows]  # type: ignore[call-arg]
    for point in points:
        checked = point.readings if characteristic.variable else [point.location.value]
        point.outside = [x for x in checked if not point.specification.allows(x)]
    if not points or process is None:
        return points
    everyone = Samples.of(chart, [row[7:11] for row in rows])
    lines = _plot(everyone.values, location_limits(chart, process, everyone.sizes), len(points))
    for point, line in zip(points, lines, strict=True):
        point.location = line or point.location

    with_drift = characteristic.variable and (with_drift or alarm != "none")
    earlier = before(study.subgroups.filter(excluded=""), points[0].taken_at, points[0].id)
    past = raw_rows(earlier.values_list(*SUMMARY)[: DRIFT_MEMORY if with_drift else RULE_MEMORY])[::-1]
    kept = [point for point in points if not point.excluded]
    samples = Samples.of(chart, past + [row[7:11] for row in rows if not row[4]])
    limits = location_limits(chart, process, samples.sizes)
    found = apply_rules(samples.values, limits, characteristic.rules)
    if characteristic.variable:
        spread = spread_limits(chart, process, samples.sizes)
        found["spread"] = spread.beyond(samples.spreads)
        for point, line in zip(kept, _plot(samples.spreads, spread, len(kept)), strict=True):
            point.spread = line
        if len(kept) < len(points):
            drawn = _plot(everyone.spreads, spread_limits(chart, process, everyone.sizes), len(points))
            for point, line in zip(points, drawn, strict=True):
                point.spread = line if point.excluded else point.spread
    else:
        enough = limits.center * (samples.sizes if chart in RATES else 1) >= FEWEST_EXPECTED
        found |= {rule: (up & enough, down & enough) for rule, (up, down) in found.items() if rule != "beyond_limits"}
    if with_drift:
        found |= _add_drift(characteristic, kept, samples.values, limits)
    for rule, sides in found.items():
        for is_high, flags in zip((True, False), sides, strict=True):
            for at in np.flatnonzero(flags[len(past) :]):
                kept[at].signals[rule] = is_high
    return points


def _add_drift(
    characteristic: Characteristic, points: Sequence[Point], values: Floats, limits: Limits
) -> dict[str, tuple[Bools, Bools]]:
    """Give the points, which are the last of `values`, their EWMA and CUSUM; return the chosen alarm's signals."""
    average, band = drift.ewma(values, limits, characteristic.ewma_weight, characteristic.ewma_width)
    up, down = drift.cusum(values, limits, characteristic.cusum_slack)
    start = len(values) - len(points)
    for at, (point, line) in enumerate(zip(points, _plot(average, band, len(points)), strict=True), start):
        point.ewma, point.cusum_high, point.cusum_low = line, float(up[at]), float(down[at])
    alarms = {
        "ewma": band.beyond(average, characteristic.ewma_width),
        "cusum": (up > characteristic.cusum_limit, down > characteristic.cusum_limit),
    }
    return {name: flags for name, flags in alarms.items() if name == characteristic.drift_alarm}


def point_of(subgroup: Subgroup) -> Point:
    return judge(subgroup.characteristic, subgroup.study, Subgroup.objects.filter(pk=subgroup.pk))[0]


def latest_points(characteristic: Characteristic, count: int, skip: int = 0, with_drift: bool = False) -> list[Point]:
    """The last `count` points but `skip`, oldest first, each against the limits of its own study."""
    points: list[Point] = []
    for study in characteristic.studies.all():
        if skip < study.subgroup_count and len(points) < count:
            stretch = study.subgroups.reverse()[skip : skip + count - len(points)]
            points = judge(characteristic, study, stretch, with_drift=with_drift) + points
        skip = max(skip - study.subgroup_count, 0)
    return points
