"""What guards an item's master schedule: its version and its time fence."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from common.methods.arrays import Bools, Ints
from common.methods.days import monday
from common.selectors.bulk import listed
from common.selectors.prepared import prepared
from inventory.methods.timeline import Kind, Orders
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from manufacturing.models import FirmWeek, MrpRecord, ScheduleVersion, TimeFence, WorkOrder
from manufacturing.selectors.records import recorded_orders


def schedule_version(where: ItemLocation) -> ScheduleVersion:
    stored = prepared(lambda pk: ScheduleVersion.objects.filter(pk=pk), where.pk).first()
    return stored or ScheduleVersion(item_location=where)


def _fences() -> dict[int | None, int]:
    """Frozen days by item, and under None those of any other."""
    return dict(prepared(lambda: TimeFence.objects.order_by("id").values_list("item", "frozen_days")))


def frozen_until(where: ItemLocation, as_of: date) -> date | None:
    """A week that starts before this day is frozen."""
    fences = _fences()
    days = fences.get(where.item_id, fences.get(None))
    return as_of + timedelta(days) if days else None


@dataclass(frozen=True)
class Frozen:
    """What a run may not change: the last run's planned orders, in the weeks that start inside a time fence."""

    #: By row, the first day that is not frozen. It is 0 without a fence, and until the row has been planned once.
    until: Ints
    orders: Orders


def fence_days(catalogue: Catalogue) -> Ints:
    if not (fences := _fences()):
        return np.zeros(len(catalogue), np.int64)
    return np.array([fences.get(item, fences.get(None, 0)) for item in catalogue.item_id.tolist()], np.int64)


def frozen_load(catalogue: Catalogue, as_of: date, rows: Bools) -> Frozen:
    """Of those `rows` that have a fence."""
    days, until = fence_days(catalogue), np.zeros(len(catalogue), np.int64)
    if not len(fenced := np.flatnonzero(rows & (days > 0))):
        return Frozen(until, Orders.of())
    part = catalogue.where(fenced)
    planned = np.isin(part.ids, list(only(MrpRecord.objects.filter(kind="make"), part).values_list("pk", flat=True)))
    until[fenced] = ((days[fenced] + as_of.weekday() + 6) // 7 * 7 - as_of.weekday()) * planned
    orders = recorded_orders(part, as_of)
    orders = replace(orders, row=fenced[orders.row])
    return Frozen(
        until, orders.where((orders.kind == Kind.PLANNED) & (orders.due < until[orders.row]) & (until[orders.row] > 0))
    )


def released_from(weeks: list[FirmWeek]) -> list[int]:
    """The open work orders that took the place of these weeks' quantities."""
    if not (typed := {(week.item_location_id, week.week) for week in weeks}):
        return []
    orders = WorkOrder.objects.filter(status__in=WorkOrder.OPEN, planned_quantity__gt=0)
    orders = orders.filter(item_location__in=listed({pk for pk, _ in typed}))
    found = orders.values_list("pk", "item_location", "planned_on")
    return [pk for pk, where, day in found if day and (where, monday(day)) in typed]
