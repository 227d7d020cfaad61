"""A study's points, put to the tests of `methods.stability`."""

from collections.abc import Sequence

import numpy as np

from common.methods.arrays import Bools, Floats, ratio
from quality.methods import stability
from quality.methods.capability import freedom
from quality.methods.distributions import Fitted
from quality.methods.rules import apply_rules
from quality.methods.shewhart import LANEY, Limits, Samples, location_limits, process_of, spread_limits, summarise
from quality.models import Characteristic
from quality.selectors.points import Plotted, Point

#: What a moving range is worth in degrees of freedom, and as many as make no difference.
MOVING_FREEDOM, KNOWN = 0.6, 1e6


def samples_from(chart: str, points: Sequence[Point], readings: Floats) -> Samples:
    """`readings` are those of all the points in turn."""
    parts = np.split(readings, np.cumsum([len(point.readings) for point in points])[:-1])
    summaries = (summarise(chart, part.tolist(), point.size) for part, point in zip(parts, points, strict=True))
    return Samples.of(chart, [tuple(vars(one).values()) for one in summaries])


def _limits(lines: Sequence[Plotted | None]) -> Limits:
    """As they were drawn. A count's limits may be cut, and then the wider side is the whole one."""
    rows = [(line.center, line.lcl, line.ucl) if line else (None,) * 3 for line in lines]
    center, lower, upper = np.array(rows, dtype=float).T
    return Limits(center, np.maximum(upper - center, center - lower) / 3, lower, upper)


def _measured(
    characteristic: Characteristic, samples: Samples, location: Limits, spread: Limits, signalled: Bools
) -> bool:
    moving, degrees = characteristic.chart == "individuals", freedom(characteristic.chart, samples)
    z = ratio(samples.values - location.center, location.error)
    # Neighbouring moving ranges share a reading, so every other one is taken.
    scores = stability.spread_scores(samples.spreads, spread)[slice(1, None, 2) if moving else slice(None)]
    scores = scores[np.isfinite(scores)]
    rate = stability.false_alarm_rate(characteristic.rules)
    rate += stability.MOVING_RANGE_ALARMS if moving else stability.RANGE_ALARMS
    return (
        stability.stands_out(z[np.isfinite(z)], degrees, stability.LEVEL_RISK)
        or (len(scores) > 0 and stability.stands_out(scores, KNOWN, stability.SPREAD_RISK, low_too=False))
        or stability.too_many_signals(signalled, rate * len(signalled))
    )


def _counted(characteristic: Characteristic, samples: Samples, location: Limits, signalled: Bools) -> bool:
    means = ratio(location.center, location.error) ** 2
    degrees = MOVING_FREEDOM * max(len(means) - 1, 1) if characteristic.chart in LANEY else KNOWN
    z = ratio(samples.values - location.center, location.error)
    expected = stability.false_alarm_rate(characteristic.rules) * len(means) + stability.count_alarms(means)
    shifted = stability.stands_out(z, degrees, stability.LEVEL_RISK, count=float(means.mean()))
    return shifted or stability.too_many_signals(signalled, expected)


def unstable(characteristic: Characteristic, points: Sequence[Point], samples: Samples, fitted: Fitted | None) -> bool:
    """The chart signals, and chance does not explain it. Skewed readings are judged as normal scores of their fit."""
    chart, signalled = characteristic.chart, np.array([bool(point.signals) for point in points])
    if not signalled.any():
        return False
    location, spread = _limits([point.location for point in points]), _limits([point.spread for point in points])
    if fitted and fitted.name != "normal":
        samples = samples_from(chart, points, fitted.scores(np.concatenate([point.readings for point in points])))
        process = process_of(chart, samples)
        assert process
        location, spread = location_limits(chart, process, samples.sizes), spread_limits(chart, process, samples.sizes)
        found = [*apply_rules(samples.values, location, characteristic.rules).values(), spread.beyond(samples.spreads)]
        signalled = np.any([side for sides in found for side in sides], axis=0)
    if (location.error == 0).any():
        # Limits without width leave nothing to chance.
        return True
    if characteristic.variable:
        return _measured(characteristic, samples, location, spread, signalled)
    return _counted(characteristic, samples, location, signalled)
