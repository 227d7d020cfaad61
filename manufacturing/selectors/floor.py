"""The shop floor from a moment on, as the finite scheduler takes it, with the names that people know things by."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from common.methods.wording import dated
from manufacturing.methods.finite.clock import DAY, HOUR
from manufacturing.methods.finite.shop import Order, Place, Shop, Step, Timing
from manufacturing.models import AlternateCentre, RoutingStep, ShopSchedule, WorkOrder
from manufacturing.models.shop_schedules import Slot
from manufacturing.selectors.machines import Machines, changes_tried, family_of, instant, moment_at, start_of
from manufacturing.selectors.shop_orders import ShopOrder, Supplied, Waits, alternate_centres, shop_orders

#: A running step that has used up its hours is taken to need this share of them yet.
OVERRUN = 0.1
DONE = "Its steps are done: report it as made."
Way = RoutingStep | AlternateCentre


@dataclass(frozen=True)
class Task:
    """One step of one order."""

    of: ShopOrder
    step: RoutingStep
    units: Decimal
    #: It is running, and should have ended by now.
    overrun: bool = False

    def __str__(self) -> str:
        return f"{self.of} step {self.step.step}"


def seconds_at(way: Way, units: Decimal) -> float:
    if way.work_center.vendor_id:
        return way.outside_days * DAY
    return float((way.setup_hours + way.hours_per_unit * units) * HOUR)


def ways_of(step: RoutingStep, order: WorkOrder, alternates: dict[tuple[int, int], list[AlternateCentre]]) -> list[Way]:
    others, here = alternates.get((step.item_id, step.step), []), order.item_location.location_id
    return [step, *(way for way in others if way.work_center.location_id in (None, here))]


def setup_family(step: RoutingStep, order: WorkOrder) -> str:
    return family_of(step.setup_family or order.item_location.item.category)


class Floor:
    """`orders` lines up with the shop's orders, `tasks` with its steps, and `hours.stations` with its machines."""

    def __init__(self, schedule: ShopSchedule, start: datetime, *, fresh: bool = False) -> None:
        self.schedule, self.start, self.origin = schedule, start, instant(start)
        self.hours, self.supplied = Machines(start, changes_tried(schedule.changes)), Supplied.read(schedule.supplied)
        self.pins = {(pin.order, pin.step): pin for pin in map(Slot._make, schedule.pins)}
        self.orders: list[ShopOrder] = []
        self.tasks: list[Task] = []
        self.left_out: list[tuple[ShopOrder, str]] = []
        #: By order: its steps, and what it waits for before the first.
        self.steps_of: list[range] = []
        self.waits: list[Waits] = []
        self._alternates, self._running = alternate_centres(), Counter[int]()
        steps, pinned = list[Step](), {key for key, _ in self.pins}
        for one in shop_orders(self.supplied, fresh=fresh):
            if schedule.locations and one.location_id not in schedule.locations and one.key not in pinned:
                continue
            ways = [self.takes(one, step) for step in one.left]
            if why := self._why_not(one, ways):
                self.left_out.append((one, why))
            else:
                steps += self._add(one, ways)
        #: By order's key and step number. A work order also answers to the planned order that it was.
        self.index = {
            (key, task.step.step): at
            for at, task in enumerate(self.tasks)
            for key in (task.of.was_planned, task.of.key)
        }
        self._link(steps)
        orders = [
            Order(own[-1], self.time_of(one.order.due_on + timedelta(1)), one.order.lateness_weight)
            for one, own in zip(self.orders, self.steps_of, strict=True)
        ]
        self.shop = Shop(self.hours.machines, steps, orders, schedule.objective)

    def time_of(self, day: date) -> int:
        return instant(start_of(day)) - self.origin

    def moment(self, time: int) -> datetime:
        return moment_at(self.origin + time)

    def ways(self, one: ShopOrder, step: RoutingStep) -> list[Way]:
        return ways_of(step, one.order, self._alternates)

    def takes(self, one: ShopOrder, step: RoutingStep) -> dict[int, int]:
        units, stations = one.units_at(step.step), self.hours.stations
        return {
            on: round(seconds_at(way, units) / stations[on].speed)
            for way in reversed(self.ways(one, step))
            for on in self.hours.of_centre.get(way.work_center_id, ())
        }

    def _why_not(self, one: ShopOrder, ways: list[dict[int, int]]) -> str:
        if not one.left:
            return DONE if one.routing else "It has no routing here."
        for step, takes in zip(one.left, ways, strict=True):
            if not takes:
                return f"{step.work_center} has no hours a week."
            # An alternate that could never finish it is no choice.
            for on, seconds in list(takes.items()):
                if self.hours.machines[on].clock.worked(self.hours.horizon) <= seconds:
                    del takes[on]
            if not takes:
                return f"Step {step.step} takes more hours than {step.work_center} has in five years."
            if step.queue_hours + step.move_hours > self.hours.horizon / HOUR:
                return f"Step {step.step} has a queue and a move of more than five years."
        if (ready_on := self._waits(one).ready_on) and ready_on > str(last := self.moment(self.hours.horizon).date()):
            return f"Its parts do not come before {dated(last)}."
        return ""

    def _waits(self, one: ShopOrder) -> Waits:
        known, keys = self.supplied.waits, () if one.begun else (one.key, one.was_planned, one.split_from)
        return next((known[key] for key in keys if key in known), Waits())

    def _add(self, one: ShopOrder, ways: list[dict[int, int]]) -> list[Step]:
        waits, first, steps = self._waits(one), len(self.tasks), list[Step]()
        done = one.routing[: len(one.routing) - len(one.left)]
        # A queue runs from when the order reached it, and not anew each time that the schedule is read.
        since = one.order.arrived_at if one.status == WorkOrder.Status.RELEASED else self.schedule.starts_at
        ready = min(instant(since) - self.origin, 0)
        ready = max(ready, self.time_of(date.fromisoformat(waits.ready_on))) if waits.ready_on else ready
        moving = done[-1].move_hours if done else 0
        for step, takes in zip(one.left, ways, strict=True):
            lag, moving = round((moving + step.queue_hours) * HOUR), step.move_hours
            made = Step(len(self.orders), takes, family=setup_family(step, one.order))
            task = Task(one, step, one.units_at(step.step))
            if steps:
                made = self._pinned(replace(made, after=((len(self.tasks) - 1, lag),)), task)
            elif one.order.running:
                made, task = self._begun(made, task)
            else:
                made = self._pinned(replace(made, release=max(ready + lag, 0)), task)
            steps.append(made)
            self.tasks.append(task)
        self.orders.append(one)
        self.waits.append(waits)
        self.steps_of.append(range(first, len(self.tasks)))
        return steps

    def _pinned(self, step: Step, task: Task) -> Step:
        """A pin on a machine that can no longer do the step lapses."""
        pin = self.pins.get((task.of.key, task.step.step)) or self.pins.get((task.of.was_planned, task.step.step))
        if pin is None or (on := self.hours.index.get((pin.centre, pin.machine), -1)) not in step.takes:
            return step
        return replace(step, takes={on: step.takes[on]}, pin=max(pin.start - self.origin, 0))

    def _begun(self, step: Step, task: Task) -> tuple[Step, Task]:
        """Only time that has really passed counts as worked."""
        report = task.of.reports.get(task.step.step)
        on = self.hours.index.get((report.work_center_id, report.machine), -1) if report else -1
        if on not in step.takes:
            usual = [one for one in step.takes if self.hours.stations[one].centre.pk == task.step.work_center_id]
            on = min(usual or step.takes, key=self._running.__getitem__)
        self._running[on] += 1
        station, left = self.hours.stations[on], step.takes[on]
        if report and report.started_at:
            told = report.hours_left is not None
            left = round(float(report.hours_left or 0) * HOUR) if told else left
            since = instant(report.reported_at if told else report.started_at) - self.origin
            left -= station.worked(since, min(instant(timezone.now()) - self.origin, 0))
        overrun = left <= 0 < step.takes[on]
        left = round(OVERRUN * step.takes[on]) if overrun else max(left, 0)
        return replace(step, takes={on: min(left, self.hours.horizon)}, running=True), replace(task, overrun=overrun)

    def _link(self, steps: list[Step]) -> None:
        """An order's first step waits for the last step of each order that makes its parts."""
        last = defaultdict(list)
        for one, own in zip(self.orders, self.steps_of, strict=True):
            for key in (one.key, one.was_planned, one.split_from):
                last[key].append(own[-1])
        for waits, own in zip(self.waits, self.steps_of, strict=True):
            if makers := {at for key in waits.orders for at in last[key]}:
                queue = self.tasks[own[0]].step.queue_hours
                after = tuple((at, round((self.tasks[at].step.move_hours + queue) * HOUR)) for at in sorted(makers))
                steps[own[0]] = replace(steps[own[0]], after=after)

    def places(self, stored: Iterable[Sequence[Any]]) -> dict[int, Place]:
        """Of the stored steps that are still to be done, in their sequence. A machine that is gone is -1."""
        return {
            self.index[key, step]: Place(self.hours.index.get((centre, number), -1), start - self.origin)
            for key, step, centre, number, start, _ in stored
            if (key, step) in self.index
        }

    def slot(self, at: int, on: int, start: int, end: int) -> Slot:
        task, station = self.tasks[at], self.hours.stations[on]
        return Slot(
            task.of.key, task.step.step, station.centre.pk, station.number, self.origin + start, self.origin + end
        )

    def slots(self, timing: Timing) -> list[Slot]:
        return [self.slot(at, timing.machine[at], timing.start[at], timing.end[at]) for at in timing.sequence]
