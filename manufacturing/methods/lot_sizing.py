"""Lot rules. Needs and orders are cumulative: a row per item, a column per day, never falling."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints, ratio

TINY = 1e-7


@dataclass(frozen=True)
class Lots:
    rule: NDArray[Any]
    #: The fixed quantity, the level to order up to, or the weeks in a period.
    size: Floats
    order_cost: Floats
    daily_holding: Floats
    safety_stock: Floats
    minimum: Floats
    multiple: Floats

    def take(self, rows: Ints) -> "Lots":
        return Lots(**{name: values[rows] for name, values in vars(self).items()})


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


def _day_by_day(need: Floats, lots: Lots) -> Floats:
    rows, days = need.shape
    fixed = np.where(lots.rule == "fixed_quantity", lots.size, 0)
    reach = np.where(lots.rule == "periodic", np.maximum(np.round(lots.size * 7), 1) - 1, 0).clip(max=days).astype(int)
    extra = np.where(lots.rule == "order_up_to", np.maximum(lots.size - lots.safety_stock, 0), 0)
    economic = np.minimum(np.sqrt(ratio(2 * need[:, -1] / days * lots.order_cost, lots.daily_holding)), need[:, -1])
    least = np.maximum(lots.minimum, np.where(lots.rule == "eoq", np.ceil(economic), 0))
    covered, orders = np.zeros(rows), np.zeros(need.shape)
    for day in np.flatnonzero(np.diff(need, axis=1, prepend=0).any(axis=0)):
        at = np.flatnonzero(need[:, day] - covered > TINY)
        lot = _round_up(need[at, np.minimum(day + reach[at], days - 1)] - covered[at] + extra[at], fixed[at])
        orders[at, day] = _round_up(np.maximum(lot, least[at]), lots.multiple[at])
        covered[at] += orders[at, day]
    return orders.cumsum(axis=1)


def size_lots(need: Floats, lots: Lots) -> Floats:
    """Cumulative orders that cover `need`: the rule first, then minimum and multiple, rounded up. Changes `need`."""
    for name, method in (("wagner_whitin", wagner_whitin), ("least_unit_cost", least_unit_cost)):
        for row in np.flatnonzero(lots.rule == name):
            daily = np.diff(need[row], prepend=0)
            days = np.flatnonzero(daily > TINY)
            ordered = method(days, daily[days], lots.order_cost[row], lots.daily_holding[row])
            need[row] = np.bincount(days, ordered, need.shape[1]).cumsum()
    stepwise = np.isin(lots.rule, ["fixed_quantity", "periodic", "order_up_to", "eoq"]) | (lots.minimum > lots.multiple)
    if len(rows := np.flatnonzero(stepwise)):
        need[rows] = _day_by_day(need[rows], lots.take(rows))
    if len(rows := np.flatnonzero(~stepwise & (lots.multiple > 0))):
        need[rows] = _round_up(need[rows], lots.multiple[rows, None])
    return need
