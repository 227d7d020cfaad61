"""Whether a whole study is stable. A long enough one signals by chance, so its signals are weighed together."""

import math
from functools import cache

import numpy as np
from scipy.special import pdtrc, stdtrit, xlogy

from common.methods.arrays import Bools, Floats, ratio
from quality.methods.rules import apply_rules
from quality.methods.shewhart import Limits

#: How often each test may call a stable process unstable. Together that is about one study in twenty.
LEVEL_RISK, SPREAD_RISK, SIGNALS_RISK = 0.03, 0.01, 0.01
#: The share of stable ranges, or of moving ranges, beyond their limits; s does a little better.
RANGE_ALARMS, MOVING_RANGE_ALARMS = 0.005, 0.009
SIMULATED = 50_000


def episodes(signalled: Bools) -> int:
    """Signals on neighbouring subgroups are one event."""
    return int((np.diff(signalled.astype(int), prepend=0) > 0).sum())


@cache
def false_alarm_rate(rule_set: str) -> float:
    """Episodes for each point of a stable normal process."""
    values, ones = np.random.default_rng(0).standard_normal(SIMULATED), np.ones(SIMULATED)
    found = apply_rules(values, Limits(0 * ones, ones, -3 * ones, 3 * ones), rule_set)
    return episodes(np.any([side for sides in found.values() for side in sides], axis=0)) / SIMULATED


def too_many_signals(signalled: Bools, expected: float) -> bool:
    found = episodes(signalled)
    return found > 0 and float(pdtrc(found - 1, expected)) < SIGNALS_RISK


def stands_out(z: Floats, degrees: float, risk: float, *, low_too: bool = True, count: float = 0) -> bool:
    """Whether the whole, or any stretch of 1, 2, 4... points, lies further from the rest than chance would put it.

    `z` is in standard errors, of a sigma that is worth `degrees` of freedom. For counts, whose upper tail is long,
    `count` is the mean of a Poisson count that is as skewed as one point.
    """
    total, sums = len(z), np.concatenate([[0], np.cumsum(z - z.mean())])
    spans = [2**power for power in range(max(total - 1, 0).bit_length())]
    distances = [(total, np.array([z.sum() / math.sqrt(total)]))]
    distances += [(span, (sums[span:] - sums[:-span]) / math.sqrt(span * (1 - span / total))) for span in spans]
    if low_too and not count and total > 1:
        # A shift that lasts shows best where it begins.
        before = np.arange(1, total)
        distances.append((1, sums[1:-1] / np.sqrt(before * (1 - before / total))))
    # Stretches that overlap by more than half say nearly the same, and count once.
    tests = 1 + sum(min(total, 2 * total / span) for span in spans)
    reach = float(stdtrit(degrees, 1 - risk / tests / (1 + low_too)))
    for span, found in distances:
        highest = _unskewed(float(found.max()), count * span) if count else found.max()
        if highest > reach or (low_too and -found.min() > reach):
            return True
    return False


def _unskewed(z: float, mean: float) -> float:
    """The root of the Poisson deviance of a count that is `z` standard errors above its mean."""
    excess = max(z, 0) / math.sqrt(mean)
    return math.sqrt(max(2 * mean * (float(xlogy(1 + excess, 1 + excess)) - excess), 0))


def spread_scores(spreads: Floats, limits: Limits) -> Floats:
    """Ranges or s as nearly normal scores, by Wilson and Hilferty's cube root of a variance."""
    variation = ratio(limits.error, limits.center)
    return ratio(ratio(spreads, limits.center) ** (2 / 3) - 1 + variation**2 / 9, 2 * variation / 3)


def count_alarms(means: Floats) -> float:
    """How many of these Poisson counts are expected above their upper limits."""
    return float(pdtrc(np.floor(means + 3 * np.sqrt(means)), means).sum())
