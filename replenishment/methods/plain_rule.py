"""The plain rule that a replay is measured against: exponential smoothing, and one safety factor for all items."""

from collections.abc import Callable

import numpy as np

from common.methods.arrays import Floats
from replenishment.methods.replay import Record

SMOOTHING, FIRST_PERIODS = 0.1, 4


def smoothed(demand: Floats) -> tuple[Floats, Floats]:
    """The forecast and the mean square error as each period begins. `demand` is NaN before a row's first period.

    The forecast starts as the mean of four periods, and errors are averaged until there are ten.
    """
    forecast, error = np.zeros((2, *demand.shape))
    level, square, seen = np.zeros((3, len(demand)))
    for period, sold in enumerate(demand.T):
        forecast[:, period], error[:, period] = level, square
        seen += np.isfinite(sold)
        miss, started = np.nan_to_num(sold - level), seen > FIRST_PERIODS
        square = square + started * np.maximum(1 / np.maximum(seen - FIRST_PERIODS, 1), SMOOTHING) * (miss**2 - square)
        level = level + miss * np.where(started, SMOOTHING, 1 / np.maximum(seen, 1))
    return forecast, error


def at_equal_fill(
    forecast: Floats, error: Floats, cover: Floats, run: Callable[[Floats], Record], fill: float
) -> Record:
    """What `run` makes of the levels n f + z sqrt(n MSE) for n periods of `cover`, with the z that delivers `fill`."""
    mean, sigma = cover[:, None] * forecast, np.sqrt(cover[:, None] * error)
    low, high = -4.0, 28.0
    for _ in range(16):
        record = run(np.maximum(mean + (z := (low + high) / 2) * sigma, 0))
        low, high = (low, z) if record.filled.sum() >= fill * record.demand.sum() else (z, high)
    return run(np.maximum(mean + high * sigma, 0))
