"""The capability report: what the readings say, what was left out of them, and the verdict on both."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from common.methods.arrays import Floats
from common.methods.wording import counted
from quality.methods.capability import CAPABLE, Capability, Fit, capability, freedom
from quality.methods.distributions import FEWEST_TO_FIT, NAMES, Fitted, Origin, normality
from quality.methods.performance import (
    CAPABLE_SHARE,
    Counted,
    chosen_fit,
    counted_capability,
    fits_badly,
    percentile_fit,
    too_many_outside,
)
from quality.methods.readings import show
from quality.methods.shewhart import BINOMIAL, LANEY, Process, Samples, dispersion, estimate, summarise, total
from quality.models import Characteristic, Gauge, Study
from quality.models.characteristics import ADVISED_SUBGROUPS
from quality.models.subgroups import DOUBTED
from quality.selectors.gauges import doubted
from quality.selectors.points import Point, judge, latest_points
from quality.selectors.stability import unstable

RECENT_SUBGROUPS = 50
#: Rates that vary this many times as much as chance allows call for one of Laney's charts.
OVERDISPERSED = 1.5
#: Worst first.
HEADLINES = {
    "not_capable": "Not capable",
    "unstable": "Unstable",
    "too_few_readings": "Too few readings",
    "": "No verdict",
    "capable": "Capable",
}


@dataclass
class Report:
    """`points` are the subgroups that count. Measurements have a `capability`, and counts have `counts`."""

    characteristic: Characteristic
    points: list[Point]
    left_out: list[Point]
    readings: Floats
    rate: float
    capability: Capability | None = None
    counts: Counted | None = None
    fitted: Fitted | None = None
    warnings: list[str] = field(default_factory=list)
    #: It signals more than chance explains.
    unstable: bool = False
    #: One of `HEADLINES`, and why.
    state: str = ""
    reason: str = ""

    @property
    def everything(self) -> list[Point]:
        return sorted([*self.points, *self.left_out], key=lambda point: (point.taken_at, point.id))

    @cached_property
    def outside(self) -> int:
        return sum(len(point.outside) for point in self.points)

    @property
    def outside_left_out(self) -> int:
        return sum(len(point.outside) for point in self.left_out)

    @property
    def omission(self) -> str:
        if not self.left_out:
            return ""
        return (
            f"Left out of the indices: {counted(len(self.left_out), 'subgroup')}, with "
            f"{counted(self.outside_left_out, 'value')} out of specification."
        )

    @cached_property
    def measured(self) -> float:
        """Readings taken, or units inspected, with those of the subgroups that are left out."""
        return sum(point.size for point in self.everything)

    @cached_property
    def found(self) -> float:
        """Readings out of specification, or defectives or defects, among all that was measured."""
        if self.counts:
            return sum(point.readings[0] for point in self.everything)
        return self.outside + self.outside_left_out

    @property
    def observed_ppm(self) -> float | None:
        """Leaving a subgroup out does not unmake its parts."""
        return 1e6 * self.found / self.measured if self.counts or self.characteristic.specification else None

    @property
    def enough(self) -> bool:
        return bool(self.counts) or len(self.readings) >= FEWEST_TO_FIT

    @property
    def distribution(self) -> str:
        if self.counts:
            return "binomial" if self.characteristic.chart in BINOMIAL else "poisson"
        asked = self.characteristic.distribution
        return self.fitted.name if self.fitted else asked if asked in NAMES else "normal"

    @property
    def distribution_name(self) -> str:
        return NAMES.get(self.distribution, self.distribution)

    @property
    def ppk(self) -> float | None:
        if self.counts:
            return self.counts.equivalent
        return self.capability.overall.actual.value if self.capability and self.capability.overall.actual else None

    @property
    def signals(self) -> int:
        return sum(bool(point.signals) for point in self.points)

    @property
    def stable_words(self) -> str:
        if not self.signals:
            return "It is stable"
        skewed = f" of a {self.distribution_name} process" * bool(self.fitted and self.fitted.name != "normal")
        return (
            f"It is stable: a signal on {self.signals:,} of {len(self.points):,} subgroups is within the chance "
            f"variation{skewed}"
        )

    @cached_property
    def normality_p(self) -> float | None:
        return None if self.counts else normality(self.readings)

    @property
    def instability(self) -> str:
        return (
            f"The process is unstable, with a signal on {self.signals:,} of {len(self.points):,} subgroups. "
            "These figures describe the past and do not predict what it will make."
        )

    @property
    def further_warnings(self) -> list[str]:
        """Those that the verdict does not give already."""
        said = self.reason, self.instability * (self.state == "unstable")
        return [warning for warning in self.warnings if warning not in said]

    @property
    def headline(self) -> str:
        return HEADLINES[self.state]

    @property
    def verdict(self) -> str:
        """In the words that the API has always had."""
        if self.state == "not_capable" and self.capability and not self.found and (self.ppk or 0) >= 1:
            return "Marginal"
        return {"unstable": "Capable if stable", "": ""}.get(self.state, self.headline)


def effective_limits(characteristic: Characteristic) -> tuple[float | None, float | None, Origin]:
    """A limit at a natural bound cannot be crossed, and gets no index. Skewed distributions begin at the bound."""
    lsl, usl = characteristic.lsl, characteristic.usl
    low, high = characteristic.lower_bound, characteristic.upper_bound
    if low is None and high is None and characteristic.distribution not in ("", "auto", "normal"):
        low = 0.0
    origin = Origin(high, -1) if low is None and high is not None else Origin(low or 0.0)
    if low is not None and high is not None and lsl is not None and lsl > low and (usl is None or usl >= high):
        origin = Origin(high, -1)
    return (
        None if lsl is not None and low is not None and lsl <= low else lsl,
        None if usl is not None and high is not None and usl >= high else usl,
        origin,
    )


def _measurements(report: Report, process: Process, samples: Samples) -> str:
    """Work out the indices. What comes back is why they cannot be trusted, if so."""
    characteristic, readings = report.characteristic, report.readings
    lsl, usl, origin = effective_limits(characteristic)
    result = capability(
        readings, process.sigma, freedom(characteristic.chart, samples), lsl, usl, characteristic.target
    )
    report.capability = result
    if not process.sigma:
        report.warnings.append("No variation shows within subgroups. The gauge may be too coarse.")
    if not result.overall.sigma:
        return "Every reading is the same. Use a finer gauge."
    try:
        fitted = report.fitted = chosen_fit(characteristic.distribution, readings, origin, lsl, usl)
        if fitted.name != "normal":
            overall = percentile_fit(fitted, readings, lsl, usl)
            report.capability = replace(result, within=replace(overall, sigma=process.sigma), overall=overall, cpm=None)
    except ValueError as error:
        report.fitted = None
        report.capability = replace(result, within=Fit(process.sigma), overall=Fit(result.overall.sigma), cpm=None)
        name = NAMES.get(characteristic.distribution, "skewed")
        return f"No {name} distribution can be fitted to the readings: {error}."
    if fitted.name != "normal" and not characteristic.distribution and result.overall.actual:
        report.warnings.append(
            f"The readings are far from normal, so a {report.distribution_name} distribution is fitted. Taken as "
            f"normal, they would show a Ppk of {result.overall.actual.value:.2f}."
        )
    if lsl is None and usl is None:
        return "There is no specification, so there are no indices."
    if report.enough and fits_badly(fitted, readings):
        return f"The readings are far from {report.distribution_name}, so the indices and expected ppm may mislead."
    return ""


def _judge_measurements(report: Report, process: Process, samples: Samples) -> None:
    if doubt := _measurements(report, process, samples):
        report.warnings.append(doubt)
    if not report.enough:
        doubt = f"A verdict takes {FEWEST_TO_FIT} readings, and there are {len(report.readings)}."
        doubt += " No index from so few is sound."
        report.warnings.append(doubt)
    report.unstable = unstable(report.characteristic, report.points, samples, report.fitted)
    ppk, faults = report.ppk, []
    if report.enough and ppk is not None and ppk < CAPABLE:
        faults.append(f"Ppk is {np.floor(ppk * 100) / 100 if ppk > 1.32 else ppk:.2f}, below {CAPABLE}.")
    # What an import has doubted may be a slip of the finger, and condemns nothing until it is settled.
    unsettled = [point for point in report.left_out if point.excluded.startswith(DOUBTED)]
    left_out = report.outside_left_out - sum(len(point.outside) for point in unsettled)
    if too_many_outside(found := report.outside + left_out, measured := int(report.measured)):
        where = f", {left_out:,} of them in excluded subgroups" * bool(left_out)
        faults.append(f"Out of specification: {found:,} of {measured:,} readings{where}.")
    if faults:
        report.state, report.reason = "not_capable", " ".join(faults)
    elif report.enough and unsettled:
        report.reason = f"Correct or confirm the doubted readings of {counted(len(unsettled), 'subgroup')} first."
    elif report.enough and ppk is not None and (upset := _upset(report)):
        report.state, report.reason = "unstable", upset
    else:
        report.state = "too_few_readings" if not report.enough else "" if doubt else "capable"
        report.reason = doubt or f"Ppk is at least {CAPABLE}. {report.stable_words}."


def _rate(chart: str, rate: float) -> str:
    return f"{show(100 * rate, 3)}%" if chart in BINOMIAL else show(rate, 3)


def _judge_counts(report: Report, process: Process, samples: Samples) -> None:
    chart, usl = report.characteristic.chart, report.characteristic.usl
    inspected = float(len(samples.sizes) if chart == "c" else samples.sizes.sum())
    rates = replace(samples, values=report.readings / samples.sizes)
    spread = 1.0 if chart == "c" else dispersion(process, rates)
    if spread > OVERDISPERSED and chart not in LANEY and len(report.points) >= ADVISED_SUBGROUPS:
        report.warnings.append(
            f"The subgroups vary {spread:.1f} times as much as chance allows. If they are large, use Laney's chart."
        )
    counts = report.counts = counted_capability(
        float(report.readings.sum()), inspected, binomial=chart in BINOMIAL, dispersion=spread if chart in LANEY else 1
    )
    report.unstable = unstable(report.characteristic, report.points, samples, None)
    if chart == "c":
        report.measured = len(report.everything)
    most = usl if usl is None or chart != "np" else usl / float(samples.sizes.mean())
    most = CAPABLE_SHARE / 2 if most is None and chart in BINOMIAL else most
    allowed = (
        f"the {_rate(chart, most or 0)} that {'is allowed' if usl is not None else f'a Ppk of {CAPABLE} stands for'}"
    )
    rate = max(counts.rate.value, report.found / report.measured)
    if most is not None and rate > most:
        whole = ", with the excluded subgroups," * (rate > counts.rate.value)
        report.state, report.reason = "not_capable", f"The rate of {_rate(chart, rate)}{whole} is above {allowed}."
    elif most is None:
        report.reason = "Give the most that is allowed as the upper specification."
    elif upset := _upset(report):
        report.state, report.reason = "unstable", upset
    elif counts.rate.high > most:
        report.reason = f"Too little was inspected to show that the rate is below {allowed}."
    else:
        report.state, report.reason = "capable", f"The rate is surely below {allowed}. {report.stable_words}."


def _upset(report: Report) -> str:
    if report.unstable:
        signals = counted(report.signals, "subgroup")
        return (
            f"A signal is on {signals}, and chance does not explain it. The figures do not predict what it will make."
        )
    if report.outside_left_out:
        return f"The subgroups that are left out have {counted(report.outside_left_out, 'value')} out of specification."
    return ""


def _cautions(report: Report) -> list[str]:
    characteristic, points, found = report.characteristic, report.points, []
    if report.unstable:
        found.append(report.instability)
    if report.left_out:
        found.append(report.omission)
    if len(points) < ADVISED_SUBGROUPS:
        found.append(f"{ADVISED_SUBGROUPS} subgroups or more are advised; this report has {len(points)}.")
    today = characteristic.lsl, characteristic.usl
    if earlier := sum((point.specification.lsl, point.specification.usl) != today for point in points):
        found.append(
            f"An earlier specification held for {counted(earlier, 'subgroup')}. What was observed is judged by the "
            f"limits of its day, and the indices by today's, {characteristic.specification or 'none'}."
        )
    own, subgroups = {point.id for point in points}, characteristic.subgroups.order_by()
    gauges = Gauge.objects.filter(pk__in=subgroups.values("gauge_id")).prefetch_related("calibrations")
    if in_doubt := len(own.intersection(subgroups.filter(doubted(gauges)).values_list("pk", flat=True))):
        found.append(
            f"A gauge that was overdue, or has failed a calibration, measured {counted(in_doubt, 'subgroup')}."
        )
    return found


def capability_report(characteristic: Characteristic, study: Study | None) -> Report | None:
    """From a study's own subgroups or, without one, from the latest."""
    chart = characteristic.chart
    if study is None:
        everything = latest_points(characteristic, RECENT_SUBGROUPS)
    else:
        everything = judge(characteristic, study, study.subgroups.filter(phase="study"))
    points = [point for point in everything if not point.excluded]
    samples = Samples.of(chart, [tuple(vars(summarise(chart, p.readings, p.size)).values()) for p in points])
    process = estimate(chart, total(chart, samples))
    if process is None:
        return None
    readings = np.array([x for point in points for x in point.readings], dtype=float)
    report = Report(characteristic, points, [p for p in everything if p.excluded], readings, process.center)
    (_judge_measurements if characteristic.variable else _judge_counts)(report, process, samples)
    report.warnings[:0] = _cautions(report)
    return report


def reported_study(characteristic: Characteristic) -> Study:
    """The newest study with enough data for an estimate."""
    studies = list(characteristic.studies.all())
    return next((study for study in studies if study.process), studies[0])
