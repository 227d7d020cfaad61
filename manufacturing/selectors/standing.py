"""A stored schedule as it stands now.

Finished steps drop out, late ones push what follows them, and new orders go into gaps. No step moves earlier or changes
its turn. The chart, the dispatch lists and the timeline all read this, so they agree.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import QuerySet
from django.utils import timezone

from common.models import User
from common.selectors.access import allowed_locations
from inventory.models import WorkCenter
from manufacturing.methods.finite.refit import refit
from manufacturing.methods.finite.shop import Timing
from manufacturing.methods.finite.waits import KEPT, MACHINE, STEP, Wait, longest_wait, waits_of
from manufacturing.models import ShopSchedule
from manufacturing.selectors.floor import Floor
from manufacturing.selectors.machines import Station, start_of
from manufacturing.selectors.shop_orders import ShopOrder


def published_schedule() -> ShopSchedule | None:
    return ShopSchedule.objects.filter(in_force=True).first()


def visible_shop_drafts(user: User | None) -> QuerySet[ShopSchedule]:
    drafts = ShopSchedule.objects.filter(in_force=None).select_related("created_by")
    return drafts.filter(created_by=user) if allowed_locations(user) else drafts


def visible_shop_schedules(user: User | None) -> QuerySet[ShopSchedule]:
    """The published one too, of which each person sees their own locations' orders."""
    return visible_shop_drafts(user) | ShopSchedule.objects.filter(in_force=True)


def this_minute() -> datetime:
    return timezone.now().replace(second=0, microsecond=0)


@dataclass(frozen=True)
class Outcome:
    """How one order fares."""

    of: ShopOrder
    steps: range
    start: datetime
    end: datetime
    #: Seconds after the end of its due date; 0 if it is in time.
    late: int
    wait: Wait | None
    #: Where it waits longest, or else works longest.
    centre: WorkCenter
    #: It came after the schedule was made.
    new: bool

    @property
    def done_on(self) -> date:
        return max(self.end - timedelta(seconds=1), self.start).date()


class Standing:
    def __init__(self, floor: Floor, timing: Timing | None = None) -> None:
        self.floor, self.schedule, self.shop = floor, floor.schedule, floor.shop
        self.stored = floor.places(self.schedule.steps)
        self.timing = timing or refit(self.shop, self.stored, held=self.stored)

    def station(self, at: int) -> Station:
        return self.floor.hours.stations[self.timing.machine[at]]

    @cached_property
    def waits(self) -> list[list[Wait]]:
        return waits_of(self.shop, self.timing)

    @property
    def kept(self) -> set[int]:
        """The steps that could start sooner than they were told to."""
        return {wait.step for own in self.waits for wait in own if wait.kind == KEPT}

    @property
    def missed_pins(self) -> list[int]:
        """The pinned steps that must start later than that."""
        return [
            at
            for at, step in enumerate(self.shop.steps)
            if step.pin
            and self.timing.start[at] > self.shop.machines[self.timing.machine[at]].clock.run(step.pin, 0)[0]
        ]

    @cached_property
    def outcomes(self) -> list[Outcome]:
        floor, timing, found = self.floor, self.timing, []
        centres = [self.shop.machines[on].centre for on in timing.machine]
        for one, steps, order in zip(floor.orders, floor.steps_of, self.shop.orders, strict=True):
            wait, longest = longest_wait(self.waits, steps, centres), max(steps, key=self.lasts)
            late = max(timing.end[order.last] - order.due, 0)
            # A wait is not to blame if it is short beside the order's own work, and it would be late without it.
            wait = wait if wait and (wait.seconds >= late or wait.seconds * 2 >= self.lasts(longest)) else None
            centre = self.station(wait.step if wait and wait.kind == MACHINE else longest).centre
            times = floor.moment(timing.start[steps[0]]), floor.moment(timing.end[order.last])
            new = bool(self.stored or self.schedule.in_force) and steps[-1] not in self.stored
            found.append(Outcome(one, steps, *times, late, wait, centre, new))
        return found

    def lasts(self, at: int) -> int:
        """From when its machine and its parts were free for it, with the hours that the machine is closed."""
        step, timing = self.shop.steps[at], self.timing
        ready = max([step.release, *(timing.end[one] + lag for one, lag in step.after)])
        return timing.end[at] - (timing.start[at] if self.waits[at] and self.waits[at][-1].kind != STEP else ready)

    def seen_by(self, user: User | None) -> list[Outcome]:
        return [one for one in self.outcomes if may_see(user, one.of)]

    def left_out(self, user: User | None) -> list[tuple[ShopOrder, str]]:
        return [(one, why) for one, why in self.floor.left_out if may_see(user, one)]


def may_see(user: User | None, one: ShopOrder) -> bool:
    return not (allowed := allowed_locations(user)) or one.location_id in allowed


def standing_of(schedule: ShopSchedule, at: datetime | None = None) -> Standing:
    return Standing(Floor(schedule, max(at or this_minute(), schedule.starts_at)))


def published_standing(as_of: date | None = None) -> Standing | None:
    """Now, or for a plan as of a date. A schedule that was made from the start of that day is read from then."""
    if (schedule := published_schedule()) is None:
        return None
    if as_of and (as_of != timezone.localdate() or schedule.starts_at == start_of(as_of)):
        return standing_of(schedule, start_of(as_of))
    return standing_of(schedule)
