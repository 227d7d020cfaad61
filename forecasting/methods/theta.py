"""The Theta method: a smoothed level that drifts along part of the history's trend line."""

import numpy as np

from common.methods.arrays import Floats
from forecasting.methods.estimates import Estimate, fit_line, likelihood_weights, smoothing_estimate

ALPHAS = np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0])[:, None]
#: Below one, so that the weights stay spread over the constants that fit nearly as well.
SHARPNESS = 0.3


def theta(series: Floats, horizon: int, drift_share: float = 0.5) -> Estimate:
    """Smooth with every constant in `ALPHAS` and weight them by likelihood. Needs two months."""
    months = series.shape[1]
    drift = drift_share * fit_line(series, np.ones(months))[1]
    by_month = np.ascontiguousarray((series - drift[:, None] * np.arange(months)).T)
    level = np.tile(by_month[0], (len(ALPHAS), 1))
    squares = np.zeros_like(level)
    for month in range(1, months):
        error = by_month[month] - level
        # Until there are 1 / alpha months, their plain average is the better start.
        level += np.maximum(ALPHAS, 1 / (month + 1)) * error
        squares += error**2
    weights = likelihood_weights(-SHARPNESS * months / 2 * np.log(squares + 1e-18))
    mean = (weights * level).sum(axis=0)[:, None] + drift[:, None] * np.arange(months, months + horizon)
    carried = np.where(np.arange(horizon) > 0, (weights * ALPHAS).sum(axis=0)[:, None], 1)
    return smoothing_estimate(mean, np.sqrt((weights * squares).sum(axis=0) / (months - 1)), carried)
