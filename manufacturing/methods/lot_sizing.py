"""Lot rules. Needs and orders are cumulative: a row per item, a column for each of some days, never falling."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints, ratio
from common.methods.columns import Columns

TINY = 1e-7
#: A lot is cut into no more orders than this, however low the maximum; the last holds what is left.
MOST_PIECES = 50


@dataclass(frozen=True)
class Lots(Columns):
    rule: NDArray[Any]
    #: The fixed quantity, the level to order up to, or the weeks in a period.
    size: Floats
    order_cost: Floats
    daily_holding: Floats
    safety_stock: Floats
    minimum: Floats
    multiple: Floats
    maximum: Floats

    @property
    def least(self) -> Floats:
        """The smallest order: the minimum, in whole multiples."""
        return _round_up(self.minimum, self.multiple)

    @property
    def most(self) -> Floats:
        """The largest order: the maximum, in whole multiples; 0 for none."""
        inside = np.where(self.multiple > 0, -_round_up(-self.maximum, self.multiple), self.maximum)
        return np.where(self.maximum > 0, np.max([inside, self.least, self.multiple], axis=0), 0)

    def take(self, rows: Ints) -> "Lots":
        return self.where(rows)


def wagner_whitin(days: Ints, needs: Floats, order_cost: float, daily_holding: float) -> Floats:
    """The lots, one at most for each need, whose ordering and holding cost is least. Needs are above zero."""
    best, starts, carried = np.zeros(len(needs) + 1), np.zeros(len(needs), int), np.zeros(len(needs))
    for last in range(len(needs)):
        carried[: last + 1] += daily_holding * needs[last] * (days[last] - days[: last + 1])
        costs = best[: last + 1] + order_cost + carried[: last + 1]
        starts[last] = last - costs[::-1].argmin()
        best[last + 1] = costs[starts[last]]
    lots, end = np.zeros(len(needs)), len(needs)
    while end:
        lots[starts[end - 1]], end = needs[starts[end - 1] : end].sum(), starts[end - 1]
    return lots


def least_unit_cost(days: Ints, needs: Floats, order_cost: float, daily_holding: float) -> Floats:
    """Add needs to a lot while its ordering and holding cost per unit keeps falling."""
    lots, first = np.zeros(len(needs)), 0
    while first < len(needs):
        held = np.cumsum(daily_holding * needs[first:] * (days[first:] - days[first]))
        rising = np.diff((order_cost + held) / np.cumsum(needs[first:]), append=np.inf) >= 0
        end = first + int(rising.argmax()) + 1
        lots[first], first = needs[first:end].sum(), end
    return lots


def _round_up(quantity: Floats, step: Floats) -> Floats:
    return np.where(step > 0, np.ceil(ratio(quantity, step) - TINY) * step, quantity)


def _day_by_day(need: Floats, lots: Lots, days: Ints, horizon: int) -> Floats:
    fixed = np.where(lots.rule == "fixed_quantity", lots.size, 0)
    reach = np.where(lots.rule == "periodic", np.maximum(np.round(lots.size * 7), 1) - 1, 0)
    extra = np.where(lots.rule == "order_up_to", np.maximum(lots.size - lots.safety_stock, 0), 0)
    economic = np.sqrt(ratio(2 * need[:, -1] / horizon * lots.order_cost, lots.daily_holding))
    economic = np.where(lots.rule == "eoq", np.ceil(np.minimum(economic, need[:, -1])), 0)
    covered, orders, least, most = np.zeros(len(need)), np.zeros(need.shape), lots.least, lots.most
    for column in np.flatnonzero(np.diff(need, axis=1, prepend=0).any(axis=0)):
        at = np.flatnonzero(need[:, column] - covered > TINY)
        last = np.searchsorted(days, days[column] + reach[at], side="right") - 1
        lot = np.maximum(_round_up(need[at, last] - covered[at] + extra[at], fixed[at]), economic[at])
        # Above the maximum it takes several orders, and each must reach the minimum.
        lot = np.maximum(lot, least[at] * _pieces(lot, most[at]))
        orders[at, column] = _round_up(lot, lots.multiple[at])
        covered[at] += orders[at, column]
    return orders.cumsum(axis=1)


def size_lots(need: Floats, lots: Lots, days: Ints, horizon: int) -> Floats:
    """Cumulative orders that cover `need`: the rule first, then minimum and multiple, rounded up. Changes `need`.

    `days` gives each column's day, and `horizon` the days over which an economic lot's demand is averaged.
    """
    for name, method in (("wagner_whitin", wagner_whitin), ("least_unit_cost", least_unit_cost)):
        for row in np.flatnonzero(lots.rule == name):
            daily = np.diff(need[row], prepend=0)
            at = np.flatnonzero(daily > TINY)
            ordered = method(days[at], daily[at], lots.order_cost[row], lots.daily_holding[row])
            need[row] = np.bincount(at, ordered, len(days)).cumsum()
    stepwise = np.isin(lots.rule, ["fixed_quantity", "periodic", "order_up_to", "eoq"]) | (lots.minimum > lots.multiple)
    if len(rows := np.flatnonzero(stepwise)):
        need[rows] = _day_by_day(need[rows], lots.take(rows), days, horizon)
    if len(rows := np.flatnonzero(~stepwise & (lots.multiple > 0))):
        need[rows] = _round_up(need[rows], lots.multiple[rows, None])
    return need


def _pieces(lot: Floats, most: Floats) -> Floats:
    return np.maximum(np.ceil(ratio(lot, most) - TINY), 1)


def split_lots(lot: Floats, least: Floats, most: Floats) -> tuple[Ints, Floats]:
    """Cut lots into the fewest orders of at most `most`, largest first, leaving `least` for each later one.

    Returns, for each order, the place of its lot and its quantity. A `most` of 0 is no limit.
    """
    count = np.minimum(_pieces(lot, most), MOST_PIECES).astype(np.int64)
    at = np.repeat(np.arange(len(lot)), count)
    after = np.repeat(count.cumsum(), count) - np.arange(len(at)) - 1
    so_far = np.where(after > 0, np.minimum((count[at] - after) * most[at], lot[at] - after * least[at]), lot[at])
    return at, np.round(so_far - np.where(after == count[at] - 1, 0, np.roll(so_far, 1)), 6)
