"""From the statistical forecast to total requirements: overrides, advance demand and other requirements."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from common.methods.arrays import Floats, ratio
from forecasting.methods.forecasts import Forecasts

#: The coefficient of variation of whatever an override adds to the statistical forecast.
OVERRIDE_VARIATION = 0.3


@dataclass(frozen=True)
class Steering:
    """Each is (rows, months). `overrides` is NaN where there is none."""

    overrides: Floats
    #: Open customer orders due in the month, which are part of its ordinary demand.
    advance: Floats
    #: Known needs from outside the usual customers, which come on top.
    other: Floats
    #: Open customer orders that are marked as extra to the forecast.
    extra: Floats | None = None


def with_advance_demand(forecast: Floats, sigma: Floats, advance: Floats) -> Floats:
    """E[max(demand, advance)] for normal demand: advance + sigma G((advance - forecast) / sigma)."""
    k = np.clip(ratio(advance - forecast, sigma), -30, 30)
    loss = np.exp(-(k**2) / 2) / np.sqrt(2 * np.pi) - k * ndtr(-k)
    return np.maximum(np.maximum(forecast, advance), advance + sigma * loss)


def total_requirements(statistical: Forecasts, steering: Steering) -> Forecasts:
    """An override replaces the forecast, orders in hand lift it, and other requirements are added."""
    assert statistical.monthly_sigma is not None
    overridden, booked = np.isfinite(steering.overrides), steering.advance > 0
    monthly = np.where(overridden, steering.overrides, statistical.monthly)
    before_orders = monthly + steering.other
    judged = OVERRIDE_VARIATION * np.maximum(monthly - statistical.monthly, 0)
    doubt = np.where(overridden[booked], 0, statistical.monthly_sigma[booked])
    monthly[booked] = with_advance_demand(monthly[booked], doubt, steering.advance[booked])
    return replace(
        statistical,
        monthly=monthly + steering.other + (0 if steering.extra is None else steering.extra),
        before_orders=before_orders,
        monthly_sigma=np.hypot(statistical.monthly_sigma, judged),
        cumulative_sigma=np.hypot(statistical.cumulative_sigma, judged.cumsum(axis=1)),
    )


def whole_units(monthly: Floats) -> Floats:
    """Round each month and carry the remainder forward, so that the total is never more than half a unit out."""
    return np.diff(np.floor(np.round(np.cumsum(monthly, axis=-1), 9) + 0.5), axis=-1, prepend=0)
