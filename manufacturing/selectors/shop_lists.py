"""The published schedule as dispatch lists."""

from dataclasses import replace
from datetime import date

from common.models import User
from manufacturing.methods.finite.clock import DAY, HOUR
from manufacturing.methods.finite.waits import PART
from manufacturing.models import WorkOrder
from manufacturing.selectors.dispatch import Line, Shop
from manufacturing.selectors.shop_notes import parts_slipped
from manufacturing.selectors.shop_words import wait_in_words
from manufacturing.selectors.standing import Outcome, Standing, published_standing


def _line(standing: Standing, outcome: Outcome, at: int, user: User | None) -> Line:
    floor, timing, steps = standing.floor, standing.timing, standing.shop.steps
    task, station, on = floor.tasks[at], standing.station(at), timing.machine[at]
    starts_at, ends_at = floor.moment(timing.start[at]), floor.moment(timing.end[at])
    due, work = standing.shop.orders[steps[at].order].due, sum(steps[n].takes[timing.machine[n]] for n in outcome.steps)
    into_the_day = -floor.time_of(floor.moment(0).date())
    return Line(
        order=task.of.order,
        step=task.step,
        hours=0 if station.centre.vendor_id else (steps[at].takes[on] + timing.changeover[at]) * station.speed / HOUR,
        start=(into_the_day + timing.start[at]) / DAY,
        finish=(into_the_day + timing.end[at]) / DAY,
        start_on=starts_at.date(),
        finish_on=floor.moment(max(timing.end[at] - 1, timing.start[at])).date(),
        critical_ratio=(standing.shop.machines[on].clock.worked(due) if due > 0 else due) / max(work, 1),
        days_late=round(outcome.late / DAY, 6),
        comes_from=standing.station(outcome.steps[0]).centre if at != outcome.steps[0] else None,
        last=at == outcome.steps[-1],
        centre=station.centre,
        units=task.units,
        machine=station.number,
        starts_at=starts_at,
        ends_at=ends_at,
        waits_for=next((wait_in_words(standing, one, user) for one in standing.waits[at] if one.kind == PART), ""),
    )


def scheduled_lines(standing: Standing, centres: set[int], user: User | None) -> list[Line]:
    """In order of start. Planned orders take their hours, but are on no list until they are released."""
    outcomes = {at: one for one in standing.seen_by(user) if not one.of.planned for at in one.steps}
    here = (at for at in standing.timing.sequence if at in outcomes and standing.station(at).centre.pk in centres)
    lines, slipped = [_line(standing, outcomes[at], at, user) for at in here], parts_slipped(standing, user)
    return [replace(line, waits_for=slipped[line.order.pk]) if line.order.pk in slipped else line for line in lines]


def lines_in_force(today: date, centres: set[int], user: User | None) -> list[Line]:
    standing = published_standing()
    return scheduled_lines(standing, centres, user) if standing else Shop(today).lines(centres)


def lines_of(order: WorkOrder) -> dict[int, Line]:
    """By step, if it is on the published schedule."""
    if (standing := published_standing()) is None:
        return {}
    own = (one for one in standing.outcomes if one.of.order.pk == order.pk)
    return {standing.floor.tasks[at].step.step: _line(standing, one, at, None) for one in own for at in one.steps}
