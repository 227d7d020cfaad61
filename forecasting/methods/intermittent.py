"""Models for slow movers, whose months are often zero."""

from dataclasses import replace

import numpy as np

from common.methods.arrays import Bools, Floats, ratio
from forecasting.methods.estimates import YEAR, Estimate, discounts, level_estimate

#: A row is sparse when at least this share of its last two years had no demand.
ZERO_SHARE = 0.25
#: The rate is the mean of a quick and a slow discounted average.
FADES = (0.8, 0.9)
#: A few single sales do not rule out lumps: this dispersion is assumed, with the weight of this many sales.
ASSUMED_DISPERSION, ASSUMED_SALES = 1.5, 2
#: Slow movers go obsolete more often than they take off, so the rate eases each month for two years.
SURVIVAL = 0.99
#: A silence that is less likely than this, at the rate at which an item used to sell, means that it has ended.
ENDED_CHANCE = 1e-4


def has_ended(series: Floats) -> Bools:
    sold = series > 0
    silent = sold[:, ::-1].argmax(axis=1)
    share = sold.sum(axis=1) / (series.shape[1] - silent + 2)
    return (1 - share) ** silent < ENDED_CHANCE


def is_sparse(series: Floats) -> Bools:
    return (series[:, -2 * YEAR :] <= 0).mean(axis=1) >= ZERO_SHARE


def dispersion(series: Floats) -> Floats:
    """Variance over mean, from all history: 1 for single units at random, more for lumps."""
    # Half the mean square step is the variance about a moving rate, so a rise or a decline does not count as lumps.
    measured = ratio((np.diff(series, axis=1) ** 2).mean(axis=1) / 2, series.mean(axis=1))
    # The floor is one unit, or less where demand is fractional.
    unit = np.minimum(series.max(axis=1), 1)
    measured = np.maximum(measured, unit)
    trust = ASSUMED_SALES / (ASSUMED_SALES + (series > 0).sum(axis=1))
    return measured + trust * np.maximum(ASSUMED_DISPERSION * unit - measured, 0)


def slow_mover(series: Floats, horizon: int) -> Estimate:
    """A rate that fades but never reaches zero once there was a sale, with negative binomial errors."""
    months = series.shape[1]
    weights = np.mean([discounts(months, fade) for fade in FADES], axis=0)
    rate = series @ weights
    noise = dispersion(series) * rate
    steady = level_estimate(rate, noise, noise * (weights @ weights), horizon)
    return replace(steady, mean=steady.mean * SURVIVAL ** np.minimum(np.arange(1, horizon + 1), 2 * YEAR))


def _from_rate(rate: Floats, series: Floats, alpha: float, horizon: int) -> Estimate:
    noise = dispersion(series) * rate
    return level_estimate(rate, noise, noise * max(alpha / (2 - alpha), 1 / series.shape[1]), horizon)


def _first_size(series: Floats) -> Floats:
    return series[np.arange(len(series)), (series > 0).argmax(axis=1)]


def croston(series: Floats, horizon: int, alpha: float) -> Estimate:
    """Smooth the size of a sale and the months between sales; (1 - alpha / 2) size / interval removes the bias."""
    size, interval, waited = _first_size(series), (series > 0).argmax(axis=1) + 1.0, np.zeros(len(series))
    for demand in series.T:
        waited += 1
        sold = demand > 0
        size += alpha * sold * (demand - size)
        interval += alpha * sold * (waited - interval)
        waited[sold] = 0
    return _from_rate((1 - alpha / 2) * size / interval, series, alpha, horizon)


def tsb(series: Floats, horizon: int, alpha: float, beta: float) -> Estimate:
    """Teunter-Syntetos-Babai: smooth the size at each sale, and the chance of a sale every month."""
    size, chance = _first_size(series), (series > 0).mean(axis=1)
    for demand in series.T:
        sold = demand > 0
        size += alpha * sold * (demand - size)
        chance += beta * (sold - chance)
    return _from_rate(chance * size, series, beta, horizon)
