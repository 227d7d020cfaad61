"""Filling or trimming a vendor's whole order by evening out months of supply."""

import heapq
from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, ratio
from replenishment.methods.fair_share import even_out

TINY = 1e-9


@dataclass(frozen=True)
class Goods:
    """One value per item. `load` is a unit's price or weight, whichever the target is in."""

    load: Floats
    #: The monthly forecast, and position less safety stock.
    rate: Floats
    spare: Floats
    #: Quantities are whole steps, and either zero or between `least` and `most`.
    step: Floats
    least: Floats
    most: Floats


def spread(goods: Goods, total: float, low: Floats, high: Floats) -> Floats:
    """Unrounded quantities between `low` and `high` whose load is `total`, with months of supply as even as can be."""
    load, has = goods.load, goods.load > 0
    extra = np.zeros(len(load))
    room = ((high - low)[has]) * load[has]
    extra[has] = even_out(total - float(low @ load), ((goods.spare + low) * load)[has], (goods.rate * load)[has], room)
    return low + ratio(extra, load)


def _round_down(goods: Goods, quantity: Floats) -> Floats:
    whole = np.floor(quantity / goods.step + TINY) * goods.step
    return np.where(whole + TINY >= goods.least, whole, 0)


def _top_up(goods: Goods, quantity: Floats, high: Floats, total: float, *, within: bool) -> Floats:
    """Add a step at a time to the item with the fewest months of supply, until `total` is reached or nothing fits."""

    def entry(at: int) -> tuple[float, int]:
        return (goods.spare[at] + quantity[at]) / max(goods.rate[at], TINY), at

    quantity, left = quantity.copy(), total - quantity @ goods.load
    waiting = sorted(entry(at) for at in np.flatnonzero(goods.load > 0).tolist())
    while waiting and left > TINY:
        _, at = heapq.heappop(waiting)
        more = max((np.floor(quantity[at] / goods.step[at] + TINY) + 1) * goods.step[at], goods.least[at])
        added = (more - quantity[at]) * goods.load[at]
        if more <= high[at] + TINY and not (within and added > left + TINY):
            quantity[at], left = more, left - added
            heapq.heappush(waiting, entry(at))
    return quantity


def fill(goods: Goods, current: Floats, target: float, *, ceiling: bool = False) -> Floats:
    """Raise quantities until their load reaches `target`; with a `ceiling` (a truck), as near as fits under it.

    No quantity falls, an order that already qualifies is left alone, and an item without a forecast gets no more.
    """
    high = np.where(goods.rate > 0, np.maximum(_round_down(goods, goods.most), current), current)
    start = np.maximum(_round_down(goods, spread(goods, target, current, high)), current)
    return _top_up(goods, start, high, target, within=ceiling)


def trim(goods: Goods, current: Floats, cap: float) -> Floats:
    """Cut quantities until their load is within `cap`. Items with most months of supply give way first."""
    exact = spread(goods, cap, np.where(goods.load > 0, 0, current), current)
    start = np.where(exact + TINY >= current, current, _round_down(goods, exact))
    return _top_up(goods, start, current, cap, within=True)


def early_stock_cost(added: Floats, above_point: Floats, rate: Floats, yearly_holding: Floats) -> float:
    """The cost of holding `added` units from now until they would have been ordered anyway.

    That is when the stock `above_point` is used, and on average half of the added units too.
    """
    months = ratio(np.maximum(above_point, 0) + added / 2, rate)
    return float((added * yearly_holding * months / 12).sum())


def joint_review_days(common_cost: float, line_costs: Floats, yearly_holding_of_demand: Floats) -> float:
    """Return 365 sqrt(2 (O + sum S) / sum(I C D)): the interval at which ordering everything together costs least."""
    return float(365 * np.sqrt(2 * (common_cost + line_costs.sum()) / yearly_holding_of_demand.sum()))
