"""Demand as a wandering level, a steady drift and a passing swell, averaged over how large each might be.

Every candidate is a Kalman filter. Its gains depend on its parameters and not on the data, so they are worked out
once, and filtering a batch is a few array operations a month.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from common.methods.arrays import Floats
from forecasting.methods.estimates import Estimate, likelihood_weights

#: Variances, as multiples of the swell's: the level's step each month, and the drift before any data.
WANDER = (0.001, 0.005, 0.02, 0.08, 0.3, 1.5, 10.0)
DRIFT = (0.0, 0.001, 0.01)
#: The share of a swell that is still there a month later.
PERSISTENCE = (0.0, 0.5, 0.85)
#: An error's say in the choice of candidate falls by this factor for each month of age.
FADE = 0.98
#: The same for the size of the errors, which changes faster than their kind.
SIZE_FADE = 0.94

_wander, _drift, _persistence = np.array(list(product(WANDER, DRIFT, PERSISTENCE))).T


@dataclass(frozen=True)
class _Filters:
    #: (months - 1, state, candidates); the state is level, drift, swell.
    gains: Floats
    #: The variance of each one-month error, in units of the swell's: (months - 1, candidates).
    spread: Floats
    #: The same for each month ahead and for the total up to it: (candidates, horizon).
    variance: Floats
    cumulative_variance: Floats


@lru_cache(maxsize=256)
def _filters(months: int, horizon: int) -> _Filters:
    size = len(_wander)
    # A fourth state adds up the months ahead.
    move, shock, state = np.zeros((3, size, 4, 4))
    move[:, 0, 0] = move[:, 0, 1] = move[:, 1, 1] = move[:, 3, 3] = 1
    move[:, 2, 2] = _persistence
    shock[:, 0, 0], shock[:, 2, 2] = _wander, 1 - _persistence**2
    # The first month shows level plus swell exactly, and nothing of how they divide.
    state[:, 0, 0] = state[:, 2, 2] = 1
    state[:, 0, 2] = state[:, 2, 0] = -1
    state[:, 1, 1] = _drift * np.sqrt(1 + _wander)
    seen = np.array([1.0, 0, 1, 0])
    gains, spread = np.zeros((months - 1, 3, size)), np.zeros((months - 1, size))
    for month in range(months - 1):
        state = move @ state @ move.mT + shock
        shared = state @ seen
        spread[month] = shared @ seen
        gain = shared / spread[month][:, None]
        gains[month] = gain.T[:3]
        state = state - gain[:, :, None] * shared[:, None]
    add = np.eye(4) + np.outer([0, 0, 0, 1], seen)
    variance, total = np.zeros((2, size, horizon))
    for month in range(horizon):
        state = add @ (move @ state @ move.mT + shock) @ add.T
        variance[:, month], total[:, month] = state @ seen @ seen, state[:, 3, 3]
    return _Filters(gains, spread, variance, total)


def structural(series: Floats, horizon: int) -> Estimate:
    """The likelihood-weighted mixture of the candidates. Needs two months.

    Its variance holds the noise, the doubt about each candidate's state, and their disagreement.
    """
    rows, months = series.shape
    filters, by_month = _filters(months, horizon), np.ascontiguousarray(series.T)
    level = np.tile(by_month[0], (len(_wander), 1))
    drift, swell, squares, recent, error = np.zeros((5, len(_wander), rows))
    age = np.arange(months - 2.0, -1, -1)
    say, size_say = FADE**age, SIZE_FADE**age
    for month in range(months - 1):
        gain = filters.gains[month][:, :, None]
        level += drift
        swell *= _persistence[:, None]
        np.subtract(by_month[month + 1], level, out=error)
        error -= swell
        level += gain[0] * error
        drift += gain[1] * error
        swell += gain[2] * error
        error *= error
        squares += error * (say[month] / filters.spread[month])[:, None]
        recent += error * (size_say[month] / filters.spread[month])[:, None]
    weights = likelihood_weights(-(say.sum() * np.log(squares + 1e-18) + (say @ np.log(filters.spread))[:, None]) / 2)
    ahead = np.arange(1.0, horizon + 1)
    mean_level, mean_drift = (weights * level).sum(axis=0), (weights * drift).sum(axis=0)
    mean = mean_level[:, None] + mean_drift[:, None] * ahead + (weights * swell).T @ _persistence[:, None] ** ahead
    scale = (weights * recent).T / size_say.sum()
    drift_doubt = (weights * (drift - mean_drift) ** 2).sum(axis=0)[:, None]
    return Estimate(
        mean,
        scale @ filters.variance + drift_doubt * ahead**2,
        scale @ filters.cumulative_variance + drift_doubt * np.cumsum(ahead) ** 2,
    )
