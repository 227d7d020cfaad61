"""Forecasts scored against demand. An error is demand less forecast; NaN months are left out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, ratio

#: A row is biased when its tracking signal is beyond this and its mean error is this many standard errors from zero.
TRACKING_LIMIT, BIAS_DEVIATIONS = 4.0, 3.0
#: A bias under this share of the forecast is not worth a person's time.
LEAST_BIAS = 0.2
#: A month is a surprise when it is this many error deviations from its forecast.
SURPRISE_DEVIATIONS = 4.0
REASONS = np.array(["", "outlier", "surprise", "under", "over", "override"], object)


@dataclass(frozen=True)
class Scores:
    """One figure a row, and NaN where there is nothing to score."""

    months: Floats
    mad: Floats
    mse: Floats
    #: The mean of |error| / demand, over the months with demand.
    mape: Floats
    #: Total |error| over total demand.
    mapd: Floats
    #: Total forecast over total demand, less one: positive means too high.
    bias: Floats
    #: Total error over MAD: positive means too low.
    tracking_signal: Floats


def score(demand: Floats, forecast: Floats) -> Scores:
    scored = np.isfinite(demand - forecast)
    error, demand = np.where(scored, demand - forecast, 0), np.where(scored, demand, 0)
    months, size, total = scored.sum(axis=1).astype(float), np.abs(error), demand.sum(axis=1)
    mad = ratio(size.sum(axis=1), months, np.nan)
    return Scores(
        months=months,
        mad=mad,
        mse=ratio((error**2).sum(axis=1), months, np.nan),
        mape=ratio(ratio(size, demand).sum(axis=1), (demand > 0).sum(axis=1).astype(float), np.nan),
        mapd=ratio(size.sum(axis=1), total, np.nan),
        bias=ratio(-error.sum(axis=1), total, np.nan),
        tracking_signal=ratio(error.sum(axis=1), mad),
    )


def override_gain(demand: Floats, statistical: Floats, overrides: Floats) -> Floats:
    """The units of error that overrides saved; negative where they added error, NaN where none was scored."""
    gain = np.abs(demand - statistical) - np.abs(demand - overrides)
    return np.where(np.isfinite(gain).any(axis=1), np.nansum(gain, axis=1), np.nan)


def exceptions(
    demand: Floats, final: Floats, gain: Floats, pulled_in: Floats, sigma: Floats
) -> tuple[NDArray[np.object_], Floats]:
    """Why each row needs a person, or "", and the units at stake. The reason with the most at stake is given.

    `pulled_in` is the units that outlier cleaning took from the last three months.
    """
    scores, error = score(demand, final), demand - final
    total, months = np.nansum(error, axis=1), np.maximum(scores.months, 1)
    scatter = np.sqrt(np.maximum(np.nan_to_num(scores.mse) - (total / months) ** 2, 0))
    # A run of errors has already widened `sigma`. A slow mover's still counts in full: quiet spells are ordinary.
    slow = sigma * months > np.nansum(final, axis=1)
    noise = np.maximum(scatter, np.where(slow, sigma, sigma / 2)) * np.sqrt(months)
    biased = (np.abs(scores.tracking_signal) > TRACKING_LIMIT) & (np.abs(total) > BIAS_DEVIATIONS * noise)
    biased &= np.abs(total) > LEAST_BIAS * np.abs(np.nansum(final, axis=1))
    last = np.nan_to_num(np.abs(error[:, -1]))
    # The last month has already widened `sigma`, so it is judged by the errors before it where there are some.
    earlier = score(demand[:, :-1], final[:, :-1])
    usual = np.where((earlier.months >= 4) & ~slow, np.maximum(np.sqrt(earlier.mse), sigma / 2), sigma)
    harm = -np.nan_to_num(gain)
    stakes = np.array(
        [
            np.zeros(len(total)),
            pulled_in,
            last * (last > SURPRISE_DEVIATIONS * np.maximum(usual, 1)) * (pulled_in == 0),
            total * (biased & (total > 0)),
            -total * (biased & (total < 0)),
            harm * (harm > 2 * sigma),
        ]
    )
    # A harmful override is the cause of the errors that come with it.
    stakes[1:-1, stakes[-1] > stakes[:-1].max(axis=0) / 2] = 0
    return REASONS[stakes.argmax(axis=0)], stakes.max(axis=0)
