"""What a scheduler should doubt about a schedule."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from common.methods.amounts import figure
from common.methods.wording import dated
from common.models import User
from inventory.models import TimelineOptions
from manufacturing.methods.finite.clock import DAY, HOUR, merged
from manufacturing.models import Shift
from manufacturing.selectors.late_orders import visible_late_orders
from manufacturing.selectors.shop_words import timed_as
from manufacturing.selectors.standing import Standing

#: A centre's shifts and its weekly hours may differ by this share without a word.
TOLERANCE = 0.1


def _weekly_hours(shifts: list[Shift]) -> float:
    spans = []
    for shift in shifts:
        start, end = (one.hour * HOUR + one.minute * 60 for one in (shift.start, shift.end))
        spans += [(int(day) * DAY + start, (int(day) + (end <= start)) * DAY + end) for day in shift.days]
    return sum(end - start for start, end in merged(spans)) / HOUR


def notes_on(standing: Standing, user: User | None) -> Iterator[str]:
    floor, outcomes = standing.floor, standing.seen_by(user)
    steps = {at for one in outcomes for at in one.steps}
    for at in sorted(steps.intersection(standing.missed_pins)):
        start = timed_as(floor.moment(standing.timing.start[at]))
        yield f"{floor.tasks[at]} misses its pin, and starts on {start}."
    for at in sorted(at for at in steps if floor.tasks[at].overrun):
        yield f"{floor.tasks[at]} is running over its hours. Until someone reports what is left, a tenth is assumed."
    doubted = timezone.localdate(floor.start) - timedelta(TimelineOptions.current().doubt_days)
    unordered = {one.key: waits.unordered for one, waits in zip(floor.orders, floor.waits, strict=True)}
    for one in outcomes:
        if parts := unordered[one.of.key]:
            yield f"{one.of} needs {', '.join(parts[:5])}, which had no order. It counts on the plan's date for that."
        if one.of.order.due_on < doubted:
            yield f"{one.of} was due on {dated(one.of.order.due_on)}, and still takes hours. Close it if it is dead."
        if standing.timing.end[one.steps[-1]] > floor.hours.horizon:
            yield f"{one.of} ends more than five years ahead, where every hour counts as open."
    used = {standing.station(at).centre: standing.station(at).speed for at in steps}
    for centre, speed in sorted(used.items(), key=lambda one: one[0].code):
        hours, own = float(centre.hours_per_week), floor.hours.shifts[centre.pk]
        if speed > 1:
            yield (
                f"{centre} has more hours than the clock, so it does {figure(speed)} hours of one order in an hour. "
                "If it works on several at once, give it its number of machines."
            )
        elif (
            own
            and not centre.vendor_id
            and abs((by_shifts := _weekly_hours(own) * centre.machines) - hours) > TOLERANCE * hours
        ):
            yield (
                f"The shifts of {centre} come to {figure(by_shifts)} hours a week, and the schedule keeps to them. "
                f"Capacity counts its {figure(hours)} hours a week."
            )


def parts_slipped(standing: Standing, user: User | None) -> dict[int, str]:
    """By work order, where the last plan has found that a part makes it later than the schedule counts on."""
    done = {one.of.order.pk: one.done_on for one in standing.outcomes if not one.of.begun}
    late = visible_late_orders(user).filter(is_work_order=True).exclude(blocked_at=F("item_location"))
    found = late.values_list("source_id", "as_it_stands_on", "cause")  # type: ignore[misc]
    return {pk: cause for pk, day, cause in found if day > done.get(pk, day)}
