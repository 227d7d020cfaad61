"""Late orders as people read them."""

from collections.abc import Iterator, Mapping

import numpy as np
from django.urls import reverse

from common.methods.amounts import LARGEST, figure, to_decimal
from common.methods.arrays import Ints
from common.methods.wording import counted, dated
from inventory.methods.projection import DUST
from inventory.methods.timeline import Events, Kind
from manufacturing.models import LateOrder
from manufacturing.planning.pegging import NEW, Demands, Supplies
from manufacturing.planning.promises import FIRM_WEEK, QUEUE, Arrivals, Promises
from manufacturing.planning.supply import Supply
from manufacturing.selectors.facts import Facts
from manufacturing.selectors.progress import Progress

#: Keeps absurd lead times within the dates that can be stored.
FURTHEST = 36_500


def lead_in_words(facts: Facts, row: int, quantity: float = 0) -> str:
    catalogue, lead = facts.catalogue, facts.lead
    verb = "transfer" if catalogue.source_id[row] else "make" if catalogue.made[row] else "buy"
    if np.isnan(working := float(lead.working_days(row, quantity or 1))):
        return f"it takes {counted(lead.days[row], 'day')} to {verb}"
    return (
        f"it takes {'at least ' * bool(lead.unit_days[row] and not quantity)}{counted(working, 'working day')} to make"
    )


def _unusable(promises: Promises, row: int) -> str:
    """Stock that is on the shelf and does not help, since the remedy may then be an inspector's."""
    timeline, demands = promises.timeline, promises.demands[row]
    if not (timeline.held[row] or len(timeline.lots)):
        return ""
    events, expired = promises.events[row], timeline.expired.quantity[timeline.expired.row == row].sum()
    awaits_inspection = events.quantity[(events.kind == Kind.PURCHASE) & (events.source < 0)].sum()
    last_need = demands.day[demands.kind != Kind.EXPIRY].max(initial=0)
    parts = {
        "on hold": timeline.held[row] - expired - awaits_inspection,
        "expired": expired,
        "that will expire first": demands.quantity[(demands.kind == Kind.EXPIRY) & (demands.day < last_need)].sum(),
    }
    found = " and ".join(f"{figure(quantity)} {words}" for words, quantity in parts.items() if quantity > DUST)
    return found and f" {promises.catalogue.sku[row]} has {found}."


def _put_off(promises: Promises, row: int) -> str:
    day = promises.facts.decisions.put_off_until(row)
    return f" Its line is put off until {dated(promises.timeline.date_of(day))}." if day else ""


def _root_in_words(promises: Promises, row: int, kind: int, source: int, day: int) -> tuple[str, str, str]:
    """What blocks, why, and the page that shows it."""
    catalogue, references = promises.catalogue, promises.supply.facts.references
    sku, lead = catalogue.sku[row], promises.due_after(row, 0, 1)
    if kind == Kind.STOCK:
        return "", "The goods are there, and it has only to ship.", ""
    on = promises.timeline.date_of
    if kind == QUEUE and (centre := promises.progress[source].centre):
        order, finish = references.of(Kind.WORK_ORDER, source), dated(on(promises.progress[source].finish))
        what, link = (order, order.link()) if source > 0 else ("A planned order", reverse("manufacturing:shop"))
        return centre.code, f"{what} for {sku} is held up at {centre}, and will be done on {finish}.", link
    if kind in (FIRM_WEEK, Kind.FIRM) and day > lead:
        why = f"The firm weeks of {sku} bring too little before {dated(on(day))}."
        return sku, why, reverse("manufacturing:mps", args=[catalogue.ids[row]])
    if kind == Kind.PROPOSED_IN:
        origin = "a faster vendor" if source else "another location"
        return sku, f"{sku} can come from {origin} on {dated(on(day))}, once that line is approved.", ""
    if kind == Kind.PLANNED_BY_PRODUCT:
        return sku, f"{sku} comes on {dated(on(day))}, as a by-product of {catalogue.sku[source]}.", ""
    if kind in (FIRM_WEEK, *NEW):
        return (
            sku,
            f"Too little {sku} is in stock or on order at {catalogue.location[row]}, "
            f"and {lead_in_words(promises.facts, row)}.{_unusable(promises, row)}{_put_off(promises, row)}",
            "",
        )
    order, events = references.of(kind, source), promises.events[row]
    fixed = ", which cannot come sooner" * bool(
        (events.fixed & (events.kind == Kind.PURCHASE) & (events.source == source)).any()
    )
    why = f"{sku} {'was due' if day < 0 else 'comes'} on {dated(on(day))}, on {order}{fixed}."
    return sku, why + _unusable(promises, row), order.link()


def _late(
    promises: Promises, row: int, kind: Kind, orders: Demands | Supplies, due: Ints, found: Arrivals, hurried: Arrivals
) -> Iterator[LateOrder]:
    catalogue, on = promises.catalogue, promises.timeline.date_of
    price = catalogue.unit_price[row] or catalogue.unit_cost[row]
    stands, soonest = np.maximum(found.day, 0), np.maximum(hurried.day, 0)
    for at in np.flatnonzero((orders.kind == kind) & (stands > due)).tolist():
        if (
            kind == Kind.WORK_ORDER
            and (found.root_kind[at], found.root_source[at]) == (kind, orders.source[at])
            and due[at] < 0
        ):
            continue
        # The root is that of the date which is shown.
        shown = found if soonest[at] <= due[at] else hurried
        root = [int(column[at]) for column in (shown.root_row, shown.root_kind, shown.root_source, shown.root_day)]
        blocked_by, reason, link = _root_in_words(promises, *root)
        reason += _unusable(promises, row) if blocked_by and root[0] != row and kind == Kind.CUSTOMER else ""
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


def late_orders(supply: Supply, progress: Mapping[int, Progress], moves: Events) -> list[LateOrder]:
    """A work order is not listed for being overdue alone."""
    promises = Promises(supply, progress, moves)
    stands, hurried = promises.dates(hurried=False), promises.dates(hurried=True)
    found: list[LateOrder] = []
    for row, demands in promises.demands.items():
        found += _late(promises, row, Kind.CUSTOMER, demands, demands.day, stands.met[row], hurried.met[row])
        making = promises.supplies[row]
        found += _late(promises, row, Kind.WORK_ORDER, making, making.due, stands.arrives[row], hurried.arrives[row])
    return found
