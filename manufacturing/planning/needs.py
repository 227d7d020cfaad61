"""MRP's orders that are near release, as proposals: buys and transfers for the buyer, makes for the scheduler."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from common.methods.amounts import exact, figure
from common.methods.grouping import Grouped
from common.methods.wording import counted
from inventory.methods.timeline import OPEN_SUPPLY, Kind, Orders
from manufacturing.planning.pegging import MOST_PEGS
from manufacturing.planning.supply import Supply
from replenishment.methods.needs import Need, Step
from replenishment.planning.drafts import MOST_LINES
from replenishment.planning.workings import Workings

#: An order that starts within this many days is due for release.
RELEASE_DAYS = 7


def due_for_release(supply: Supply) -> Orders:
    orders, catalogue = supply.now.orders, supply.now.catalogue
    asked_for = catalogue.by_mrp & ~(supply.facts.phantom & catalogue.made_here) & ~supply.now.pulled
    return orders.where((orders.start <= RELEASE_DAYS) & (orders.kind != Kind.WORK_ORDER) & asked_for[orders.row])


def _demands_behind(supply: Supply, row: int) -> list[Step]:
    pegging, supplies = supply.pegging, supply.pegging.supplies(row)
    soon = np.flatnonzero(np.isin(supplies.kind, [Kind.PLANNED, Kind.FIRM]) & (supplies.start <= RELEASE_DAYS))
    chain = (peg for at in soon.tolist() for peg in pegging.upward(row, pegging.covered_by(row, at)))
    return pegging.steps_for(row, list(islice(chain, MOST_PEGS)))


def _on_one_line(orders: Orders, most: float, is_transfer: bool) -> list[Orders]:
    """The fewest lines within the vendor's maximum. Transfers stay apart, since each asks for stock on its own day."""
    leaves, starts, total = np.maximum(orders.start, 0), [0], 0.0
    for at, quantity in enumerate(orders.quantity.tolist()):
        if at and (total + quantity > most + 1e-6 or (is_transfer and leaves[at] != leaves[at - 1])):
            starts.append(at)
            total = 0
        total += quantity
    return [orders.where(slice(first, after)) for first, after in zip(starts, [*starts[1:], None], strict=True)]


def _lines(supply: Supply, row: int, orders: Orders, working: list[Step]) -> Iterator[Need]:
    now, lots = supply.now, supply.lots.where(slice(row, row + 1))
    most, total = lots.most[0] or np.inf, orders.quantity.sum()
    limits = "".join(
        f", {name} {exact(n)}" for name, n in (("minimum", lots.minimum[0]), ("multiple", now.rule.step[row])) if n
    )
    limits += ", in whole pieces" * bool(supply.facts.rounded[row])
    planned = Step("Planned", exact(total), f"Lot rule: {lots.rule[0].replace('_', ' ')}{limits}.")
    groups = _on_one_line(orders, most, bool(now.catalogue.source_id[row]))
    for number, group in enumerate(groups[:MOST_LINES], 1):
        quantity, steps = round(float(min(group.quantity.sum(), most)), 6), [*working, planned]
        if quantity < total - 1e-6:
            limit = "Lots" if now.catalogue.made_here[row] else "Maximum"
            label = f"{limit} of {exact(lots.maximum[0])}" if lots.maximum[0] else "To leave on one day"
            rest = " The rest is proposed once these are ordered." * (len(groups) > MOST_LINES)
            steps.append(Step(label, exact(quantity), f"Line {number} of {min(len(groups), MOST_LINES)}.{rest}"))
        order_on, due_on = now.timeline.date_of(group.start[0]), now.timeline.date_of(group.due[0])
        yield Need(int(now.catalogue.ids[row]), quantity, order_on, due_on, tuple(steps))


def mrp_needs(supply: Supply, workings: Workings) -> list[Need]:
    now, soon = supply.now, due_for_release(supply)
    by_row = Grouped(soon, soon.row, soon.due)
    needs: list[Need] = []
    there = now.timeline.free + now.timeline.total(*OPEN_SUPPLY)
    on_this_line = f"Orders that must go out within {RELEASE_DAYS} days are proposed now."
    for row in np.unique(soon.row).tolist():
        working = [
            *_demands_behind(supply, row),
            Step("Already there", figure(there[row]), "Free stock and open orders, which go to earlier needs."),
            *workings.open_order_steps(row),
            Step("Safety stock", figure(supply.lots.safety_stock[row])),
            Step("Lead time", counted(now.catalogue.lead_time_days[row], "day"), on_this_line),
        ]
        needs += _lines(supply, row, by_row[row], working)
    return needs
