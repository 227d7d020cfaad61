"""Balancing a line: a quick answer, then exact search until it is proved best or time is up."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from assembly.methods.bounds import fewest_stations_bound, shortest_cycle_bound
from assembly.methods.greedy import ranked_positional_weights
from assembly.methods.precedence import Stations, Work
from assembly.methods.search import Search, fit

#: The effort first given to each cycle that is tried. It doubles whenever none of them is settled.
FIRST_EFFORT = 3_000


@dataclass(frozen=True)
class Standing:
    """The best balance so far. `value` and `bound` are stations or a cycle, whichever is being made least."""

    stations: Stations | None
    value: int
    #: Proved: no balance has a lower value.
    bound: int

    @property
    def settled(self) -> bool:
        """The balance is proved best; or, without one, it is proved that the pins allow none."""
        return self.bound >= self.value


def _close_up(work: Work, stations: Stations) -> Stations:
    """Drop the empty stations that no pin holds in place."""
    held = max(work.pins.values(), default=-1)
    return [station for at, station in enumerate(stations) if station or at < held]


def fewest_stations(work: Work, cycle: int) -> Iterator[Standing]:
    """Yield how things stand, first at once and then after every little effort, until they are settled."""
    best = ranked_positional_weights(work, cycle)
    # Past the last pin, a station for each element is always enough.
    value = len(best) if best else max(work.pins.values(), default=0) + len(work.times) + 1
    bound = fewest_stations_bound(work, cycle)
    while bound < value:
        standing, search = Standing(best, value, bound), fit(work, cycle, value - 1)
        try:
            while True:
                yield standing
                next(search)
        except StopIteration as stop:
            if stop.value is None:
                bound = value
            else:
                best = _close_up(work, stop.value)
                value = len(best)
    yield Standing(best, value, value)


def _quick_cycle(work: Work, stations: int, low: int) -> Stations | None:
    best, high = None, max(1, sum(work.times))
    cycle = high
    while low <= high:
        found = ranked_positional_weights(work, cycle)
        if found and len(found) <= stations:
            best, high = found, max(work.loads(found)) - 1
        else:
            low = cycle + 1 + cycle // 1000
        cycle = min((low + high) // 2, 2 * low)
    return best


def shortest_cycle(work: Work, stations: int, start: Stations | None = None) -> Iterator[Standing]:
    """As `fewest_stations`. Cycles are tried by bisection; one that resists is set aside and taken up again later."""
    bound = shortest_cycle_bound(work.times, stations)
    best = start or _quick_cycle(work, stations, bound)
    value = max(work.loads(best)) if best else sum(work.times) + 1
    searches: dict[int, Search] = {}
    allowance, low = FIRST_EFFORT, bound
    while bound < value:
        if low >= value:
            allowance, low = 2 * allowance, bound
        # In a wide range the last few steps of bisection gain nothing that could be measured on a line.
        cycle = value - 1 if (value - low) * 2000 < value and low > bound else (low + value - 1) // 2
        search = searches.pop(cycle, None) or fit(work, cycle, stations)
        standing, spent = Standing(best, value, bound), 0
        try:
            while spent < allowance:
                yield standing
                spent += next(search)
            searches[cycle] = search
        except StopIteration as stop:
            if stop.value is None:
                bound = cycle + 1
            else:
                best = _close_up(work, stop.value)
                value = max(work.loads(best))
        low = cycle + 1 if cycle < value else low
        searches = {c: kept for c, kept in list(searches.items())[-4:] if bound <= c < value}
    yield Standing(best, value, value)


def pursue(standings: Iterator[Standing], seconds: float, stop: Callable[[Standing], bool] | None = None) -> Standing:
    """Follow a search until it ends, `seconds` have passed or `stop` says so. There is always the quick answer."""
    deadline = time.monotonic() + seconds
    for standing in standings:
        if (stop and stop(standing)) or time.monotonic() >= deadline:
            break
    return standing
