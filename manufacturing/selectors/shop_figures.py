"""What a schedule comes to, and how it differs from the published one."""

from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from common.models import User
from common.selectors.access import allowed_locations
from manufacturing.methods.finite.clock import HOUR
from manufacturing.methods.finite.shop import Place
from manufacturing.selectors.standing import Outcome, Standing

#: A step that events have pushed by less than this has not moved.
DRIFT = 900


@dataclass(frozen=True)
class Figures:
    orders: int
    steps: int
    late_orders: int
    #: The sum of weight × hours late.
    weighted_late_hours: float
    changeover_hours: float
    #: From the schedule's start: until the last order is done, and until the average one is.
    makespan_hours: float
    mean_flow_hours: float
    ends_at: datetime | None


class Move(NamedTuple):
    """Times are in seconds since 1970."""

    order: str
    sku: str
    step: int
    location_id: int
    was_on: str
    was_start: int
    now_on: str
    start: int
    #: The scheduler or the search moved it. Otherwise it was pushed by what happened on the floor.
    chosen: bool


def figures_of(standing: Standing, outcomes: list[Outcome]) -> Figures:
    timing, steps = standing.timing, [at for one in outcomes for at in one.steps]
    ends = [timing.end[one.steps[-1]] / HOUR for one in outcomes]
    return Figures(
        orders=len(outcomes),
        steps=len(steps),
        late_orders=sum(one.late > 0 for one in outcomes),
        weighted_late_hours=round(sum(one.late * one.of.order.lateness_weight for one in outcomes) / HOUR, 4),
        changeover_hours=round(sum(timing.changeover[at] for at in steps) / HOUR, 4),
        makespan_hours=round(max(ends, default=0), 6),
        mean_flow_hours=round(fmean(ends or [0]), 4),
        ends_at=max((one.end for one in outcomes), default=None),
    )


def moves_of(standing: Standing, published: Standing) -> list[Move]:
    """The steps that are not where they were published, the soonest first. Both may be the same."""
    floor, timing, found = standing.floor, standing.timing, []
    expected = floor.places(published.floor.slots(published.timing))
    for at, was in floor.places(published.schedule.steps).items():
        task, now = floor.tasks[at], Place(timing.machine[at], timing.start[at])
        chosen = now != expected.get(at, now) and now != was
        pushed = now.machine != was.machine or now.start - was.start >= DRIFT
        if (chosen or pushed) and not standing.shop.steps[at].running:
            old = str(floor.hours.stations[was.machine]) if was.machine >= 0 else "", floor.origin + was.start
            new = str(standing.station(at)), floor.origin + now.start
            found.append(Move(str(task.of), task.of.sku, task.step.step, task.of.location_id, *old, *new, chosen))
    return sorted(found, key=lambda move: (not move.chosen, min(move.start, move.was_start)))


def visible_moves(moves: list[Move], user: User | None) -> list[Move]:
    allowed = allowed_locations(user)
    return [move for move in moves if not allowed or move.location_id in allowed]


def redated(outcomes: list[Outcome], published: Standing) -> list[tuple[Outcome, Outcome]]:
    """Orders that are done on another day than the published schedule has them, with that; the late ones first."""
    before = {one.of.key: one for one in published.outcomes}
    pairs = [(one, before[one.of.key]) for one in outcomes if one.of.key in before]
    changed = [(new, old) for new, old in pairs if new.done_on != old.done_on]
    return sorted(changed, key=lambda pair: (-abs(pair[0].late - pair[1].late), pair[0].end))
