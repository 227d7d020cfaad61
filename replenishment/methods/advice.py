"""What to do about orders that are already placed: expedite, defer or cancel."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from inventory.methods.projection import DUST, Projection, Running, first_day_short, forerunners
from inventory.methods.timeline import OPEN_SUPPLY, Dated, Events, Kind
from replenishment.methods.reordering import Positions


class Action(IntEnum):
    EXPEDITE = 0
    DEFER = 1
    CANCEL = 2


@dataclass(frozen=True)
class Advice(Events):
    """An open order, with `quantity` as the part that the action concerns."""

    action: Ints
    #: The day on which it is first needed; the timeline's end if never.
    needed: Ints


def advise(
    projection: Projection,
    positions: Positions,
    today: Floats,
    by_mrp: Bools,
    safety_stock: Floats,
    firm: Dated,
    expedite_days: int,
    defer_days: int,
) -> Advice:
    """Each order in turn, by date, is needed when stock and the orders before it are used up.

    MRP keeps its safety stock until then. An order-point row is expedited only for a real shortage, and deferred only
    if its rule would not place the order yet; `today` is its position. `firm` is supply that a scheduler has fixed.
    """
    timeline, rule = projection.timeline, positions.rule
    supply, never = timeline.events.of_kind(*OPEN_SUPPLY), timeline.days
    orders = supply.where(~supply.fixed)
    orders = orders.sorted_by(orders.row, orders.day)
    row, due, earlier = orders.row, np.maximum(orders.day, 0), forerunners(orders)
    first, last = np.zeros(len(orders), np.int64), np.full(len(orders), never)
    on_date = Running(Dated.joined([firm, supply.where(supply.fixed)]), len(timeline))

    def all_demand(at: Ints, day: Ints) -> Floats:
        return projection.dated_demand.before(row[at], day + 1) + projection.forecast(row[at], day + 1)

    def stock(at: Ints, day: Ints) -> Floats:
        return projection.free[row[at]] + earlier[at] + on_date.before(row[at], day + 1)

    floor = np.where(by_mrp, safety_stock, 0)[row]
    short = first_day_short(all_demand, lambda at, day: stock(at, day) - floor[at], first, last)
    everyone = np.arange(len(orders))
    # An item that is meant to be in stock needs no forecast to show that its shelf is empty.
    short = np.where((rule.level[row] > 0) & (stock(everyone, first) <= DUST), 0, short)
    an_order_waits = projection.dated_demand.before(row, due) > stock(everyone, due - 1) + DUST
    expedite = (short < due - expedite_days) | ((short < due) & an_order_waits)
    expedite |= (orders.day < 0) & (short <= expedite_days) & (orders.kind != Kind.WORK_ORDER)

    # An undecided line comes after every order that is placed, so it is no reason to put one back.
    from_here = (orders.totals(len(timeline)) + timeline.total(Kind.PROPOSED_IN))[row] - earlier
    would_order = np.where(
        today[row] - from_here <= rule.point[row], 0, positions.next_order_day(row, -from_here, first + 1, last)
    )
    by_point = ~by_mrp[row] & np.isfinite(rule.point[row])
    wanted = np.where(by_point, np.minimum(would_order + rule.lead_days[row], short), short)
    unneeded = (short >= never) & (~by_point | (would_order >= never))
    defer = (wanted > due + defer_days) & (~by_point | (would_order > 0)) & ~unneeded

    surplus = _surplus(
        projection, positions, orders, earlier + on_date.before(row, never), np.where(by_point, rule.level[row], floor)
    )
    parts = [
        (Action.EXPEDITE, expedite, short, orders.quantity),
        (Action.DEFER, defer & ~expedite, np.minimum(wanted, never - 1), orders.quantity - surplus),
        (Action.CANCEL, unneeded | (surplus > 0), last, np.where(unneeded, orders.quantity, surplus)),
    ]
    found = Advice.joined(
        [
            Advice.of(**vars(orders) | {"quantity": n}, action=action, needed=day).where(chosen)
            for action, chosen, day, n in parts
        ]
    )
    kept = np.where(by_mrp, safety_stock, np.nan_to_num(rule.point))
    spare = orders.totals(len(timeline)) - found.where(found.action == Action.CANCEL).totals(len(timeline)) - kept
    return Advice.joined([found, _replaced(projection, supply.where(supply.fixed), spare + firm.totals(len(timeline)))])


def _replaced(projection: Projection, fixed: Events, other_supply: Floats) -> Advice:
    """Cancel an order that cannot come sooner, if what was bought in its place leaves nothing for it to cover."""
    fixed, never = fixed.sorted_by(fixed.row, fixed.day), projection.timeline.days
    there = projection.free[fixed.row] + other_supply[fixed.row] + forerunners(fixed)
    unneeded = there >= projection.demand(fixed.row, never) - DUST
    return Advice.of(**vars(fixed), action=Action.CANCEL, needed=never).where(unneeded)


def _surplus(
    projection: Projection, positions: Positions, orders: Events, other_supply: Floats, kept: Floats
) -> Floats:
    """The part of a purchase that is still left above `kept` when the timeline ends, if that is most of it.

    What stays on the line is at least one of the row's own lots, in the vendor's multiples.
    """
    rule, row = positions.rule.where(orders.row), orders.row
    wanted = projection.demand(row, projection.timeline.days) + kept - projection.free[row] - other_supply
    stays = np.maximum.reduce([wanted, rule.minimum, np.nan_to_num(rule.level - rule.point)])
    step = np.where(rule.step > 0, rule.step, 1)
    surplus = np.round(orders.quantity - np.ceil(ratio(stays, step) - 1e-9) * step, 6)
    return np.where((orders.kind == Kind.PURCHASE) & (surplus > orders.quantity / 2) & (wanted > 0), surplus, 0)
