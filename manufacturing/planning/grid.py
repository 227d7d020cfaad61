"""Many items' master schedules side by side, with the load that they make."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from common.methods.arrays import Floats
from inventory.models import ItemLocation
from manufacturing.models import Draft, MpsChange, ScheduleVersion
from manufacturing.planning.loads import Load, loads_with
from manufacturing.planning.schedule import Schedule, week_dates
from manufacturing.planning.supply import supply_of
from manufacturing.selectors.schedules import fence_days


@dataclass(frozen=True)
class Week:
    week: date
    quantity: float
    firm: bool
    frozen: bool
    #: A change waits for a manager, perhaps to hand the week back to the plan.
    waits: bool
    asked: Decimal | None


@dataclass(frozen=True)
class Line:
    where: ItemLocation
    version: int
    weeks: list[Week]
    gross: Floats
    on_hand: Floats


@dataclass(frozen=True)
class Grid:
    weeks: list[date]
    lines: list[Line]
    loads: list[Load]


def grid_of(places: Sequence[ItemLocation], as_of: date, span: int, draft: Draft | None = None) -> Grid:
    weeks = week_dates(as_of, span)
    if not places:
        return Grid(weeks, [], [])
    # The versions come first: a change made while the grid is built must count as unseen.
    versions = dict(ScheduleVersion.objects.filter(pk__in=[where.pk for where in places]).values_list("pk", "version"))
    supply = supply_of(as_of, [where.item_id for where in places], draft)
    catalogue, orders, fences = supply.now.catalogue, supply.now.orders, fence_days(supply.now.catalogue)
    firm = {
        (w.item_location_id, max(w.week, weeks[0])) for w in supply.facts.firm_weeks if w.quantity or w.week >= weeks[0]
    }
    asked = {(c.item_location_id, c.week): c.quantity for c in MpsChange.objects.filter(item_location__in=places)}
    lines, rows = [], catalogue.rows_of([where.pk for where in places])
    for where, row in zip(places, rows.tolist(), strict=True):
        record = Schedule(where, as_of, draft, supply).rows(span)
        fence = as_of + timedelta(int(fences[row])) if fences[row] else date.min
        cells = [
            Week(week, due, (key := (where.pk, week)) in firm, week < fence, key in asked, asked.get(key))
            for week, due in zip(weeks, record["due"].round(6).tolist(), strict=True)
        ]
        lines.append(Line(where, versions.get(where.pk, 0), cells, record["gross"], record["on_hand"]))
    return Grid(weeks, lines, loads_with(catalogue, rows, orders.where(np.isin(orders.row, rows)), as_of, span))
