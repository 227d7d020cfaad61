"""What a model makes of a batch of series, and helpers over a history matrix.

A history matrix is (rows, months), oldest first, with NaN before a row's first month. Models are given dense
batches: rows that are all of one length.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Bools, Floats, Ints

YEAR = 12
#: Older months are not read.
LONGEST_HISTORY = 120
#: Small enough for a batch's parameter grid to stay in the processor's cache.
BATCH = 400


@dataclass(frozen=True)
class Estimate:
    """Each is (rows, horizon). Column k of `cumulative_variance` is for the total of the first k + 1 months."""

    mean: Floats
    variance: Floats
    cumulative_variance: Floats

    def put(self, rows: Ints | Bools, part: "Estimate") -> None:
        self.mean[rows], self.variance[rows] = part.mean, part.variance
        self.cumulative_variance[rows] = part.cumulative_variance

    def take(self, rows: Ints | Bools) -> "Estimate":
        return Estimate(self.mean[rows], self.variance[rows], self.cumulative_variance[rows])

    def times(self, factors: Floats) -> "Estimate":
        """Each month multiplied by its factor; each step in the variance of the total goes by its square."""
        steps = np.diff(self.cumulative_variance, axis=1, prepend=0) * factors**2
        return Estimate(self.mean * factors, self.variance * factors**2, np.cumsum(steps, axis=1))


def dense_batches(history: Floats) -> Iterator[tuple[Ints, Floats]]:
    """The rows that have history, in batches of one length: their row numbers and their months."""
    lengths = np.isfinite(history[:, -LONGEST_HISTORY:]).sum(axis=1)
    for length in np.unique(lengths[lengths > 0]):
        alike = np.flatnonzero(lengths == length)
        for start in range(0, len(alike), BATCH):
            rows = alike[start : start + BATCH]
            yield rows, history[rows, -length:]


def discounts(months: int, factor: float) -> Floats:
    """Weights that add up to one and fall by `factor` for each month of age."""
    weights = factor ** np.arange(months - 1.0, -1, -1)
    return weights / weights.sum()


def fit_line(series: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Weighted least squares: each row's level at its last month, and its slope a month."""
    weights = weights / weights.sum()
    age = np.arange(1.0 - len(weights), 1)
    centred = age - weights @ age
    slope = series @ (weights * centred) / (weights @ centred**2 or 1.0)
    return series @ weights - slope * (weights @ age), slope


def flat(level: Floats, horizon: int) -> Floats:
    return np.repeat(level[:, None], horizon, axis=1)


def likelihood_weights(log_likelihood: Floats) -> Floats:
    """Turn (candidates, rows) log-likelihoods into weights that add up to one for each row."""
    weights = np.exp(log_likelihood - log_likelihood.max(axis=0))
    return weights / weights.sum(axis=0)


def level_estimate(level: Floats, noise: Floats, doubt: Floats, horizon: int) -> Estimate:
    """A flat forecast. `noise` is one month's variance and `doubt` that of the level, which all months share."""
    ahead = np.arange(1, horizon + 1)
    total = noise[:, None] * ahead + doubt[:, None] * ahead**2
    return Estimate(flat(level, horizon), flat(noise + doubt, horizon), total)


def smoothing_estimate(mean: Floats, sigma: Floats, carried: Floats) -> Estimate:
    """For a model in which a share `carried[j]` of each error is still in demand j months later (carried[0] is 1)."""
    variance = sigma[:, None] ** 2
    return Estimate(mean, variance * np.cumsum(carried**2, -1), variance * np.cumsum(np.cumsum(carried, -1) ** 2, -1))
