"""The pictures, for pages and PDFs alike: control charts, capability, causes and sampling plans."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from common.documents.charts import Chart, Series
from quality.methods.distributions import plotting_positions
from quality.methods.sampling import Plan, chance_to_accept, quality_at
from quality.models import Characteristic
from quality.selectors.capability import Report
from quality.selectors.points import Plotted, Point
from quality.selectors.splits import Stream

#: What the location chart and the spread chart plot.
STATISTICS = {
    "xbar_r": ("Mean", "Range"),
    "xbar_s": ("Mean", "Standard deviation"),
    "median_r": ("Median", "Range"),
    "individuals": ("Reading", "Moving range"),
    "p": ("Fraction defective", ""),
    "np": ("Defectives", ""),
    "c": ("Defects", ""),
    "u": ("Defects per unit", ""),
    "laney_p": ("Fraction defective", ""),
    "laney_u": ("Defects per unit", ""),
}
GAP = Plotted(math.nan)


def _control(
    characteristic: Characteristic,
    name: str,
    points: Sequence[Point],
    plotted: Sequence[Plotted | None],
    marked: Sequence[bool],
    height: int,
    extra: Sequence[Series] = (),
) -> Chart:
    lines = [line or GAP for line in plotted]
    links = [f"/quality/subgroups/{point.id}/" for point in points]

    def only(flags: Sequence[Any]) -> list[float | None]:
        return [line.value if flag else None for line, flag in zip(lines, flags, strict=True)]

    series = [
        Series(name, only([not point.excluded for point in points]), markers=True, links=links),
        Series("Upper limit", [line.ucl for line in lines], "step", "bad", dashed=True),
        Series("Centre", [line.center for line in lines], "step", "muted"),
        Series("Lower limit", [line.lcl for line in lines], "step", "bad", dashed=True),
        *extra,
    ]
    if any(marked):
        series.append(Series("Signal", only(marked), "points", "bad", links=links))
    if any(excluded := [bool(p.excluded and line) for p, line in zip(points, plotted, strict=True)]):
        series.append(Series("Excluded", only(excluded), "points", "muted", links=links))
    unit = f", {characteristic.unit}" if characteristic.unit and characteristic.variable else ""
    description = f"{name} of {characteristic} over {len(points)} subgroups, {sum(marked)} with a signal"
    return Chart(description, [p.label for p in points], series, name + unit, from_zero=False, height=height)


def shewhart_charts(characteristic: Characteristic, points: Sequence[Point]) -> list[Chart]:
    if not points:
        return []
    location, spread = STATISTICS[characteristic.chart]
    # A specification is for single readings, so it is never drawn against means.
    limits = {
        "Lower specification": [point.specification.lsl for point in points],
        "Upper specification": [point.specification.usl for point in points],
    }
    shown = limits.items() if characteristic.chart == "individuals" or not characteristic.variable else ()
    extra = [Series(name, line, "step", "warn") for name, line in shown if set(line) != {None}]
    marked = [bool(point.signals.keys() - {"spread"}) for point in points]
    charts = [_control(characteristic, location, points, [p.location for p in points], marked, 270, extra)]
    if spread:
        marked = ["spread" in point.signals for point in points]
        charts.append(_control(characteristic, spread, points, [p.spread for p in points], marked, 200))
    return charts


def drift_charts(characteristic: Characteristic, points: Sequence[Point]) -> list[Chart]:
    lines = [point.ewma for point in points]
    if not any(lines):
        return []
    beyond = [bool(e and e.lcl is not None and e.ucl is not None and not e.lcl <= e.value <= e.ucl) for e in lines]
    limit = characteristic.cusum_limit
    high, low = np.array([(point.cusum_high, point.cusum_low) for point in points], dtype=float).T
    passed = np.where(high > limit, high, np.where(low > limit, -low, np.nan))
    sums = [
        Series("Sum upward", high, markers=True),
        Series("Sum downward", -low, colour="accent", markers=True),
        Series("Upper limit", [limit] * len(points), colour="bad", dashed=True),
        Series("Lower limit", [-limit] * len(points), colour="bad", dashed=True),
        Series("Signal", passed, "points", "bad"),
    ]
    labels = [point.label for point in points]
    return [
        _control(characteristic, "EWMA", points, lines, beyond, 250),
        Chart(f"Cumulative sums of {characteristic}", labels, sums, "CUSUM, standard errors", height=250),
    ]


def histogram(characteristic: Characteristic, report: Report) -> Chart | None:
    readings, result = report.readings, report.capability
    if result is None or not result.overall.sigma or np.ptp(readings) < 1e-12 * np.abs(readings).max():
        return None
    # Bins a whole number of gauge steps wide, or rounded readings would make a comb.
    wanted = np.ptp(readings) / min(max(math.sqrt(len(readings)), 6), 30)
    step = max(float(np.diff(np.unique(readings)).min()), wanted / 1000)
    width = step * max(round(wanted / step), 1)
    edges = readings.min() - step / 2 + width * np.arange((np.ptp(readings) + step / 2) // width + 2)
    counts = np.histogram(readings, edges)[0]
    outline = np.column_stack([0 * counts, counts, counts, 0 * counts]).ravel()
    corners = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]]).ravel()
    series = [Series("Readings", outline, "band", low=0 * outline, x=corners)]
    top = float(counts.max())
    if (fitted := report.fitted) and fitted.name != "normal":
        x = np.linspace(fitted.quantile(0.001), fitted.quantile(0.9995), 160)
        curve = np.minimum(len(readings) * width * fitted.density(x), 2 * top)
        series.append(Series(f"Fitted {report.distribution_name}", curve, colour="accent", x=x))
        top = max(top, float(curve.max()))
    for name, sigma, dashed in ("within", result.within.sigma, False), ("overall", result.overall.sigma, True):
        if sigma and report.distribution == "normal":
            z = np.linspace(-4, 4, 81)
            curve = len(readings) * width * np.exp(-(z**2) / 2) / (sigma * math.sqrt(2 * math.pi))
            series.append(
                Series(
                    f"Normal, {name}",
                    curve,
                    colour="accent" if dashed else "primary",
                    dashed=dashed,
                    x=result.mean + sigma * z,
                )
            )
            top = max(top, float(curve.max()))
    for name, at in ("Lower specification", characteristic.lsl), ("Upper specification", characteristic.usl):
        if at is not None:
            series.append(Series(name, [0, top * 1.05], colour="bad", x=[at, at]))
    if characteristic.target is not None:
        series.append(Series("Target", [0, top * 1.05], colour="good", dashed=True, x=[characteristic.target] * 2))
    description = f"Histogram of {len(readings):,} readings against the specification"
    return Chart(description, [], series, "Readings", characteristic.unit, height=260)


def probability_plot(report: Report) -> Chart | None:
    """The readings lie along the line as far as the distribution fits them."""
    if report.fitted is None or len(report.readings) < 3:
        return None
    readings, count = np.sort(report.readings), len(report.readings)
    # Of a long record, both tails whole and the middle thinned.
    shown = np.unique(np.r_[0 : min(count, 20), max(count - 20, 0) : count, np.linspace(0, count - 1, 150).astype(int)])
    expected = report.fitted.quantile(plotting_positions(count)[shown])
    series = [
        Series("Readings", readings[shown], markers=True, x=expected),
        Series("A perfect fit", expected[[0, -1]], colour="accent", dashed=True, x=expected[[0, -1]]),
    ]
    name = report.distribution_name
    description = f"Probability plot of {count:,} readings against a {name} distribution"
    return Chart(description, [], series, "Measured", f"Expected, if {name}", from_zero=False, height=260)


def split_chart(characteristic: Characteristic, streams: Sequence[Stream]) -> Chart:
    """Each stream as a line of its own, inside the limits that they share."""
    points = sorted((point for stream in streams for point in stream.points), key=lambda p: (p.taken_at, p.id))
    place, name = {point.id: at for at, point in enumerate(points, 1)}, STATISTICS[characteristic.chart][0]
    series = [
        Series(
            stream.name or "Not given",
            [point.location.value for point in stream.points],
            colour=colour,
            markers=True,
            x=[place[point.id] for point in stream.points],
            links=[f"/quality/subgroups/{point.id}/" for point in stream.points],
        )
        for colour, stream in enumerate(streams)
    ]
    series += [
        Series(label, [getattr(point.location, side) for point in points], "step", "bad", True, x=list(place.values()))
        for label, side in [("Upper limit", "ucl"), ("Lower limit", "lcl")]
    ]
    return Chart(
        f"{name} of {characteristic}, split", [], series, name, "Subgroups in order", from_zero=False, height=320
    )


def operating_curve(plans: Mapping[str, Plan], marks: Sequence[tuple[float, float]] = ()) -> Chart:
    """`marks` are the (share defective, chance of acceptance) that a plan was designed to meet."""
    shares = np.linspace(0, max(quality_at(plan, 0.01) for plan in plans.values()), 80)
    series = [
        Series(
            name,
            100 * chance_to_accept(plan, shares),
            colour="accent" if at else "primary",
            dashed=bool(at),
            x=100 * shares,
        )
        for at, (name, plan) in enumerate(plans.items())
    ]
    if marks:
        series.append(Series("Asked for", [100 * y for _, y in marks], "points", "warn", x=[100 * x for x, _ in marks]))
    return Chart(
        "The chance that a lot is accepted", [], series, "Lots accepted, %", "Defective in the lot, %", height=260
    )


def pareto_chart(causes: Sequence[dict[str, Any]]) -> Chart:
    everything = sum(cause["alerts"] for cause in causes)
    series = [
        Series("Share of alerts", [round(100 * cause["alerts"] / everything, 1) for cause in causes], "bar"),
        Series("Running share", [round(100 * c["cumulative_share"], 1) for c in causes], colour="warn", markers=True),
    ]
    labels = [cause["label"] for cause in causes]
    return Chart("Causes of closed alerts, commonest first", labels, series, "% of alerts", height=250)
