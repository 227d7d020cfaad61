"""Capable to promise: the first day on which a quantity can be had, without breaking another promise.

A day is tried by planning backward from it. Each level takes what is available to promise by then. The rest is a new
order, which must find its hours at every step, start no earlier than today, and have its parts by that start.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from math import ceil, floor

import numpy as np

from common.methods.amounts import figure
from common.methods.arrays import Floats, sum_by
from common.methods.errors import Refused
from common.methods.grouping import Grouped
from common.methods.wording import dated
from common.models import User
from common.selectors.access import allowed_locations
from inventory.methods.projection import DUST
from inventory.methods.timeline import Events, Orders
from inventory.models import ItemLocation
from inventory.selectors.calendars import open_days
from manufacturing.methods.capacity import free_by_day, take_hours
from manufacturing.methods.lot_sizing import size_lots
from manufacturing.methods.mps import cumulative_atp
from manufacturing.models import Draft
from manufacturing.planning.late_orders import lead_in_words
from manufacturing.planning.loads import Hours, hours_of, open_hours, recorded_hours, unscheduled_hours
from manufacturing.planning.pegging import NEW
from manufacturing.planning.promises import Promises
from manufacturing.planning.schedule import Schedule
from manufacturing.planning.supply import supply_of
from manufacturing.selectors.progress import progress_of
from manufacturing.selectors.relatives import with_descendants
from manufacturing.selectors.routings import centres_of, daily_hours, steps_load
from manufacturing.selectors.standing import published_standing

#: A day, and a quantity that is wanted by its end.
Need = tuple[int, float]


@dataclass(frozen=True)
class Limit:
    """`name` is a SKU or a work centre's code."""

    name: str
    location_id: int | None
    reason: str


def limit_for(user: User, limit: Limit) -> Limit:
    """Without the facts of a location that is closed to the person."""
    if (allowed := allowed_locations(user)) and limit.location_id not in (None, *allowed):
        return Limit("", None, "It waits for a transfer from the location that supplies it.")
    return limit


@dataclass(frozen=True)
class Delivery:
    on: date
    quantity: float


@dataclass(frozen=True)
class Offer:
    #: The first day for all of it, or None if there is none within the plan; and why not the day before.
    on: date | None
    limit: Limit | None
    #: Where it cannot all come when it is wanted: the most that can, and then the rest.
    in_parts: list[Delivery]


class _Short(Exception):
    def __init__(self, limit: Limit) -> None:
        self.limit = limit


def _day_of(time: float) -> int:
    return ceil(time) - 1


def _first(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """The first number up to `high` from which on something holds, by halving; one more if it never does."""
    high += 1
    while low < high:
        low, high = (low, middle) if holds(middle := (low + high) // 2) else (middle + 1, high)
    return low


class Capable:
    def __init__(self, where: ItemLocation, as_of: date, draft: Draft | None = None) -> None:
        items = with_descendants([where.item_id])
        self.supply = supply = supply_of(as_of, items, draft)
        self.facts, self.catalogue, self.days = supply.facts, supply.facts.catalogue, supply.now.timeline.days
        self.row = int(self.catalogue.rows_of([where.pk])[0])
        if self.row < 0:
            raise Refused(f"{where} is retired.")
        below = np.isin(self.catalogue.item_id, list(items))
        self.shop = published_standing(as_of)
        self.promises = Promises(supply, progress_of(self.shop, as_of), Events.of(), np.flatnonzero(below).tolist())
        self.arrives = self.promises.dates(hurried=False).arrives
        self.bills = Grouped(self.facts.links, self.facts.links.parent)
        self.available = {row: self._available(row) for row in np.flatnonzero(below).tolist()}
        steps = steps_load(self.catalogue, rows=below)
        self.steps, self.centres = Grouped(steps, steps.row), centres_of(steps).in_bulk()
        #: By centre and day: the most hours that one order can have, since it runs on one machine.
        self.one_machine: dict[int, Floats] = {}
        self.free_hours = self._free_hours(as_of)

    def _by_day(self, day: np.ndarray, quantity: Floats) -> Floats:
        return sum_by(np.clip(day, 0, self.days), quantity, self.days + 1)[: self.days]

    def _available(self, row: int) -> Floats:
        """By day, what no promise needs. Stock of a bought part is not kept for a need that can still be bought for."""
        supplies, demands = self.promises.supplies[row], self.promises.demands[row]
        claims = self._by_day(np.minimum(demands.day, self.days - 1), demands.quantity)
        receipts = self._by_day(self.arrives[row].day, supplies.quantity)
        available = cumulative_atp(0, receipts, claims)
        if not (self.catalogue.made[row] or self.catalogue.source_id[row] or len(self.bills[row])):
            first_open = self.facts.calendars.open_days(row)[:1].sum()
            if not self.promises.is_firm(row, soonest := self.promises.due_after(row, first_open, 1)):
                available[:soonest] = cumulative_atp(0, receipts[:soonest], claims[:soonest])
        return np.floor(available + DUST) if self.facts.whole[row] else available

    def _free_hours(self, as_of: date) -> dict[int, Floats]:
        """Less open work orders, what is promised of these items, and the last run's orders for all others."""
        inside = [centre for centre in self.centres.values() if not centre.vendor_id]
        promised = Orders.joined(
            [Orders.of(), *(one.where(np.isin(one.kind, NEW)) for one in self.promises.supplies.values())]
        )
        own = hours_of(promised, steps_load(self.catalogue, inside))
        opened = Hours.of() if self.shop else open_hours(inside, as_of)
        lines, free = Hours.joined([own, opened, recorded_hours(inside, as_of, self.catalogue.ids)]), {}
        for pk, centre in self.centres.items():
            is_open, load = open_days(centre.location, as_of, self.days).astype(float), lines.where(lines.centre == pk)
            # A vendor's centre has a day's work in every working day, for any number of orders.
            each = [is_open * daily_hours(centre) / centre.machines] * centre.machines
            machines = unscheduled_hours(self.shop, pk, as_of, self.days) if self.shop else each
            hours, self.one_machine[pk] = np.sum(machines, axis=0), np.max(machines, axis=0)
            free[pk] = is_open if centre.vendor_id else free_by_day(hours, self._by_day(load.due, load.hours))
        return free

    def _short_of(self, row: int, reason: str) -> _Short:
        return _Short(Limit(self.catalogue.sku[row], int(self.catalogue.location_id[row]), reason))

    def _start(self, row: int, until: float, quantity: float, hours: dict[int, Floats]) -> tuple[float, str]:
        """By when a new order must start to be done by `until`, and the centre that makes that earlier than usual.

        Times are in days: 2.75 is three quarters through day 2, and 3 is its end.
        """
        sku, on, due = self.catalogue.sku[row], self.facts.timeline.date_of, _day_of(until)
        start = int(self.facts.lead.start_of(np.array([row]), np.array([due]), quantity)[0])
        if start < 0:
            lacks = f"{figure(quantity)} of {sku} must be ordered at {self.catalogue.location[row]}"
            raise self._short_of(row, f"{lacks}, and {lead_in_words(self.facts, row, quantity)}.")
        lot, longest = self.supply.lots.maximum[row], (0.0, "")
        setups = ceil(quantity / lot - 1e-9) if lot else 1
        for pk, setup, each, outside, waits in reversed(
            list(self.steps[row].records("centre", "setup_hours", "hours_per_unit", "outside_days", "wait_hours"))
        ):
            centre, needed = self.centres[pk], setups * setup + each * quantity
            own = hours[pk] if centre.vendor_id else np.minimum(hours[pk], self.one_machine[pk])
            begins = take_hours(left := own.copy(), outside if centre.vendor_id else needed, until - waits / 24)
            hours[pk] -= 0 if centre.vendor_id else own - left
            if begins is None:
                takes = f"{figure(outside)} working days outside" if centre.vendor_id else f"{figure(needed)} hours"
                reason = (
                    f"{figure(quantity)} of {sku} take {takes} at {centre}, which has too few free by {dated(on(due))}."
                )
                raise _Short(Limit(centre.code, centre.location_id, reason))
            until, longest = begins, max(longest, (until - begins, centre.code))
        # An order that begins with its day can still have what arrives on that day.
        return min(until + 1e-6, start + 1), longest[1] * (int(until) < start)

    def _lot(self, row: int, quantity: float) -> float:
        """What must be ordered for a shortage, by the item's fixed lot and its vendor's limits."""
        lots = self.supply.lots.where(slice(row, row + 1))
        quantity = ceil(quantity - DUST) if self.facts.whole[row] else quantity
        if lots.rule[0] not in ("lot_for_lot", "fixed_quantity"):
            return max(quantity, lots.least[0])
        return float(size_lots(np.array([[quantity]], float), lots, np.zeros(1, np.int64), 1)[0, 0])

    def _from_stock(self, row: int, day: int, quantity: float, taken: dict[int, float], parent: int) -> float:
        """Take what is available of the row, then of its alternates. Returns what is still lacking."""
        choices, lacking = self.facts.alternates, quantity
        choices = choices.where((choices.component == row) & np.isin(choices.parent, [-1, parent]) & (parent >= 0))
        for part, ratio in [(row, 1.0), *choices.records("alternate", "quantity")]:
            used = min(lacking * ratio, max(self.available[part][day] - taken[part], 0))
            taken[part], lacking = taken[part] + used, lacking - used / ratio
        return lacking

    def _plan(self, deliveries: list[Need]) -> None:
        needs = {self.row: [(day + 1.0, quantity, -1, "") for day, quantity in deliveries]}
        hours, taken = {pk: free.copy() for pk, free in self.free_hours.items()}, defaultdict[int, float](float)
        while needs:
            row, left_over = min(needs, key=lambda one: self.supply.level[one]), 0.0
            for time, quantity, parent, pressed in sorted(needs.pop(row)):
                day = _day_of(time)
                left_over, quantity = max(left_over - quantity, 0), max(quantity - left_over, 0)
                if (lacking := self._from_stock(row, day, quantity, taken, parent)) <= DUST:
                    continue
                due = next((n for n in range(day, -1, -1) if not self.promises.is_firm(row, n)), -1)
                lot, left_over = (lot := self._lot(row, lacking)), lot - lacking
                try:
                    start, centre = self._start(row, min(time, due + 1), lot, hours)
                except _Short as short:
                    if due < day:
                        sku, until = self.catalogue.sku[row], dated(self.facts.timeline.date_of(day))
                        raise self._short_of(
                            row, f"The weeks of {sku} up to {until} are firm or frozen, and lack {figure(lacking)}."
                        ) from None
                    also = f" The free hours at {pressed} make it needed that much sooner." * bool(pressed)
                    raise _Short(Limit(short.limit.name, short.limit.location_id, short.limit.reason + also)) from None
                sender, bill = int(self.catalogue.source_row[row]), self.bills[row]
                below = bill.where((bill.first <= _day_of(start)) & (_day_of(start) <= bill.last)).records(
                    "component", "usage"
                )
                for part, usage in [(sender, 1.0)] if sender >= 0 else below:
                    needs.setdefault(part, []).append(
                        (start, lot * usage, row if sender < 0 else -1, centre or pressed)
                    )

    def limit(self, deliveries: list[Need]) -> Limit | None:
        """What keeps these deliveries from being made, if anything does."""
        try:
            self._plan([(min(max(day, 0), self.days - 1), quantity) for day, quantity in deliveries])
        except _Short as short:
            return short.limit
        return None

    def first_day(self, quantity: float, before: list[Need]) -> int:
        return _first(
            before[0][0] if before else 0, self.days - 1, lambda day: not self.limit([*before, (day, quantity)])
        )

    def offer(self, quantity: float, wanted_on: date | None = None) -> Offer:
        timeline, day = self.facts.timeline, self.first_day(quantity, [])
        wanted = min(max((wanted_on - timeline.as_of).days, 0), self.days - 1) if wanted_on else 0
        parts = []
        if day > wanted:
            unit = 1 if self.facts.whole[self.row] or quantity >= 1000 else 0.001
            most = (_first(1, floor(quantity / unit), lambda n: bool(self.limit([(wanted, n * unit)]))) - 1) * unit
            if 0 < most < quantity and (then := self.first_day(quantity - most, [(wanted, most)])) < self.days:
                first = timeline.date_of(wanted)
                parts = [Delivery(first, round(most, 6)), Delivery(timeline.date_of(then), round(quantity - most, 6))]
        limit = self.limit([(day - 1, quantity)]) if day else None
        return Offer(timeline.date_of(day) if day < self.days else None, limit, parts)


def scheduled_promise(schedule: Schedule, quantity: Decimal, draft: Draft | None) -> date | None:
    """When the schedule has the quantity to spare, but not before its parts and hours allow."""
    if (spare_on := schedule.promise(quantity)) is None:
        return None
    capable = Capable(schedule.where, schedule.as_of, draft)
    day = capable.first_day(float(quantity), [])
    return max(spare_on, capable.facts.timeline.date_of(day)) if day < capable.days else None


def offer_for(
    user: User,
    where: ItemLocation,
    as_of: date,
    quantity: Decimal,
    wanted_on: date | None = None,
    draft: Draft | None = None,
) -> Offer:
    offer = Capable(where, as_of, draft).offer(float(quantity), wanted_on)
    return replace(offer, limit=offer.limit and limit_for(user, offer.limit))
