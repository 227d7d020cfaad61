"""Models that fit a level or a line to a window of months."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, ratio
from forecasting.methods.estimates import YEAR, Estimate, fit_line, flat, smoothing_estimate


@dataclass(frozen=True)
class Line:
    """A weighted least-squares fit: the level at the last month, the slope, and the residuals' deviation."""

    level: Floats
    slope: Floats
    sigma: Floats


def fit(series: Floats, weights: Floats, *, trend: bool) -> Line:
    """Fit the last `len(weights)` months. Sigma allows for the degrees of freedom that the fit used."""
    months, weights = len(weights), weights / weights.sum()
    both = np.vstack([series[:, -months:], np.eye(months)])
    level, slope = fit_line(both, weights) if trend else (both @ weights, np.zeros(len(both)))
    squares = (both - level[:, None] - slope[:, None] * np.arange(1 - months, 1)) ** 2 @ weights
    # The identity's rows are unit shocks: their squared residuals add up to what noise of variance one leaves.
    left = squares[-months:].sum()
    return Line(level[:-months], slope[:-months], np.sqrt(squares[:-months] / (left if left > 1e-9 else 1)))


def window_model(series: Floats, horizon: int, weights: Floats, *, trend: bool = False) -> Estimate:
    """Extend the fitted line. The forecast is a weighted sum of noisy months, which gives its own error exactly."""
    line, unit = fit(series, weights, trend=trend), fit(np.eye(len(weights)), weights, trend=trend)
    ahead, noise = np.arange(1, horizon + 1), line.sigma[:, None] ** 2
    influence = unit.level[:, None] + unit.slope[:, None] * ahead
    return Estimate(
        line.level[:, None] + line.slope[:, None] * ahead,
        noise * (1 + (influence**2).sum(axis=0)),
        noise * (ahead + (np.cumsum(influence, axis=1) ** 2).sum(axis=0)),
    )


def naive(series: Floats, horizon: int) -> Estimate:
    """The last month again, with the errors of a random walk."""
    sigma = np.sqrt((np.diff(series[:, -2 * YEAR :], axis=1) ** 2).mean(axis=1))
    return smoothing_estimate(flat(series[:, -1], horizon), sigma, np.ones(horizon))


def decomposition(series: Floats, horizon: int, period: int = YEAR, passes: int = 4) -> Estimate:
    """A least-squares trend line times each month's ratio of demand to that line. Needs more than one period.

    A season tilts the first line, so later passes fit it to demand less the seasonal swing.
    """
    months, adjusted = series.shape[1], series
    member = (np.arange(months)[:, None] % period == np.arange(period)).astype(float)
    for _ in range(passes):
        fitted_to = adjusted
        level, slope = fit_line(fitted_to, np.ones(months))
        trend = np.maximum(level[:, None] + slope[:, None] * np.arange(1 - months, 1), 0)
        indices = ratio(series @ member, trend @ member, 1.0)
        residuals = series - trend * (indices @ member.T)
        adjusted = trend + residuals
    line = window_model(fitted_to, horizon, np.ones(months), trend=True)
    noise = (residuals**2).sum(axis=1) / max(months - period - 1, 1) * (1 + period / months)
    widen = ratio(noise, fit(fitted_to, np.ones(months), trend=True).sigma ** 2)[:, None]
    mean = line.mean * indices[:, np.arange(months, months + horizon) % period]
    return Estimate(mean, line.variance * widen, line.cumulative_variance * widen)
