"""The six usual pictures of a gauge study."""

import math

import numpy as np

from common.documents.charts import Chart, Series
from common.methods.arrays import Floats
from quality.methods.constants import d2, d3
from quality.methods.gauges import Crossed
from quality.selectors.gauges import GaugeResult

HEIGHT = 220


def _by_operator(name: str, table: Crossed, values: Floats, center: float, reach: float, floor: float) -> Chart:
    """`values` has a line for each part and a column for each operator."""
    owner = np.repeat(np.arange(len(table.operators)), len(table.parts))
    series = [
        Series(operator, np.where(owner == at, values.T.ravel(), np.nan), colour=at, markers=True)
        for at, operator in enumerate(table.operators)
    ]
    series += [
        Series("Upper limit", [center + reach] * len(owner), colour="bad", dashed=True),
        Series("Centre", [center] * len(owner), colour="muted"),
        Series("Lower limit", [max(center - reach, floor)] * len(owner), colour="bad", dashed=True),
    ]
    labels = table.parts * len(table.operators)
    return Chart(f"{name} of each part, by operator", labels, series, name, "Part", from_zero=False, height=HEIGHT)


def _spread(what: str, names: list[str], values: Floats) -> Chart:
    series = [
        Series("Lowest to highest", values.max(axis=1), "band", low=values.min(axis=1)),
        Series("Mean", values.mean(axis=1), markers=True),
    ]
    return Chart(f"Readings by {what.lower()}", names, series, "Reading", what, from_zero=False, height=HEIGHT)


def gauge_charts(result: GaugeResult) -> list[Chart]:
    if (table := result.table) is None:
        return []
    values, shares = table.values, result.shares
    parts, operators, trials = values.shape
    ranges, means = np.ptp(values, axis=2), values.mean(axis=2)
    sigma = float(ranges.mean()) / d2(trials)
    bars = [
        Series("Of the variance", [share.of_variance for share in shares], "bar", 0),
        Series("Of the study variation", [share.of_study for share in shares], "bar", 1),
        *[Series("Of the tolerance", [share.of_tolerance for share in shares], "bar", 2)] * bool(result.tolerance),
    ]
    lines = [Series(name, means[:, at], colour=at, markers=True) for at, name in enumerate(table.operators)]
    return [
        Chart("Components of variation", [share.name for share in shares], bars, "%", height=HEIGHT),
        _spread("Part", table.parts, values.reshape(parts, -1)),
        _by_operator("Range", table, ranges, float(ranges.mean()), 3 * d3(trials) * sigma, 0),
        _spread("Operator", table.operators, values.transpose(1, 0, 2).reshape(operators, -1)),
        _by_operator("Mean", table, means, float(means.mean()), 3 * sigma / math.sqrt(trials), -math.inf),
        Chart("Interaction of part and operator", table.parts, lines, "Mean", "Part", from_zero=False, height=HEIGHT),
    ]
