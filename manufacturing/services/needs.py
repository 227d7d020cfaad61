"""MRP's bought and transferred parts that are near release, for the buyer's worklist."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import islice

import numpy as np

from common.bulk import batches
from common.methods.amounts import exact, figure
from inventory.models import CustomerOrderLine
from manufacturing.methods.mrp import WORK_ORDER
from manufacturing.pegging import CUSTOMER, DEMAND_NAMES, Peg, Pegging
from manufacturing.services.mrp import PARENT, RELEASE_DAYS
from replenishment.methods.needs import Need, Step
from replenishment.services.situation import Situation

#: Demands that a line's working follows; the item's MRP page follows more.
MOST_PEGS = 24


def _working(now: Situation, row: int, pegs: list[Peg], orders: dict[int, str], safety_stock: float) -> Iterator[Step]:
    for peg in [peg for peg in pegs if peg.depth == 0][:8]:
        label = f"For {now.catalogue.sku[peg.source]}" if peg.kind == PARENT else DEMAND_NAMES[peg.kind]
        yield Step(label, figure(peg.quantity), f"Needed on {peg.day:%d %b %Y}.")
    if numbers := sorted({orders[peg.source] for peg in pegs if peg.kind == CUSTOMER}):
        yield Step("Customer orders", "", f"Among those that depend on it: {', '.join(numbers)}.")
    yield Step(
        "Already there",
        figure(now.stock.on_hand[row] - now.stock.held[row] + now.stock.on_order[row]),
        "Free stock and open orders, which go to earlier needs.",
    )
    yield Step("Safety stock", figure(safety_stock))
    yield Step(
        "Lead time",
        f"{figure(now.catalogue.lead_time_days[row])} days",
        f"Orders that must go out within {RELEASE_DAYS} days are on this line.",
    )


def mrp_needs(now: Situation) -> list[Need]:
    """One line for each part, less whatever has been ordered or found since MRP ran."""
    catalogue, stock = now.catalogue, now.stock
    ordered = catalogue.by_mrp & (~catalogue.made | (catalogue.source_id > 0))
    if not ordered.any():
        return []
    pegging, found = Pegging(catalogue, stock, now.as_of), []
    for row, record in pegging.records.items():
        soon = record.orders[(record.orders[:, 1] <= RELEASE_DAYS) & (record.orders[:, 3] != WORK_ORDER)]
        since = max(stock.on_hand[row] - stock.held[row] + stock.on_order[row] - record.supply, 0)
        if not ordered[row] or not len(soon := soon[soon[:, 2].cumsum() > since + 1e-6]):
            continue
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
    needs = []
    for row, soon, pegs in found:
        quantity, rule = round(float(soon[:, 2].sum()), 6), catalogue.settings["lot_rule"][row].replace("_", " ")
        limits = "".join(
            f", {name} {exact(n)}"
            for name, n in (("minimum", catalogue.minimum[row]), ("multiple", catalogue.multiple[row]))
            if n
        )
        working = (
            *_working(now, row, pegs, orders, pegging.records[row].safety_stock),
            Step("Planned", exact(quantity), f"Lot rule: {rule}{limits}."),
        )
        due_on, order_on = (now.as_of + timedelta(int(day)) for day in soon[0, :2])
        needs.append(Need(int(catalogue.ids[row]), quantity, order_on, due_on, working))
    return needs
