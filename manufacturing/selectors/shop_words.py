"""A schedule's waits in words. Another location's order is not named to a person who may not see it."""

from datetime import datetime

from django.utils import timezone

from common.methods.wording import counted
from common.models import User
from manufacturing.methods.finite.clock import DAY, HOUR
from manufacturing.methods.finite.waits import MACHINE, PART, PIN, STEP, Wait
from manufacturing.models import HoursChange
from manufacturing.selectors.standing import Outcome, Standing, may_see


def lasting(seconds: float) -> str:
    if seconds < HOUR:
        return counted(-(-seconds // 60), "minute")
    return counted(round(seconds / HOUR, 1), "hour") if seconds < 2 * DAY else counted(round(seconds / DAY, 1), "day")


def timed_as(moment: datetime) -> str:
    local = timezone.localtime(moment)
    return f"{local:%a} {local.day} {local:%b %H:%M}"


def wait_in_words(standing: Standing, wait: Wait, user: User | None) -> str:
    floor = standing.floor
    other = floor.tasks[wait.other] if wait.other >= 0 else None
    named = other if other and may_see(user, other.of) else None
    if wait.kind == STEP and other:
        return f"An earlier step: it follows step {other.step.step} at {standing.station(wait.other).centre}."
    if wait.kind == PART and other:
        until = timed_as(floor.moment(standing.timing.end[wait.other]))
        return f"A part: {other.of.sku} is made on {named.of if named else 'another order'}, until {until}."
    if wait.kind == PART:
        waits = floor.waits[standing.shop.steps[wait.step].order]
        ahead = waits.ready_on and waits.ready_on > str(timezone.localdate(floor.start))
        return waits.why if ahead else f"Its move and queue time, for {lasting(wait.seconds)}."
    if wait.kind == MACHINE:
        behind = f", behind {named.of}" if named else ""
        return f"A machine: it waits {lasting(wait.seconds)} for {standing.station(wait.step).centre}{behind}."
    step, start = floor.tasks[wait.step].step.step, timed_as(floor.moment(standing.timing.start[wait.step]))
    if wait.kind == PIN:
        return f"A pin: step {step} is pinned to {start}."
    return f"Step {step} keeps its time of {start}, though it could start sooner."


def _down(standing: Standing, steps: range) -> str:
    """The down time that falls on one of an order's machines before it is done there."""
    hours = standing.floor.hours
    for at in steps:
        station, end = standing.station(at), standing.timing.end[at]
        for change in hours.changes:
            here = change.work_center_id == station.centre.pk and change.machine in (None, station.number)
            first, last = hours.span_of(change)
            if here and change.kind == HoursChange.Kind.DOWN and first < end and last > 0:
                return f" {station} is down until {timed_as(change.end)}."
    return ""


def why_late(standing: Standing, outcome: Outcome, user: User | None) -> str:
    """What it waits for longest."""
    down, tasks = _down(standing, outcome.steps), standing.floor.tasks
    if outcome.wait:
        return wait_in_words(standing, outcome.wait, user) + down
    longest = max(outcome.steps, key=standing.lasts)
    kind = "An earlier step" if longest != outcome.steps[-1] else "Its own work"
    if tasks[longest].overrun:
        return f"{kind}: step {tasks[longest].step.step} at {outcome.centre} is running over its hours.{down}"
    until = timed_as(standing.floor.moment(standing.timing.end[longest]))
    return f"{kind}: step {tasks[longest].step.step} at {outcome.centre} takes until {until}.{down}"
