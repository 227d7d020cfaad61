"""MRP's orders that are near release, as proposals: buys and transfers for the buyer, makes for the scheduler."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import islice

import numpy as np

from common.methods.amounts import exact, figure
from common.methods.arrays import Floats
from common.methods.batches import batches
from common.methods.wording import counted, dated
from inventory.models import CustomerOrderLine
from manufacturing.methods.lot_sizing import Lots
from manufacturing.methods.mrp import WORK_ORDER
from manufacturing.planning.mrp import PARENT, RELEASE_DAYS
from manufacturing.planning.pegging import CUSTOMER, DEMAND_NAMES, Peg, Pegging
from manufacturing.selectors.inputs import lots_of, phantoms
from manufacturing.selectors.pulling import pulled_rows
from replenishment.methods.needs import Need, Step
from replenishment.selectors.situation import Situation

#: Demands that a line's working follows; the item's MRP page follows more.
MOST_PEGS = 24
#: Lines for one part whose need is above its vendor's maximum. The rest follows once these are ordered.
MOST_LINES = 10


def _supply(now: Situation, row: int) -> float:
    return now.stock.on_hand[row] - now.stock.held[row] + now.stock.on_order[row] + now.making[row]


def _working(now: Situation, row: int, pegs: list[Peg], orders: dict[int, str], safety_stock: float) -> Iterator[Step]:
    for peg in [peg for peg in pegs if peg.depth == 0][:8]:
        label = f"For {now.catalogue.sku[peg.source]}" if peg.kind == PARENT else DEMAND_NAMES[peg.kind]
        yield Step(label, figure(peg.quantity), f"Needed on {dated(peg.day)}.")
    sold = [peg for peg in pegs if peg.kind == CUSTOMER]
    for place in sorted({int(now.catalogue.location_id[peg.row]) for peg in sold}):
        numbers = sorted({orders[peg.source] for peg in sold if now.catalogue.location_id[peg.row] == place})
        others = (place,) * (place != int(now.catalogue.location_id[row]))
        yield Step("Customer orders", "", f"Among those that depend on it: {', '.join(numbers)}.", others)
    yield Step(
        "Already there",
        figure(_supply(now, row)),
        "Free stock and open orders, which go to earlier needs.",
    )
    yield Step("Safety stock", figure(safety_stock))
    yield Step(
        "Lead time",
        counted(now.catalogue.lead_time_days[row], "day"),
        f"Orders that must go out within {RELEASE_DAYS} days are on this line.",
    )


def _lines(now: Situation, row: int, soon: Floats, lots: Lots, working: tuple[Step, ...]) -> Iterator[Need]:
    """The orders as one line, or as the fewest that keep within the vendor's maximum."""
    catalogue, groups, most = now.catalogue, [[soon[0]]], lots.most[0] or np.inf
    for order in soon[1:]:
        if sum(one[2] for one in groups[-1]) + order[2] > most + 1e-6:
            groups.append([])
        groups[-1].append(order)
    total, rule = soon[:, 2].sum(), catalogue.settings.lot_rule[row].replace("_", " ")
    limits = {"minimum": lots.minimum[0], "multiple": lots.multiple[0]}
    words = "".join(f", {name} {exact(n)}" for name, n in limits.items() if n)
    working += (Step("Planned", exact(total), f"Lot rule: {rule}{words}."),)
    for number, group in enumerate(groups[:MOST_LINES], 1):
        quantity, steps = round(float(min(sum(one[2] for one in group), most)), 6), working
        if quantity < total - 1e-6:
            rest = " The rest is proposed once these are ordered." * (len(groups) > MOST_LINES)
            note = f"Line {number} of {min(len(groups), MOST_LINES)}.{rest}"
            steps += (Step(f"Maximum of {exact(lots.maximum[0])}", exact(quantity), note),)
        due_on, order_on = (now.as_of + timedelta(int(day)) for day in group[0][:2])
        yield Need(int(catalogue.ids[row]), quantity, order_on, due_on, steps)


def mrp_needs(now: Situation) -> list[Need]:
    """What each item needs now, less whatever has been ordered or found since MRP ran."""
    catalogue, stock = now.catalogue, now.stock
    phantom = phantoms(catalogue)
    ordered = catalogue.by_mrp & ~(phantom & (catalogue.source_id == 0)) & ~pulled_rows(catalogue)
    if not ordered.any():
        return []
    pegging, found = Pegging(catalogue, stock, now.as_of), []
    for row, record in pegging.records.items():
        soon = record.orders[(record.orders[:, 1] <= RELEASE_DAYS) & (record.orders[:, 3] != WORK_ORDER)]
        whole, since = soon[:, 2].sum(), max(_supply(now, row) - record.supply, 0)
        if not ordered[row] or not len(soon := soon[soon[:, 2].cumsum() > since + 1e-6]):
            continue
        if catalogue.made[row] and not catalogue.source_id[row]:
            # A buy keeps its whole lot, for the vendor's limits; a work order can be for any part of one.
            soon[0, 2] -= since - (whole - soon[:, 2].sum())
        supplies = pegging.supplies(row)
        first = np.flatnonzero((supplies[:, 3] < WORK_ORDER) & (supplies[:, 1] <= RELEASE_DAYS))
        chain = (peg for at in first.tolist() for peg in pegging.upward(row, *pegging.covered_by(row, at)))
        found.append((row, soon, list(islice(chain, MOST_PEGS))))
    lines = {peg.source for *_, pegs in found for peg in pegs if peg.kind == CUSTOMER}
    orders = {
        pk: n
        for part in batches(lines)
        for pk, n in CustomerOrderLine.objects.filter(pk__in=part).values_list("pk", "order")
    }
    lots = lots_of(catalogue, np.zeros(len(catalogue)), phantom)
    needs: list[Need] = []
    for row, soon, pegs in found:
        working = tuple(_working(now, row, pegs, orders, pegging.records[row].safety_stock))
        needs += _lines(now, row, soon, lots.take(np.array([row])), working)
    return needs
