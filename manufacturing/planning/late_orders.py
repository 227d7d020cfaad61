"""Late orders as people read them."""

from collections.abc import Iterator

import numpy as np

from common.methods.amounts import LARGEST, to_decimal
from common.methods.arrays import Ints
from common.methods.wording import counted, dated
from inventory.methods.timeline import Kind
from manufacturing.models import LateOrder
from manufacturing.planning.pegging import Demands, Supplies
from manufacturing.planning.promises import QUEUE, Arrivals, Finishes, Promises
from manufacturing.planning.supply import Supply

#: Keeps absurd lead times within the dates that can be stored.
FURTHEST = 36_500


def _root_in_words(promises: Promises, row: int, kind: int, source: int, day: int) -> tuple[str, str, str]:
    """What blocks, why, and the page that shows it."""
    catalogue, references = promises.catalogue, promises.supply.facts.references
    sku, lead = catalogue.sku[row], counted(promises.lead[row], "day")
    if kind == Kind.STOCK:
        return "", "The goods are there, and it has only to ship.", ""
    if kind == QUEUE:
        (finish, centre), order = promises.finishes[source], references.of(Kind.WORK_ORDER, source)
        why = (
            f"{order} for {sku} is held up at {centre}, and will be done on {dated(promises.timeline.date_of(finish))}."
        )
        return centre.code, why, order.link()
    if kind == Kind.PLANNED:
        verb = "transfer" if catalogue.source_id[row] else "make" if catalogue.made[row] else "buy"
        return (
            sku,
            f"Too little {sku} is in stock or on order at {catalogue.location[row]}, and it takes {lead} to {verb}.",
            "",
        )
    order = references.of(kind, source)
    return (
        sku,
        f"{sku} {'was due' if day < 0 else 'comes'} on {dated(promises.timeline.date_of(day))}, on {order}.",
        order.link(),
    )


def _late(
    promises: Promises, row: int, kind: Kind, orders: Demands | Supplies, due: Ints, found: Arrivals
) -> Iterator[LateOrder]:
    catalogue, on = promises.catalogue, promises.timeline.date_of
    price = catalogue.unit_price[row] or catalogue.unit_cost[row]
    stands, soonest = np.maximum(found.day, 0), np.maximum(found.soonest, 0)
    for at in np.flatnonzero((orders.kind == kind) & (stands > due)).tolist():
        root = [int(column[at]) for column in (found.root_row, found.root_kind, found.root_source, found.root_day)]
        if kind == Kind.WORK_ORDER and root[1:3] == [Kind.WORK_ORDER, orders.source[at]]:
            continue
        blocked_by, reason, link = _root_in_words(promises, *root)
        order, saved = promises.supply.facts.references.of(kind, int(orders.source[at])), bool(soonest[at] <= due[at])
        yield LateOrder(
            item_location_id=int(catalogue.ids[row]),
            is_work_order=kind == Kind.WORK_ORDER,
            source_id=int(orders.source[at]),
            order=order.number,
            line=order.line,
            customer=order.party,
            quantity=to_decimal(orders.quantity[at]),
            value=to_decimal(min(orders.quantity[at] * price, float(LARGEST))),
            due_on=on(due[at]),
            expected_on=on(min(stands[at] if saved else soonest[at], FURTHEST)),
            as_it_stands_on=on(min(stands[at], FURTHEST)),
            can_be_saved=saved,
            blocked_by=blocked_by,
            blocked_at_id=int(catalogue.ids[root[0]]) if blocked_by else None,
            reason=reason,
            link=link,
        )


def late_orders(supply: Supply, finishes: Finishes) -> list[LateOrder]:
    """A work order is listed if a part or a work centre makes it late, not for being overdue alone."""
    promises = Promises(supply, finishes)
    found: list[LateOrder] = []
    for row, demands in promises.demands.items():
        found += _late(promises, row, Kind.CUSTOMER, demands, demands.day, promises.met[row])
        found += _late(
            promises, row, Kind.WORK_ORDER, promises.supplies[row], promises.supplies[row].due, promises.arrives[row]
        )
    return found
