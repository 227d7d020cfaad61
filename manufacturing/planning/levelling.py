"""Level loading: the firm weeks that make a work centre's orders fit."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from common.methods.amounts import to_decimal
from common.methods.arrays import Floats, ratio
from common.methods.days import monday
from common.methods.errors import Refused
from inventory.methods.timeline import Kind, Orders
from inventory.models import WorkCenter
from manufacturing.methods.capacity import level_loads
from manufacturing.models import FirmWeek
from manufacturing.planning.loads import detailed_loads, hours_at
from manufacturing.planning.schedule import WEEKS, by_week
from manufacturing.planning.supply import Supply
from manufacturing.selectors.routings import centres_of, steps_load


def _weeks(supply: Supply, row: int, starting: Floats, orders: Orders) -> Iterator[FirmWeek]:
    """One row's quantities by the week in which they start, as firm weeks by when they are due."""
    as_of, on, working = supply.now.as_of, supply.now.timeline.date_of, supply.facts.calendars.open_days(row)
    mondays = np.maximum(7 * np.arange(WEEKS) - as_of.weekday(), 0)
    due = supply.facts.lead.due_after(
        np.full(WEEKS, row), working.take(np.searchsorted(working, mondays), mode="clip"), starting
    )
    last = max(due[-1], due[starting > 0].max(initial=0), orders.due[orders.start < mondays[-1] + 7].max(initial=0))
    # Orders that start beyond the levelled weeks may be due in the last that become firm, and must be kept there.
    later = orders.where(orders.start >= mondays[-1] + 7)
    planned: dict[date, tuple[date, float]] = {}
    for day, quantity in sorted(
        [*zip(due.tolist(), starting.tolist(), strict=True), *later.records("due", "quantity")]
    ):
        if quantity > 1e-9:
            first, total = planned.get(monday(on(day)), (on(day), 0))
            planned[monday(on(day))] = first, total + quantity
    for number in range((monday(on(last)) - monday(as_of)).days // 7 + 1):
        due_on, quantity = planned.get(week := monday(as_of) + timedelta(7 * number), (week, 0))
        yield FirmWeek(
            item_location_id=int(supply.now.catalogue.ids[row]), week=week, due_on=due_on, quantity=to_decimal(quantity)
        )


def levelled_weeks(supply: Supply, centre: WorkCenter) -> list[FirmWeek]:
    """Unsaved, and only for the items that move. Work orders stay put."""
    catalogue, orders, as_of = supply.now.catalogue, supply.now.orders, supply.now.as_of
    if not detailed_loads([centre], catalogue, orders, as_of)[0].over.any():
        raise Refused(f"{centre} is not overloaded in the next {WEEKS} weeks.")
    # No one releases a phantom or an item that cards or cores order, so its weeks cannot be moved.
    movable = (
        (np.add(*next(hours_at([centre], catalogue))) > 0)
        & ~supply.facts.phantom
        & ~supply.now.pulled
        & catalogue.by_mrp
    )
    rows, moves = np.flatnonzero(movable), movable[orders.row] & (orders.kind != Kind.WORK_ORDER)
    if not moves.any():
        raise Refused(f"All the load on {centre} is work orders, kanban or rebuilds, which levelling does not move.")
    centres = list(centres_of(steps_load(catalogue, rows=movable)).filter(vendor=None))
    setup, per_unit = np.array(list(hours_at(centres, catalogue)))[:, :, rows].transpose(1, 0, 2)
    free = np.array(
        [load.capacity - load.hours for load in detailed_loads(centres, catalogue, orders.where(~moves), as_of)]
    )
    loose, lot = orders.where(moves), supply.lots.maximum[rows]
    before = np.array([by_week(as_of, loose.start, loose.quantity * (loose.row == row)) for row in rows])
    # Every fixed lot has its own setup.
    after = level_loads(before, setup * (lot == 0), per_unit + ratio(setup, lot), free, np.where(lot > 0, lot, 1))
    # A firm week is one order, so a week of several that is overloaded by their setups alone is mended by firming it.
    several = np.array([by_week(as_of, loose.start, 1.0 * (loose.row == row)).max() > 1 for row in rows])
    changed = ~np.isclose(before, after).all(axis=1) | (several & (lot == 0) & setup.any(axis=0))
    if not changed.any():
        raise Refused(f"No other week has room at every centre that these orders pass: {', '.join(map(str, centres))}.")
    return [
        week
        for row, starting in zip(rows[changed].tolist(), after[changed], strict=True)
        for week in _weeks(supply, row, starting, loose.where(loose.row == row))
    ]
