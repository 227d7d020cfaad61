"""Order points that meet a service target, and the classical safety stocks."""

from collections.abc import Callable

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from replenishment.methods.distributions import Demand
from replenishment.methods.normal import inverse_normal_loss

# No finite stock fills every demand.
HIGHEST_TARGET = 0.9999


def fill_rate_safety_stock(target: Floats, order_quantity: Floats, sigma: Floats) -> Floats:
    """The classical rule, k sigma with G(k) = (1 - target) Q / sigma and k at least 0: the replay's baseline."""
    loss = ratio((1 - np.minimum(target, HIGHEST_TARGET)) * order_quantity, sigma, otherwise=1.0)
    return np.maximum(inverse_normal_loss(loss), 0) * sigma


def fill_rate(point: Floats, lot: Floats, lead: Demand, cover: Demand) -> Floats:
    """The share of demand met from stock when the position after a review is any of point + 1 to point + lot.

    What goes short in a review period is the shortage after `cover` (lead time and review) less that after `lead`.
    Looking at periods, not cycles, allows for the position falling through the point between reviews.
    """
    short = [(d.excess_beyond(point) - d.excess_beyond(point + lot)) / lot for d in (cover, lead)]
    return np.clip(1 - ratio(short[0] - short[1], cover.mean - lead.mean), 0, 1)


def smallest_point(enough: Callable[[Ints, Floats], Bools], low: Floats, cover: Demand) -> Floats:
    """The smallest whole point from `low` up that is `enough(rows, points)`, by doubling and then halving."""
    below, high, step = low - 1, low.copy(), np.maximum(np.ceil(np.sqrt(cover.variance)), 1)
    rows = np.arange(len(low))
    for _ in range(12):
        if not len(rows := rows[~enough(rows, high[rows])]):
            break
        below[rows] = high[rows]
        high[rows] += step[rows]
        step[rows] *= 2
    for _ in range(60):
        if not len(rows := np.flatnonzero(high - below > 1)):
            break
        middle = np.floor((below[rows] + high[rows]) / 2)
        good = enough(rows, middle)
        high[rows[good]], below[rows[~good]] = middle[good], middle[~good]
    return high


def lagrange_service(multiplier: Floats, unit_cost: Floats, lot: Floats, yearly: Floats) -> Floats:
    """1 - LG c Q / A, at least a half: the service levels that leave fewest units short for the money."""
    return np.maximum(1 - multiplier * ratio(unit_cost * lot, yearly), 0.5)


def stockout_cost_service(shortage_cost: Floats, holding: Floats, lot: Floats, yearly: Floats) -> Floats:
    """1 - Q H / (A k), at least a half, for a backorder that costs k a unit."""
    return np.maximum(1 - ratio(lot * holding, yearly * shortage_cost, otherwise=1), 0.5)


def safety_time(on_time: Floats, months_late: Floats) -> Floats:
    """Months of extra stock for a vendor that is on time with chance P, and otherwise this late."""
    return np.where(on_time < 1, (1.022 - 0.36 * on_time - 0.642 * on_time**2) * 1.25 * months_late, 0)
