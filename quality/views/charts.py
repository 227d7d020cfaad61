"""The pictures: control charts, the capability histogram and the Pareto chart."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from common.documents.charts import Chart, Series
from quality.models import Characteristic
from quality.selectors.points import Plotted, Point
from quality.selectors.reports import Report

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
    limits = {"Lower specification": characteristic.lsl, "Upper specification": characteristic.usl}
    shown = limits.items() if characteristic.chart == "individuals" or not characteristic.variable else ()
    extra = [Series(name, [at] * len(points), colour="warn") for name, at in shown if at is not None]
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
    for name, sigma, dashed in ("within", result.within.sigma, False), ("overall", result.overall.sigma, True):
        if sigma:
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


def pareto_chart(causes: Sequence[dict[str, Any]]) -> Chart:
    everything = sum(cause["alerts"] for cause in causes)
    series = [
        Series("Share of alerts", [round(100 * cause["alerts"] / everything, 1) for cause in causes], "bar"),
        Series("Running share", [round(100 * c["cumulative_share"], 1) for c in causes], colour="warn", markers=True),
    ]
    labels = [cause["label"] for cause in causes]
    return Chart("Causes of closed alerts, commonest first", labels, series, "% of alerts", height=250)
