"""What it costs, in all, to buy from a vendor."""

import numpy as np

from common.methods.arrays import Floats, ratio

#: What will not be used within this many years is taken to be waste.
USEFUL_YEARS = 2
#: A unit that is short costs its margin, but at least this share of its cost.
LEAST_SHORTAGE_COST = 0.25


def usable(yearly: Floats, shelf_life_days: Floats) -> Floats:
    return yearly * np.where(shelf_life_days > 0, np.minimum(shelf_life_days / 365, USEFUL_YEARS), USEFUL_YEARS)


def cost_of_a_unit(
    price: Floats, lot: Floats, per_order: Floats, yearly: Floats, holding_rate: Floats, most_used: Floats
) -> Floats:
    """(price × lot + the order's charges) / used + price × holding rate × used / (2 × yearly demand).

    `used` is the part of the lot that will be used. It is held, on average, for half the time that this takes.
    """
    used = np.minimum(lot, most_used)
    return (price * lot + per_order) / used + price * holding_rate * used / (2 * yearly)


def within_limits(lot: Floats, least: Floats, step: Floats, most: Floats) -> Floats:
    """A step or a maximum of 0 is none."""
    lot = np.maximum(np.minimum(lot, np.where(most > 0, most, np.inf)), least)
    return np.where(step > 0, np.ceil(ratio(lot, step) - 1e-9) * step, lot)


def shortage_cost(cost: float, selling_price: float) -> float:
    return max(selling_price - cost, LEAST_SHORTAGE_COST * cost)
