"""Gauges that need calibrating, and what a gauge study shows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import Q, QuerySet

from common.models import User
from quality.methods.gauges import (
    ADVISED_PARTS,
    WIDTH,
    Anova,
    Components,
    Crossed,
    by_anova,
    by_average_and_range,
    crossed,
)
from quality.models import Gauge, GaugeStudy, Subgroup
from quality.selectors.access import visible

SOON = timedelta(days=14)
#: Per cent of the study variation or of the tolerance.
GOOD, BEARABLE, FEWEST_CATEGORIES = 10, 30, 5


def to_calibrate(gauges: QuerySet[Gauge], today: date) -> QuerySet[Gauge]:
    never = Q(due_on=None, interval_days__isnull=False)
    return gauges.filter(Q(due_on__lte=today + SOON) | Q(failed=True) | never, active=True)


def doubted(gauges: Iterable[Gauge]) -> Q:
    """The subgroups that have a `doubt`."""
    found = ~Q(gauge_fault="")
    for gauge in gauges:
        for one in gauge.doubts():
            found |= Q(gauge=gauge, taken_at__gte=one.since) & (Q(taken_at__lt=one.until) if one.until else Q())
    return found


def in_doubt(gauge: Gauge, user: User | None) -> QuerySet[Subgroup]:
    return visible(gauge.subgroups.filter(doubted([gauge])), user).select_related("characteristic").reverse()


def naming_no_gauge(gauge: Gauge, user: User | None) -> QuerySet[Subgroup]:
    """Of the characteristics that it usually measures. It may have taken them, but no record says so."""
    return visible(Subgroup.objects.filter(characteristic__gauge=gauge, gauge=None), user)


def visible_studies(user: User | None) -> QuerySet[GaugeStudy]:
    return visible(GaugeStudy.objects.select_related("characteristic", "gauge"), user)


@dataclass(frozen=True)
class Share:
    """One source of variation. The rest are per cents."""

    name: str
    deviation: float
    of_variance: float
    of_study: float
    of_tolerance: float | None


@dataclass
class GaugeResult:
    """A study that cannot be worked out has only its `problem`."""

    study: GaugeStudy
    problem: str = ""
    tolerance: float | None = None
    table: Crossed | None = None
    anova: Anova | None = None
    by_range: Components | None = None
    cautions: list[str] = field(default_factory=list)

    def _shares(self, found: Components | None) -> list[Share]:
        if found is None or not found.total:
            return []
        sources = {
            "Gage R&R": found.grr,
            "Repeatability": found.repeatability,
            "Reproducibility": found.reproducibility,
            "Part to part": found.part,
        }
        return [
            Share(name, one, 100 * (one / found.total) ** 2, 100 * one / found.total, self._of_tolerance(one))
            for name, one in sources.items()
        ]

    def _of_tolerance(self, deviation: float) -> float | None:
        return 100 * WIDTH * deviation / self.tolerance if self.tolerance else None

    @property
    def shares(self) -> list[Share]:
        return self._shares(self.anova.components if self.anova else None)

    @property
    def range_shares(self) -> list[Share]:
        return self._shares(self.by_range)

    @property
    def verdict(self) -> str:
        """By the worse of the study variation and the tolerance."""
        if self.anova is None:
            return ""
        found = self.anova.components
        worst = max(found.percent_study, self._of_tolerance(found.grr) or 0)
        if worst > BEARABLE:
            return "not_acceptable"
        return "acceptable" if worst < GOOD and found.ndc >= FEWEST_CATEGORIES else "marginal"

    @property
    def headline(self) -> str:
        return self.verdict.replace("_", " ").capitalize() or "No result"


def gauge_result(study: GaugeStudy) -> GaugeResult:
    readings, measured = sorted(study.readings.all(), key=lambda one: one.trial), study.characteristic
    result = GaugeResult(study, tolerance=study.tolerance)
    if not result.tolerance and measured and measured.usl is not None:
        low = measured.lower_bound if measured.lsl is None else measured.lsl
        result.tolerance = None if low is None else measured.usl - low
    if waiting := sum(one.value is None for one in readings):
        result.problem = f"Still to be taken: {waiting:,} of its {len(readings):,} readings."
        return result
    try:
        table = result.table = crossed((one.part, one.operator, one.value or 0.0) for one in readings)
    except ValueError as error:
        result.problem = str(error)
        return result
    result.anova, result.by_range = by_anova(table.values), by_average_and_range(table.values)
    step = study.gauge and study.gauge.resolution
    for applies, words in [
        (
            len(table.parts) < ADVISED_PARTS,
            f"{ADVISED_PARTS} parts are advised. With {len(table.parts)}, the figures are rough.",
        ),
        (len(table.operators) < 2, "With one operator, reproducibility is not known, and is left out."),
        (
            result.anova.components.ndc < FEWEST_CATEGORIES,
            f"It tells fewer than {FEWEST_CATEGORIES} sizes of part apart.",
        ),
        (not result.anova.pooled, "Operators differ more on some parts than on others. Only the ANOVA sees that."),
        (
            step and result.tolerance and step > result.tolerance / 10,
            "The gauge's step is over a tenth of the tolerance.",
        ),
    ]:
        result.cautions += [words] * bool(applies)
    return result
