"""The MRP step of a plan: the records and the scheduler's messages, ready to publish."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np

from inventory.methods.projection import DUST
from inventory.methods.timeline import OPEN_SUPPLY, Events, Kind
from manufacturing.models import ActionMessage, MpsChange, MrpRecord, WorkOrder
from manufacturing.planning.fences import fence_requests
from manufacturing.planning.needs import RELEASE_DAYS, due_for_release
from manufacturing.planning.pegging import NEW
from manufacturing.planning.plant import in_typed_weeks
from manufacturing.planning.supply import Supply
from replenishment.methods.advice import Action

Rows = list[tuple[Any, ...]]
RECORD_FIELDS = ["as_of", "days", "item_location", "kind", "orders", "demands", "safety_stock"]
MESSAGE_FIELDS = [
    "item_location",
    "kind",
    "quantity",
    "act_on",
    "due_on",
    "needed_on",
    "work_order_id",
    "order_line_id",
    "customer_line_id",
]
MESSAGES = {
    Action.EXPEDITE: ActionMessage.Kind.MOVE_IN.value,
    Action.DEFER: ActionMessage.Kind.MOVE_OUT.value,
    Action.CANCEL: ActionMessage.Kind.CANCEL.value,
}


@dataclass(frozen=True)
class MrpResult:
    records: Rows
    messages: Rows
    requests: list[MpsChange]


def _records(supply: Supply) -> Iterator[tuple[Any, ...]]:
    """One for each row that MRP plans, or that is made and has orders."""
    now, catalogue, size = supply.now, supply.now.catalogue, len(supply.now.catalogue)
    recorded = catalogue.by_mrp | catalogue.made_here
    forecast = Events.of(**vars(supply.forecast), kind=Kind.FORECAST, source=0, fixed=False)
    needs = Events.joined(
        [forecast, now.timeline.events.of_kind(Kind.PARENT, Kind.BRANCH, Kind.REBUILD, Kind.PARENT_FORECAST)]
    )
    # Frozen orders are stored as planned, which is how the next run tells them from typed weeks.
    kind, firm = now.orders.kind.copy(), np.flatnonzero(now.orders.kind == Kind.FIRM)
    kind[firm[~in_typed_weeks(supply.facts, now.orders.where(firm), supply.facts.firm_weeks)]] = Kind.PLANNED
    orders = replace(now.orders, kind=kind).where(recorded[now.orders.row]).cells(size, *MrpRecord.ORDER_COLUMNS)
    demands = needs.where(recorded[needs.row]).cells(size, *MrpRecord.DEMAND_COLUMNS)
    kinds = np.select(
        [catalogue.source_id > 0, supply.facts.phantom, catalogue.made], ["transfer", "phantom", "make"], "buy"
    )
    for row in np.flatnonzero(recorded).tolist():
        if catalogue.by_mrp[row] or orders[row]:
            own = (
                int(catalogue.ids[row]),
                str(kinds[row]),
                orders[row],
                demands[row],
                float(supply.lots.safety_stock[row]),
            )
            yield now.as_of, now.timeline.days, *own


def _for_customers(supply: Supply, row: int) -> Iterator[tuple[int, int, float, int | None]]:
    """A made-to-order row's orders that are near release, cut by the customer order lines that they are for."""
    supplies, in_lots = supply.pegging.supplies(row), bool(supply.lots.maximum[row])
    for at in np.flatnonzero(np.isin(supplies.kind, NEW) & (supplies.start <= RELEASE_DAYS)).tolist():
        served, left = supply.pegging.covered_by(row, at), float(supplies.quantity[at])
        days = int(supplies.due[at]), int(supplies.start[at])
        for line, share in served.where(served.kind == Kind.CUSTOMER).records("source", "quantity"):
            if (
                quantity := left if in_lots else min(ceil(share - DUST) if supply.facts.whole[row] else share, left)
            ) > DUST:
                yield *days, round(quantity, 6), line
                left -= quantity
        if left > DUST:
            yield *days, round(left, 6), None


def _releases(supply: Supply) -> Iterator[tuple[Any, ...]]:
    catalogue, on, soon = supply.now.catalogue, supply.now.timeline.date_of, due_for_release(supply)
    soon = soon.where(catalogue.made_here[soon.row])
    to_order = catalogue.make_to_order[soon.row]
    orders = [(*one, None) for one in soon.where(~to_order).records("row", "due", "start", "quantity")]
    orders += [(row, *one) for row in np.unique(soon.row[to_order]).tolist() for one in _for_customers(supply, row)]
    for row, due, start, quantity, line in orders:
        yield int(catalogue.ids[row]), "release", quantity, on(start), on(due), None, None, None, line


def _to_send(supply: Supply) -> Iterator[tuple[Any, ...]]:
    """Purchases that are near their start, and whose vendor still lacks parts."""
    facts, started, on = supply.facts, supply.facts.started, supply.now.timeline.date_of
    lacking = ~started.listed | np.isin(np.arange(len(started)), facts.draws.order)
    soon = started.where((started.kind == Kind.PURCHASE) & (started.start <= RELEASE_DAYS) & lacking)
    for row, due, start, quantity, line in soon.records("row", "due", "start", "quantity", "source"):
        yield int(facts.catalogue.ids[row]), "send", quantity, on(start), on(due), None, None, line, None


def _doubts(supply: Supply) -> Iterator[tuple[Any, ...]]:
    timeline, ids = supply.now.timeline, supply.now.catalogue.ids
    for row, due, quantity, order in timeline.doubted.of_kind(Kind.WORK_ORDER).records(
        "row", "day", "quantity", "source"
    ):
        yield int(ids[row]), "doubted", quantity, timeline.as_of, timeline.date_of(due), None, order, None, None


def _without_a_customer(supply: Supply) -> Iterator[tuple[Any, ...]]:
    """Work orders for a customer order that is cancelled, unless the advice is to cancel them anyway."""
    now, started = supply.now, supply.facts.started
    making = started.where((started.kind == Kind.WORK_ORDER) & now.catalogue.make_to_order[started.row])
    if not len(making):
        return
    unneeded = now.advice.where((now.advice.kind == Kind.WORK_ORDER) & (now.advice.action == Action.CANCEL))
    lost = WorkOrder.objects.filter(status__in=WorkOrder.OPEN, customer_line__status="cancelled")
    making = making.where(
        np.isin(making.source, np.setdiff1d(list(lost.values_list("pk", flat=True)), unneeded.source))
    )
    for row, due, quantity, order in making.records("row", "due", "quantity", "source"):
        yield (
            int(now.catalogue.ids[row]),
            "doubted",
            quantity,
            now.as_of,
            now.timeline.date_of(due),
            None,
            order,
            None,
            None,
        )


def _changes(supply: Supply) -> Iterator[tuple[Any, ...]]:
    """The advice on work orders, and on the purchases and transfers of what MRP plans."""
    now, on = supply.now, supply.now.timeline.date_of
    if not len(now.timeline.events.of_kind(*OPEN_SUPPLY)):
        return
    advice = now.advice.where(now.catalogue.by_mrp[now.advice.row] | (now.advice.kind == Kind.WORK_ORDER))
    advice = advice.sorted_by(advice.row, advice.day)
    for row, action, quantity, due, needed, kind, source in advice.records(
        "row", "action", "quantity", "day", "needed", "kind", "source"
    ):
        needed_on, ids = None if action == Action.CANCEL else on(needed), (source, None)
        ids = ids if kind == Kind.WORK_ORDER else ids[::-1]
        yield (
            int(now.catalogue.ids[row]),
            MESSAGES[action],
            quantity,
            on(max(min(due, needed), 0)),
            on(due),
            needed_on,
            *ids,
            None,
        )


def mrp_compute(supply: Supply) -> MrpResult:
    messages = [
        *_releases(supply),
        *_changes(supply),
        *_to_send(supply),
        *_doubts(supply),
        *_without_a_customer(supply),
    ]
    return MrpResult(list(_records(supply)), messages, fence_requests(supply))
