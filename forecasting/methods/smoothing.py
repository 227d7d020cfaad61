"""Exponential smoothing with constants that a planner chooses."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, ratio
from forecasting.methods.estimates import YEAR, Estimate, flat, smoothing_estimate
from forecasting.methods.seasons import LEAST_INDEX


@dataclass(frozen=True)
class State:
    level: Floats
    slope: Floats
    #: The coming month's seasonal ratio or increment.
    season: Floats


def revise(before: State, demand: Floats, alpha: float, beta: float, gamma: float, *, ratios: bool = False) -> State:
    """One month of Holt-Winters smoothing. Zero for `gamma`, and then for `beta`, gives the simpler models."""
    expected = before.level + before.slope
    if ratios:
        # A month that is out of season says nothing of the level.
        adjusted = np.where(before.season > LEAST_INDEX, ratio(demand, before.season), expected)
    else:
        adjusted = demand - before.season
    level = alpha * adjusted + (1 - alpha) * expected
    seen = np.where(level > 0, ratio(demand, level), before.season) if ratios else demand - level
    slope = beta * (level - before.level) + (1 - beta) * before.slope
    return State(level, slope, gamma * seen + (1 - gamma) * before.season)


def _smoothed_sigma(errors: list[Floats], alpha: float) -> Floats:
    """sigma² = alpha e² + (1 - alpha) sigma², started from the mean square of the errors."""
    variance = np.mean(np.square(errors), axis=0)
    for error in errors:
        variance = alpha * error**2 + (1 - alpha) * variance
    return np.sqrt(variance)


def smoothing(
    series: Floats, horizon: int, alpha: float, beta: float = 0, gamma: float | None = None, *, ratios: bool = False
) -> Estimate:
    """Start from the first month, or with a season (`gamma`) from the first year, and revise month by month."""
    months, start = series.shape[1], 1 if gamma is None else YEAR
    level, slope, errors = series[:, :start].mean(axis=1), np.zeros(len(series)), []
    seasons = ratio(series[:, :start], level[:, None], 1.0) if ratios else series[:, :start] - level[:, None]
    for month in range(start, months):
        demand, season = series[:, month], seasons[:, month % start]
        errors.append(demand - ((level + slope) * season if ratios else level + slope + season))
        state = revise(State(level, slope, season), demand, alpha, beta, gamma or 0, ratios=ratios)
        level, slope, seasons[:, month % start] = state.level, state.slope, state.season
    ahead = np.arange(horizon)
    trend, coming = level[:, None] + slope[:, None] * (ahead + 1), seasons[:, (months + ahead) % start]
    carried = np.where(ahead > 0, alpha * (1 + beta * ahead) + (gamma or 0) * (1 - alpha) * (ahead % YEAR == 0), 1)
    return smoothing_estimate(trend * coming if ratios else trend + coming, _smoothed_sigma(errors, alpha), carried)


def adjusted_smoothing(series: Floats, horizon: int, alpha: float, beta: float) -> Estimate:
    """Smooth the level alone, then add its smoothed change. Unlike trend smoothing, the trend never feeds the level."""
    level, trend, errors = series[:, 0], np.zeros(len(series)), []
    for demand in series.T[1:]:
        errors.append(demand - level - trend)
        change = alpha * (demand - level)
        level, trend = level + change, beta * change + (1 - beta) * trend
    ahead = np.arange(horizon)
    mean = flat(level, horizon) + trend[:, None] * (ahead + 1)
    return smoothing_estimate(mean, _smoothed_sigma(errors, alpha), np.where(ahead > 0, alpha * (1 + beta * ahead), 1))
