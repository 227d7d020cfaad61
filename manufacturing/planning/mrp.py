"""The MRP step of a plan: the records and the scheduler's messages, ready to publish."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from inventory.methods.timeline import OPEN_SUPPLY, Events, Kind
from manufacturing.models import ActionMessage, MrpRecord
from manufacturing.planning.needs import due_for_release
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


def _records(supply: Supply) -> Iterator[tuple[Any, ...]]:
    """One for each row that MRP plans, or that is made and has orders."""
    now, catalogue, size = supply.now, supply.now.catalogue, len(supply.now.catalogue)
    recorded = catalogue.by_mrp | catalogue.made_here
    forecast = Events.of(**vars(supply.forecast), kind=Kind.FORECAST, source=0, fixed=False)
    needs = Events.joined([forecast, now.timeline.events.of_kind(Kind.PARENT, Kind.BRANCH, Kind.REBUILD)])
    orders = now.orders.where(recorded[now.orders.row]).cells(size, *MrpRecord.ORDER_COLUMNS)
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


def _releases(supply: Supply) -> Iterator[tuple[Any, ...]]:
    catalogue, on, soon = supply.now.catalogue, supply.now.timeline.date_of, due_for_release(supply)
    for row, due, start, quantity in soon.where(catalogue.made_here[soon.row]).records(
        "row", "due", "start", "quantity"
    ):
        yield int(catalogue.ids[row]), "release", quantity, on(start), on(due), None, None, None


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
        )


def mrp_compute(supply: Supply) -> MrpResult:
    return MrpResult(list(_records(supply)), [*_releases(supply), *_changes(supply)])
