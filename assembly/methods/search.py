"""Does the work fit in so many stations of such a cycle? Branch, bound and remember, a station at a time."""

import heapq
from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import Any, Literal, get_args

from assembly.methods.bounds import Weighing, earliest_stations, programmed_weighing, weighings
from assembly.methods.filling import candidates, fillings
from assembly.methods.precedence import Stations, Work, mask_of, members

#: A search yields the effort that it has just spent. It returns the stations, or `None` once it has proved that
#: there are none.
Search = Generator[int, None, Stations | None]
End = Literal["front", "back", "narrower"]

#: Loads drawn from a partial balance at each visit.
BROOD = 4
#: In ranking, the extra weight of long elements and the cost of each visit, as shares of the idle time to spare.
LONG_EXTRA = 0.5
REVISIT = 0.003
#: Limits on memory. A search that passes one forgets its worse half, and from then on can find but not prove.
MOST_REMEMBERED = 400_000
MOST_HALF_DONE = 4_000
#: Effort after which a question has shown itself hard enough to repay the linear programme.
EASY, COARSE_STEPS = 4_000, 120
#: Effort after which it repays a finer one, of about this many steps × different times.
HARD, FINE_SIZE = 100_000, 30_000
#: Effort that one search spends before the next has its turn.
TURN = 200


class Question:
    """What all the searches for one cycle and one number of stations share."""

    def __init__(self, work: Work, cycle: int, stations: int) -> None:
        self.work, self.cycle, self.stations = work, cycle, stations
        self.ways = work.forward, work.backward
        last = stations - 1
        pins = work.pins, {element: last - station for element, station in work.pins.items()}
        first = [earliest_stations(self.ways[end], self.ways[1 - end], cycle, pins[end]) for end in (0, 1)]
        self.hopeless = any(a + b > last for a, b in zip(*first, strict=True))
        #: By end and by station from that end: the elements that can be no farther on, and those pinned elsewhere.
        self.due = [
            [mask_of([e for e, behind in enumerate(first[1 - end]) if last - behind <= at]) for at in range(stations)]
            for end in (0, 1)
        ]
        self.barred = [[mask_of([e for e in own if own[e] != at]) for at in range(stations)] for own in pins]


class Scales:
    """Several weighings side by side in one integer, so that one subtraction tests them all.

    The topmost field is no bound but the rank of a partial balance: the work left, with long elements counted extra
    because short ones are what fills the last stations.
    """

    def __init__(self, question: Question, bounds: Sequence[Weighing]) -> None:
        times, cycle = question.work.times, question.cycle
        self.weights = [0] * len(times)
        self.capacity = self.guards = self.shift = 0
        for bound in bounds:
            for element, weight in enumerate(bound.weights):
                self.weights[element] += weight << self.shift
            self.capacity += bound.capacity << self.shift
            self.shift += max(sum(bound.weights), bound.capacity * question.stations).bit_length() + 1
            self.guards += 1 << self.shift - 1
        self.station = 1 << 30
        slack = min(1, (question.stations * cycle - sum(times) + 1) / cycle)
        self.revisit = int(self.station * slack * REVISIT) + 1
        for element, time in enumerate(times):
            share = time / cycle
            self.weights[element] += int(self.station * share * (1 + LONG_EXTRA * slack * share)) << self.shift

    def fits(self, weight: int, stations: int) -> bool:
        return (self.guards + stations * self.capacity - weight) & self.guards == self.guards


def _unwind(trail: Any, left: int, stations: int) -> Stations:
    found: Stations = [[] for _ in range(stations)]
    while trail:
        trail, earlier, station = trail
        found[station], left = list(members(earlier ^ left)), earlier
    return found


def _best_first(question: Question, scales: Scales, start: End) -> Search:
    """Visit the depths in turn, and at each extend the most promising partial balance by a few loads."""
    work, cycle, stations = question.work, question.cycle, question.stations
    everything, weights, serial = (1 << len(work.times)) - 1, scales.weights, count()
    spare = stations * cycle - sum(work.times)
    # An entry: rank, age, elements left, their weight, idle time to spare, stations filled at the front, how it
    # was reached, and the loads still to try with the station that they are for.
    heaps: list[list[Any]] = [[] for _ in range(stations)]
    heaps[0].append((0, 0, everything, sum(weights), spare, 0, None, None))
    seen: dict[Any, int] = {}
    half_done, complete = 0, True
    while any(heaps):
        for depth, heap in enumerate(heaps):
            if not heap:
                continue
            rank, _, left, weight, spare, front, trail, opened = heapq.heappop(heap)
            effort = 1
            if opened is None:
                opened, effort = _open(question, start, left, spare, (front, depth - front)), 4
                half_done += 1
            loads, end = opened
            station, ahead = (stations - 1 - (depth - front), front) if end else (front, front + 1)
            step, idle, drawn = (trail, left, station), 0, 0
            for load in loads:
                if load is None:
                    effort, drawn = effort + 10, drawn + 2
                else:
                    idle, rest = load
                    if not rest:
                        return _unwind(step, 0, stations)
                    effort, drawn = effort + 1, drawn + 1
                    # With pins it matters where on the line the elements left must go, not only how much room there is.
                    key = (rest, ahead, depth) if work.pins else rest
                    if seen.get(key, stations) > depth and depth + 1 < stations:
                        seen[key] = depth
                        lighter = weight - sum([weights[element] for element in members(left ^ rest)])
                        if scales.fits(lighter, stations - depth - 1):
                            entry = lighter >> scales.shift, next(serial), rest, lighter, spare - idle, ahead, step
                            heapq.heappush(heaps[depth + 1], (*entry, None))
                if drawn >= BROOD:
                    rank = max(rank, (weight >> scales.shift) + scales.station * idle // cycle) + scales.revisit
                    heapq.heappush(heap, (rank, next(serial), left, weight, spare, front, trail, opened))
                    break
            else:
                half_done -= 1
            yield effort
        if len(seen) > MOST_REMEMBERED or half_done > MOST_HALF_DONE:
            heaps = [heapq.nsmallest(min(len(heap) // 2 + 1, 1000), heap) for heap in heaps]
            half_done = sum(entry[-1] is not None for heap in heaps for entry in heap)
            seen, complete = seen if len(seen) <= MOST_REMEMBERED else {}, False
    while not complete:
        yield TURN
    return None


def _open(
    question: Question, start: End, left: int, spare: int, filled: tuple[int, int]
) -> tuple[Iterator[tuple[int, int] | None], int]:
    """The loads for the next station, and which end of the line it is at: 0 for the front, 1 for the back."""
    ends = {"front": (0,), "back": (1,), "narrower": (0, 1)}[start]
    orders = {
        end: candidates(question.ways[end], left, question.cycle, question.barred[end][filled[end]]) for end in ends
    }
    end = min(ends, key=lambda end: len(orders[end]))
    due = question.due[end][filled[end]] & left
    return fillings(question.ways[end], orders[end], left, question.cycle, spare, due), end


def _by_turns(question: Question, bounds: Sequence[Weighing]) -> Search:
    """Search from the front, from the back and from both ends: one is often far easier than the others."""
    if any(bound.stations > question.stations for bound in bounds):
        return None
    scales = Scales(question, bounds)
    searches = [_best_first(question, scales, start) for start in get_args(End)]
    while True:
        for search in searches:
            effort = 0
            try:
                while effort < TURN:
                    effort += next(search)
            except StopIteration as stop:
                return stop.value
            yield effort


def fit(work: Work, cycle: int, stations: int) -> Search:
    if max(work.times) > cycle or sum(work.times) > cycle * stations:
        return None
    question = Question(work, cycle, stations)
    yield len(work.times)
    if question.hopeless:
        return None
    bounds = weighings(work.times, cycle)
    search, spent = _by_turns(question, bounds), 0
    fine_steps = min(cycle, 1000, FINE_SIZE // len(set(work.times)))
    while True:
        try:
            effort = next(search)
        except StopIteration as stop:
            return stop.value
        yield effort
        if spent < EASY <= spent + effort:
            search = _by_turns(question, [*bounds, programmed_weighing(work.times, cycle, COARSE_STEPS)])
        hard = spent < HARD <= spent + effort and fine_steps > COARSE_STEPS
        if hard and programmed_weighing(work.times, cycle, fine_steps).stations > stations:
            return None
        spent += effort
