"""Order point and order level for a whole catalogue."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats
from common.methods.columns import Columns
from replenishment.methods.sharing import Terms


@dataclass(frozen=True)
class Policies(Columns):
    """One value per catalogue row; NaN where a row has no policy yet. Figures include supplied branches."""

    safety_stock: Floats
    order_point: Floats
    order_level: Floats
    order_quantity: Floats
    #: The forecast for the next 30 days.
    monthly_forecast: Floats
    lead_time_days: Floats
    review_days: Floats
    #: The forecast, and the deviation of its error, over the lead time and one review period.
    cover_forecast: Floats
    cover_sigma: Floats
    service_target: Floats
    #: A place in `distributions.NAMES`.
    distribution: Floats
    expected_fill: Floats
    #: Days of demand that are held because the vendor is late.
    late_days: Floats
    terms: Terms | None = None


def point_and_level(cover_forecast: Floats, safety_stock: Floats, order_quantity: Floats) -> tuple[Floats, Floats]:
    """Return OP = forecast + safety stock and OL = OP + Q in whole units. On a tie, OP drops by one."""
    point = cover_forecast + safety_stock
    level = np.floor(point + order_quantity + 0.5)
    return np.minimum(np.floor(point + 0.5), level - 1), level


def with_overrides(point: Floats, level: Floats, own_point: Floats, own_level: Floats) -> tuple[Floats, Floats]:
    """A planner's point or level (NaN for none) replaces the calculated one, and the other keeps its distance."""
    new_level = np.where(
        np.isnan(own_level), np.where(np.isnan(own_point), level, own_point + level - point), own_level
    )
    return np.where(np.isnan(own_point), np.minimum(point, new_level - 1), own_point), new_level
