"""Released work orders as a job shop, and the lists that its rules give."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from math import ceil

from django.utils import timezone

from inventory.models import WorkCenter
from inventory.selectors.calendars import open_days
from inventory.selectors.visible import PLACE
from manufacturing.methods import dispatching
from manufacturing.methods.dispatching import RULES, Calendar, Job, Measures, Operation, Slot
from manufacturing.models import DispatchRule, RoutingStep, WorkOrder
from manufacturing.selectors.routings import daily_hours

CALENDAR_DAYS = 5 * 366
#: Keeps an absurd routing within the dates that can be shown.
LONGEST_DAYS = 36_500


def steps_left(order: WorkOrder, routing: list[RoutingStep]) -> list[RoutingStep]:
    """As for capacity, a step at a retired work centre or at another location's does not apply."""
    return [
        step
        for step in routing
        if (order.step_done is None or step.step > order.step_done)
        and step.work_center.active
        and step.work_center.location_id in (None, order.item_location.location_id)
    ]


def _operation(order: WorkOrder, step: RoutingStep) -> Operation:
    if step.work_center.vendor_id:
        return Operation(step.work_center_id, step.outside_days, outside=True)
    days = step.hours_for(order.open_quantity) / daily_hours(step.work_center)
    return Operation(step.work_center_id, min(days, LONGEST_DAYS))


@dataclass(frozen=True)
class Line:
    """One operation on a dispatch list. `start` and `finish` are days from the start of today."""

    order: WorkOrder
    step: RoutingStep
    hours: float
    start: float
    finish: float
    start_on: date
    finish_on: date
    #: Of the whole order, today.
    critical_ratio: float
    days_late: float
    #: Where the order is now, if it has not reached this step.
    comes_from: WorkCenter | None
    last: bool
    #: Where it is to be done, which a schedule may choose, and how many units.
    centre: WorkCenter
    units: Decimal
    #: Only on a schedule.
    machine: int | None = None
    starts_at: datetime | None = None
    ends_at: datetime | None = None
    waits_for: str = ""

    @property
    def running(self) -> bool:
        return self.order.running and self.comes_from is None


class Shop:
    """Every released order, whoever asks: a list must be the same for all who read it."""

    def __init__(self, today: date) -> None:
        self.today, self.rules = today, dict(DispatchRule.objects.values_list("work_center", "rule"))
        released = WorkOrder.objects.filter(status=WorkOrder.Status.RELEASED)
        routings: dict[int, list[RoutingStep]] = defaultdict(list)
        steps = RoutingStep.objects.filter(item__in=released.values("item_location__item"))
        for step in steps.select_related("work_center__location"):
            routings[step.item_id].append(step)
        self.orders: list[WorkOrder] = []
        self.steps: list[list[RoutingStep]] = []
        #: Released orders that are on no list, and why.
        self.unlisted: list[tuple[WorkOrder, str]] = []
        for order in released.select_related(*PLACE).order_by("id"):
            if order.open_quantity:
                self._add(order, steps_left(order, routings[order.item_location.item_id]))
        centres = {step.work_center for left in self.steps for step in left}
        places = {centre.location for centre in centres}
        by_place = {place: Calendar(open_days(place, today, CALENDAR_DAYS)) for place in places}
        self.calendars = {centre.pk: by_place[centre.location] for centre in centres}
        now = timezone.now()
        self.jobs = [
            Job(
                [_operation(order, step) for step in left],
                # An order is on time until its due date ends.
                due=(order.due_on - today).days + 1,
                age=max((today - timezone.localdate(order.released_at)).days, 0),
                arrived=min((order.arrived_at - now) / timedelta(1), 0),
                running=order.running,
            )
            for order, left in zip(self.orders, self.steps, strict=True)
        ]

    def _add(self, order: WorkOrder, left: list[RoutingStep]) -> None:
        if not left:
            done = order.step_done is not None
            self.unlisted.append(
                (order, "Its steps are done: report it as made." if done else "It has no routing here.")
            )
        elif idle := [
            step.work_center for step in left if not (step.work_center.hours_per_week or step.work_center.vendor_id)
        ]:
            self.unlisted.append((order, f"{idle[0]} has no hours a week."))
        else:
            self.orders.append(order)
            self.steps.append(left)

    def rule_of(self, centre_id: int) -> str:
        return self.rules.get(centre_id, DispatchRule.DEFAULT)

    def _slots(self, rule: str, centres: set[int]) -> list[Slot]:
        rules = {pk: rule if rule and pk in centres else self.rule_of(pk) for pk in self.calendars}
        return dispatching.dispatch(self.jobs, rules, self.calendars)

    def compare(self, centres: set[int]) -> dict[str, Measures]:
        """The orders that pass `centres`, with each rule in turn at all of them. Other centres keep their own."""
        found = {}
        for rule in RULES:
            slots = self._slots(rule, centres)
            finish, passing = dispatching.finishes(slots), {slot.job for slot in slots if slot.centre in centres}
            found[rule] = dispatching.measure(self.jobs, {job: finish[job] for job in passing})
        return found

    def lines(self, centres: set[int], rule: str = "") -> list[Line]:
        """The operations at `centres` in order of start, under `rule` or else each centre's own."""
        slots = self._slots(rule, centres)
        finish = dispatching.finishes(slots)
        return [self._line(slot, finish[slot.job]) for slot in slots if slot.centre in centres]

    def finishes(self) -> dict[int, tuple[int, WorkCenter]]:
        """By work order: the day on which it is done, and the centre at which it spends longest, waiting included."""
        found: dict[int, tuple[int, WorkCenter]] = {}
        left_at, longest = defaultdict[int, float](float), defaultdict[int, float](float)
        for slot in sorted(self._slots("", set()), key=lambda slot: slot.operation):
            order, stay = self.orders[slot.job], slot.finish - left_at[slot.job]
            centre = (
                self.steps[slot.job][slot.operation].work_center if stay >= longest[slot.job] else found[order.pk][1]
            )
            left_at[slot.job], longest[slot.job] = slot.finish, max(stay, longest[slot.job])
            found[order.pk] = min(ceil(slot.finish - 1e-6) - 1, LONGEST_DAYS), centre
        return found

    def _line(self, slot: Slot, order_finish: float) -> Line:
        job, order, steps = self.jobs[slot.job], self.orders[slot.job], self.steps[slot.job]
        first, last = int(slot.start + 1e-6), ceil(slot.finish - 1e-6) - 1
        return Line(
            order=order,
            step=steps[slot.operation],
            hours=steps[slot.operation].hours_for(order.open_quantity),
            start=slot.start,
            finish=slot.finish,
            start_on=self.today + timedelta(min(first, LONGEST_DAYS)),
            finish_on=self.today + timedelta(min(max(last, first), LONGEST_DAYS)),
            critical_ratio=dispatching.critical_ratio(job, self.calendars[slot.centre]),
            days_late=max(round(order_finish - job.due, 6), 0),
            comes_from=steps[0].work_center if slot.operation else None,
            last=slot.operation == len(steps) - 1,
            centre=steps[slot.operation].work_center,
            units=order.open_quantity,
        )
