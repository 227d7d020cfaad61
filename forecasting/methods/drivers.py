"""Multiple regression of demand on time and on drivers such as price or promotions."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats
from forecasting.methods.estimates import Estimate

#: Months beyond the number of coefficients that a fit needs.
SPARE_MONTHS = 3


@dataclass(frozen=True)
class Regression:
    estimate: Estimate
    #: The intercept, the slope a month, and then units of demand for one unit of each driver.
    coefficients: Floats


def fill_driver(values: Floats) -> Floats:
    """A value holds until the next one. A driver with a single value throughout is an event: zero between its rows."""
    given = np.isfinite(values)
    if len(np.unique(values[given])) < 2:
        return np.nan_to_num(values)
    return values[np.maximum.accumulate(np.where(given, np.arange(len(values)), given.argmax()))]


def regress(series: Floats, drivers: Floats) -> Regression | None:
    """Fit one series. `drivers` is (drivers, months + horizon). `None` when the history cannot show their effect."""
    months = len(series)
    if months < len(drivers) + 2 + SPARE_MONTHS:
        return None
    varied = np.ptp(drivers[:, :months], axis=1) > 0
    if not varied.any():
        return None
    used = np.r_[True, True, varied]
    design = np.vstack([np.ones(drivers.shape[1]), np.arange(1.0, drivers.shape[1] + 1), drivers])[used].T
    size = np.abs(design[:months]).max(axis=0)
    past, future = design[:months] / size, design[months:] / size
    inverse = np.linalg.pinv(past, rcond=1e-9)
    fitted, influence = inverse @ series, future @ inverse
    noise = ((series - past @ fitted) ** 2).sum() / (months - np.linalg.matrix_rank(past))
    variance = noise * (1 + (influence**2).sum(axis=1))
    total = noise * (np.arange(1, len(future) + 1) + (np.cumsum(influence, axis=0) ** 2).sum(axis=1))
    coefficients = np.zeros(len(used))
    coefficients[used] = fitted / size
    return Regression(Estimate(np.maximum(future @ fitted, 0)[None], variance[None], total[None]), coefficients)
