"""`auto`: take out the season, then combine three models, or treat the row as a slow mover."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Bools, Floats, ratio
from forecasting.methods.estimates import YEAR, Estimate, discounts, fit_line, level_estimate
from forecasting.methods.intermittent import has_ended, is_sparse, slow_mover
from forecasting.methods.seasons import Seasons, find_seasons
from forecasting.methods.structural import SIZE_FADE, structural
from forecasting.methods.theta import theta

#: Fewer months than this are only averaged.
SHORTEST = 4
#: A row is called new until it has this many months, and dead after this many without demand.
NEW, DEAD = 6, 18
TREND_MONTHS, LAUNCH_MONTHS = 36, 4
THETA_SHARE, STRUCTURAL_SHARE, AVERAGE_SHARE = 0.5, 0.4, 0.1
THETA_DRIFT, AVERAGE_DRIFT = 0.4, 0.5
#: Logarithms are taken of demand plus this share of its mean, so that a zero month is no catastrophe.
OFFSET = 0.2
#: The coefficient of variation that is assumed until history shows its own.
ASSUMED_VARIATION = 0.3


@dataclass(frozen=True)
class Reading:
    """What a batch of series looks like."""

    seasons: Seasons
    #: The series with the season taken out.
    adjusted: Floats
    slow: Bools
    pattern: NDArray[np.object_]


def since_launch(history: Floats) -> Floats:
    """Drop the zeros before a first sale when every month since has sold: those months were before its launch."""
    selling = history > 0
    launched = np.maximum.accumulate(selling, axis=1)
    unbroken = (selling == launched).all(axis=1) & (selling.sum(axis=1) >= LAUNCH_MONTHS)
    return np.where(unbroken[:, None] & ~launched, np.nan, history)


def _adjusted(series: Floats, indices: Floats) -> Floats:
    """Divide by the indices. A month far out of season says little of the level, so it leans on the year around it."""
    adjusted = series / indices
    rows = np.flatnonzero(indices.min(axis=1) < 0.3)
    if len(rows):
        at = np.arange(series.shape[1])
        nearby = 0.7 ** np.abs(at[:, None] - at)
        usual, own = (series[rows] @ nearby) / (indices[rows] @ nearby), np.minimum(indices[rows] / 0.3, 1)
        adjusted[rows] = own * adjusted[rows] + (1 - own) * usual
    return adjusted


def read(series: Floats) -> Reading:
    months, sparse = series.shape[1], is_sparse(series)
    seasons = find_seasons(series, sparse)
    adjusted = _adjusted(series, seasons.at(0, months))
    dead = series[:, -DEAD:].max(axis=1) <= 0
    # Zeros that come every off-season, or that ended a year ago, do not make a slow mover.
    slow = dead | (sparse & (seasons.trust == 0) & (series[:, -YEAR:].min(axis=1) <= 0))
    recent = adjusted[:, -TREND_MONTHS:]
    span = recent.shape[1]
    level, slope = fit_line(recent, np.ones(span))
    scatter = (recent - level[:, None] - slope[:, None] * np.arange(1 - span, 1)).std(axis=1)
    trending = np.abs(slope) > np.maximum(3 * scatter * np.sqrt(12 / span**3), 0.1 * recent.mean(axis=1) / YEAR)
    seasonal = (seasons.trust > 0.65) & (np.ptp(seasons.indices, axis=1) > 0.15)
    names = np.array(["new", "dead", "intermittent", "seasonal", "trending", "steady"], object)
    tests = [np.full(len(series), months < NEW), dead, slow, seasonal, trending, np.ones(len(series), bool)]
    return Reading(seasons, adjusted, slow, names[np.argmax(tests, axis=0)])


def _few_months(series: Floats, horizon: int) -> Estimate:
    months, mean = series.shape[1], series.mean(axis=1)
    noise = series.var(axis=1) + (np.minimum(mean, mean**2) + (ASSUMED_VARIATION * mean) ** 2) / months
    return level_estimate(mean, noise, noise / months, horizon)


def _unstretch(shifted: Floats) -> Floats:
    """Logarithms magnify dips and flatten spikes. This is how much the true variance exceeds what they imply."""
    at, say = np.arange(shifted.shape[1]), discounts(shifted.shape[1] - 1, SIZE_FADE)
    nearby = 0.8 ** np.abs(at[:, None] - at)
    level = shifted @ (nearby / nearby.sum(axis=0))
    steps = (np.diff(shifted, axis=1) / level[:, 1:]) ** 2 @ say
    return np.clip(ratio(steps, np.diff(np.log(shifted), axis=1) ** 2 @ say, 1.0), 0.4, 1.5)[:, None]


def _combined(adjusted: Floats, indices: Floats, trust: Floats) -> Estimate:
    months, horizon = adjusted.shape[1], indices.shape[1]
    ahead, offset = np.arange(1, horizon + 1), OFFSET * adjusted.mean(axis=1, keepdims=True)
    logged = structural(np.log(adjusted + offset), horizon)
    # Growth compounds in logarithms; past a doubling of the best month it goes on in a straight line.
    ceiling = np.log(2 * adjusted.max(axis=1, keepdims=True) + offset)
    grown = np.exp(np.minimum(logged.mean, ceiling)) * (1 + np.maximum(logged.mean - ceiling, 0)) - offset
    year, slope = adjusted[:, -YEAR:], fit_line(adjusted, np.ones(months))[1]
    average = year.mean(axis=1)[:, None] + AVERAGE_DRIFT * slope[:, None] * (ahead + (year.shape[1] - 1) / 2)
    parts = np.maximum([theta(adjusted, horizon, THETA_DRIFT).mean, grown, average], 0)
    mean = THETA_SHARE * parts[0] + STRUCTURAL_SHARE * parts[1] + AVERAGE_SHARE * parts[2]

    # Indices fitted to the history flatter its errors, and bring errors of their own to the months ahead.
    fitted = np.minimum((YEAR - 1) * trust[:, None] / months, 0.6)
    widen = (1 + fitted) / (1 - fitted * (2 - trust[:, None])).clip(0.3) * (1 + 1 / months)
    widen *= _unstretch(adjusted + offset)
    scale = (mean + offset) * indices
    mean_scale = np.cumsum(scale, axis=1) / ahead
    unevenness = np.maximum(np.cumsum(scale**2, axis=1) - ahead * mean_scale**2, 0)
    total = logged.cumulative_variance * mean_scale**2 + logged.variance[:, :1] * unevenness
    variance = widen * logged.variance * scale**2 + (parts * indices).var(axis=0)
    total = widen * total + np.cumsum(parts * indices, axis=2).var(axis=0)
    return Estimate(mean * indices, variance, np.maximum.accumulate(total, axis=1))


def auto(series: Floats, reading: Reading, horizon: int) -> tuple[Estimate, NDArray[np.object_]]:
    """The estimate, and the name of what made each row."""
    rows, months = series.shape
    if months < SHORTEST:
        return _few_months(series, horizon), np.full(rows, "average", object)
    ended = (reading.pattern == "dead") & has_ended(series)
    slow, regular = reading.slow & ~ended, ~reading.slow
    estimate = Estimate(*np.zeros((3, rows, horizon)))
    if slow.any():
        estimate.put(slow, slow_mover(series[slow], horizon))
    if regular.any():
        indices, trust = reading.seasons.at(months, horizon), reading.seasons.trust
        estimate.put(regular, _combined(reading.adjusted[regular], indices[regular], trust[regular]))
    used = np.array(["combination", "seasonal_combination", "slow_mover", "ended"], object)
    return estimate, used[np.select([slow, ended], [2, 3], reading.seasons.trust > 0)]
