"""What a run would change inside a time fence, as requests to a manager."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from common.methods.amounts import exact, to_decimal
from common.methods.days import monday
from common.methods.grouping import Grouped
from inventory.methods.projection import DUST
from inventory.methods.timeline import Kind, Orders
from manufacturing.models import MpsChange
from manufacturing.planning.supply import Supply

#: A week's quantity is asked down only if at least this share of it is not needed, or every run would ask.
LEAST_SURPLUS = 0.5
MOST_NAMED = 3


def _newest_orders(supply: Supply, row: int, before: int) -> str:
    demands = supply.pegging.demands(row)
    lines = np.sort(demands.source[(demands.kind == Kind.CUSTOMER) & (demands.day < before)])[::-1].tolist()
    numbers = list(dict.fromkeys(supply.now.references.of(Kind.CUSTOMER, pk).number for pk in lines))
    return f" The newest orders due by then: {', '.join(numbers[:MOST_NAMED])}." * bool(numbers)


def _requests(supply: Supply, row: int, frozen: Orders, wanted: Orders) -> Iterator[MpsChange]:
    as_of, pk, on = supply.now.as_of, int(supply.now.catalogue.ids[row]), supply.now.timeline.date_of
    typed = {week.week for week in supply.facts.firm_weeks if week.item_location_id == pk}
    # `spare` is what the weeks so far bring beyond their need, were each request approved.
    spare = 0.0
    for first in range(-as_of.weekday(), int(supply.facts.frozen.until[row]), 7):
        has, needs = (
            one.where((np.maximum(one.due, 0) >= first) & (np.maximum(one.due, 0) < first + 7))
            for one in (frozen, wanted)
        )
        spare, total = spare + has.quantity.sum() - needs.quantity.sum(), has.quantity.sum()
        if (week := monday(as_of) + timedelta(first + as_of.weekday())) in typed:
            continue
        change = -min(spare, total)
        if change > DUST or -change >= max(total * LEAST_SURPLUS, DUST):
            spare, due = spare + change, np.append(has.due, needs.due).min()
            if change > 0:
                reason = f"The week has {exact(total)}, and {exact(change)} more are needed."
                reason += _newest_orders(supply, row, first + 7)
            else:
                reason = f"{exact(-change)} of the {exact(total)} that are frozen are not needed by then."
            yield MpsChange(
                item_location_id=pk,
                week=week,
                due_on=on(max(due, 0)),
                quantity=to_decimal(total + change),
                reason=reason[:500],
            )


def fence_requests(supply: Supply) -> list[MpsChange]:
    """For each frozen week that no one has typed, the quantity that the run would have planned instead."""
    if not len(rows := np.flatnonzero(supply.facts.frozen.until)):
        return []
    orders, wanted = supply.now.orders, supply.netted_again(rows, supply.facts.firm_weeks, frozen=False)
    firm = orders.where(orders.kind == Kind.FIRM)
    has, needs = Grouped(firm, firm.row), Grouped(wanted, wanted.row)
    return [request for row in rows.tolist() for request in _requests(supply, row, has[row], needs[row])]
