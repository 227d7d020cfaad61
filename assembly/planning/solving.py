"""From a line and a goal to stations: the refusals, the search and the evening out."""

import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from assembly.methods.balancing import Standing, fewest_stations, pursue, shortest_cycle
from assembly.methods.smoothing import even_out, spread_over
from assembly.models.lines import MOST_STATIONS
from assembly.selectors.design import Design
from common.methods.amounts import LARGEST, PLACES, exact
from common.methods.errors import Refused

MOST_SECONDS = 600
DEFAULT_SECONDS = 10
#: Once the stations are fewest, at most this share of the time goes on shortening the longest of them.
EVENING_SHARE = 0.2


def shown(value: Fraction) -> str:
    """In full if a time could be typed so; an average that never ends is cut to the decimals that matter."""
    return exact(float(value if round(value, PLACES) == value or value < 0.1 else round(value, 3)))


@dataclass(frozen=True)
class Goal:
    """One of the two is given, and the other is made least."""

    cycle_time: Decimal | None = None
    operators: int | None = None


@dataclass(frozen=True)
class Solution:
    #: Element codes. Empty if time ran out before any balance kept to the pins.
    stations: list[list[str]]
    bound: Fraction


def check_goal(design: Design, goal: Goal, seconds: float) -> None:
    if (goal.cycle_time is None) == (goal.operators is None):
        raise Refused("Give a cycle time or a number of operators, but not both.")
    if not 0 <= seconds <= MOST_SECONDS:
        raise Refused(f"The time to search is from 0 to {MOST_SECONDS} seconds.")
    if not design.work_content:
        raise Refused(f"Line {design.line} has no work to balance. Give it elements with times.")
    if goal.cycle_time is not None:
        _check_cycle(design, goal.cycle_time)
    elif goal.operators is not None:
        if not 1 <= goal.operators <= MOST_STATIONS:
            raise Refused(f"The number of stations is from 1 to {MOST_STATIONS}.")
        if beyond := [f"{e} to station {e.station}" for e in design.elements if (e.station or 0) > goal.operators]:
            raise Refused(f"The line would end at station {goal.operators}, but these are pinned: {', '.join(beyond)}.")


def _check_cycle(design: Design, cycle: Decimal) -> None:
    if not cycle.is_finite() or not 0 < cycle <= LARGEST or round(cycle, PLACES) != cycle:
        raise Refused(f"The cycle time must be above 0 and at most {LARGEST:,}, with at most {PLACES} decimals.")
    timed = list(zip(design.elements, design.times, strict=True))
    if long := [f"element {element} takes {shown(time)}" for element, time in timed if time > Fraction(cycle)]:
        named = ", ".join(long[:10]) + f" and {len(long) - 10} more are too long" * (len(long) > 10)
        enough = Fraction(math.ceil(max(design.times) * 10**PLACES), 10**PLACES)
        raise Refused(
            f"The cycle time is {exact(cycle)}, but {named}. "
            f"Split what is too long, or allow a cycle of at least {shown(enough)}."
        )
    for station in Counter(element.station for element in design.elements if element.station):
        pinned = {element.code: time for element, time in timed if element.station == station}
        if (load := sum(pinned.values(), Fraction(0))) > Fraction(cycle):
            raise Refused(
                f"Elements {', '.join(pinned)} are pinned to station {station} and take {shown(load)} together, "
                f"which is longer than the cycle time of {exact(cycle)}."
            )


def solve(design: Design, goal: Goal, seconds: float, stop: Callable[[float, str], bool] | None = None) -> Solution:
    """`stop` is told the share of the time used and how things stand, and may end the search early."""
    check_goal(design, goal, seconds)
    work, started = design.work, time.monotonic()
    unit = design.tick if goal.operators else Fraction(1)

    def watch(words: Callable[[Standing], str]) -> Callable[[Standing], bool] | None:
        return stop and (lambda now: stop(min(1, (time.monotonic() - started) / max(seconds, 0.01)), words(now)))

    def progress(now: Standing) -> str:
        if now.stations is None:
            return "Looking for a balance that keeps to the pins"
        noun = f"{design.line.unit} cycle" if goal.operators else "stations"
        return f"Best so far: {shown(now.value * unit)} {noun}. Nothing below {shown(now.bound * unit)} is possible."

    if goal.operators:
        found = pursue(shortest_cycle(work, goal.operators), seconds, watch(progress))
    else:
        found = pursue(fewest_stations(work, Fraction(goal.cycle_time or 0) // design.tick), seconds, watch(progress))
    if found.stations is None:
        if found.settled:
            pins = ", ".join(
                f"{element} at station {element.station}" for element in design.elements if element.station
            )
            raise Refused(
                f"No balance at this cycle time keeps to the pins ({pins}): the work that must come before or "
                "between them does not fit. Lengthen the cycle, or move a pin."
            )
        return Solution([], found.bound * unit)
    stations = found.stations
    if goal.operators:
        stations = spread_over(work, stations, goal.operators)
    else:
        left = min(seconds - (time.monotonic() - started), EVENING_SHARE * seconds)
        evening = watch(lambda _: f"Evening out the loads of {found.value} stations")
        stations = pursue(shortest_cycle(work, found.value, stations), left, evening).stations or stations
    stations = even_out(work, stations, design.time_products())
    while not stations[-1]:
        stations.pop()
    return Solution([[design.elements[at].code for at in station] for station in stations], found.bound * unit)
