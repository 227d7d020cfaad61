"""What a plan publishes of the timeline: each row's outlook and coming buys, and the advice on open lines."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from common.methods.amounts import LARGEST, to_decimal
from common.methods.batches import batches
from common.selectors.bulk import listed, raw_rows
from inventory.methods.timeline import Kind, Orders
from inventory.models import OrderLine
from replenishment.methods.advice import Action, Advice
from replenishment.models import LineAdvice, Outlook, Proposal
from replenishment.planning.order_points import YEAR
from replenishment.planning.reasons import Reasons
from replenishment.planning.situation import Situation

ORDERED_LATE = " That was known when it was ordered: this asks the supplier to beat its usual lead time."
OUTLOOK_FIELDS = [
    "as_of",
    "item_location",
    "on_hand",
    "on_order",
    "runs_out_on",
    "orders",
    "vendor_id",
    "source_id",
    "unit_cost",
]


def not_yet_proposed(now: Situation, release_days: int) -> Orders:
    """New buys and transfers of the next twelve months, but for those that are on the worklist instead."""
    catalogue, orders = now.catalogue, now.orders
    proposed_until = np.where(catalogue.by_mrp, release_days, 0)
    # What cards order gets no line, and nor does what a buyer has put off.
    unproposed = now.pulled.copy()
    unproposed[[row for row, origin in now.decisions.rejected if origin == Proposal.Origin.MRP]] = True
    later = (orders.start > proposed_until[orders.row]) | unproposed[orders.row]
    return orders.where(
        later & (orders.start < YEAR) & (orders.kind != Kind.WORK_ORDER) & ~catalogue.made_here[orders.row]
    )


def outlook_rows(now: Situation, release_days: int, withheld: Orders) -> Iterator[tuple[Any, ...]]:
    catalogue, timeline = now.catalogue, now.timeline
    dates = np.array([*(timeline.date_of(day).isoformat() for day in range(timeline.days)), None], object)
    columns = (
        [now.as_of.isoformat()] * len(catalogue),
        catalogue.ids.tolist(),
        timeline.on_hand.tolist(),
        np.round(timeline.on_order, 6).tolist(),
        dates[now.projection.runs_out].tolist(),
        Orders.joined([withheld, not_yet_proposed(now, release_days)]).cells(len(catalogue), *Outlook.ORDER_COLUMNS),
        catalogue.vendor_id.tolist(),
        catalogue.source_id.tolist(),
        catalogue.unit_cost.tolist(),
    )
    return zip(*columns, strict=True)


def line_advice(now: Situation) -> list[LineAdvice]:
    timeline, on = now.timeline, now.timeline.date_of
    doubted = Advice.of(**vars(timeline.doubted), action=Action.CANCEL, needed=timeline.days)
    advice = Advice.joined([now.advice, doubted])
    advice = advice.where(advice.kind != Kind.WORK_ORDER)
    lines = {
        pk: facts
        for batch in batches(set(advice.source.tolist()))
        for pk, *facts in raw_rows(
            OrderLine.objects.filter(pk__in=listed(batch)).values_list(
                "pk", "version", "unit_cost", "shipped_quantity", "quantity", "proposal__runs_out_on", "due_on"
            )
        )
    }
    found, reasons = [], Reasons(now)
    for row, kind, source, action, quantity, due, needed in advice.records(
        "row", "kind", "source", "action", "quantity", "day", "needed"
    ):
        is_doubted = due < -now.options.doubt_days
        # The vendor is told the day at the dock, which is before the inspection.
        inspection = now.catalogue.inspection_days[row] * (kind == Kind.PURCHASE and due >= 0)
        version, cost, shipped, ordered, ran_out_on, promised = lines.get(source, (0, 0, 0, 0, None, None))
        known = action == Action.EXPEDITE and ran_out_on and ran_out_on < promised == on(due - inspection) and due >= 0
        # The buyer saw the shortage when ordering. It is worth saying again only if an order waits.
        if known and not reasons.orders_wait(row, due, needed):
            continue
        # A transfer that is on the road can be neither hurried nor stopped.
        if shipped < ordered or is_doubted:
            found.append(
                LineAdvice(
                    order_line_id=source,
                    line_version=version,
                    item_location_id=int(now.catalogue.ids[row]),
                    action=Action(action).name.lower(),
                    doubted=is_doubted,
                    quantity=to_decimal(quantity),
                    value=to_decimal(min(quantity * float(cost or now.catalogue.unit_cost[row]), float(LARGEST))),
                    due_on=on(due - inspection),
                    needed_on=None if action == Action.CANCEL else on(max(needed - inspection, 0)),
                    act_on=on(max(min(due, needed) - inspection, 0)),
                    reason=reasons.of(row, action, due, needed) + ORDERED_LATE * bool(known),
                )
            )
    return found
