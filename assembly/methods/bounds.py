"""Reasons why some work cannot fit in so many stations. Each is checked in whole numbers, so it is a proof."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from assembly.methods.precedence import Direction, Work, members


def ceiling(amount: int, unit: int) -> int:
    return -(-amount // unit)


@dataclass(frozen=True)
class Weighing:
    """A weight for each element such that no station can hold more than `capacity` of it."""

    weights: Sequence[int]
    capacity: int

    @property
    def share(self) -> float:
        return sum(self.weights) / self.capacity

    @property
    def stations(self) -> int:
        return ceiling(sum(self.weights), self.capacity)


def weighings(times: Sequence[int], cycle: int, keep: int = 6) -> list[Weighing]:
    """The strongest of the usual bin-packing bounds.

    One family counts an element by the whole halves, thirds, quarters... of the cycle that it takes. The other
    drops elements below a threshold, and gives a whole station to those that leave less than the threshold.
    """
    found = []
    for parts in range(2, 12):
        shares = [divmod(parts * time, cycle) for time in times]
        found.append(Weighing([whole * (parts - (not rest)) for whole, rest in shares], parts * (parts - 1)))
    thresholds = sorted({cycle - time + 1 for time in times if 2 * (cycle - time + 1) <= cycle})
    for least in thresholds[:: len(thresholds) // 30 + 1]:
        found.append(Weighing([cycle if t > cycle - least else t if t >= least else 0 for t in times], cycle))
    return sorted(found, key=lambda weighing: -weighing.share)[:keep]


def programmed_weighing(times: Sequence[int], cycle: int, steps: int) -> Weighing:
    """The best weights for these very times: the dual of bin packing's linear programme, in its arc-flow form.

    Times are rounded down to `steps` parts of the cycle; fewer are quicker and prove less.
    The capacity is then found again by an exact knapsack, so the programme's rounding cannot make a false proof.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    steps = min(cycle, steps)
    sizes = [time * steps // cycle for time in times]
    counts = Counter(size for size in sizes if size)
    # The unknowns: the most weight that fits in 0, 1 ... `steps`, then the weight of each size.
    arcs = [(at, at + size, steps + 1 + kind) for kind, size in enumerate(counts) for at in range(steps - size + 1)]
    if not arcs:
        return Weighing(times, cycle)
    rows = np.repeat(np.arange(len(arcs)), 3)
    matrix = coo_array((np.tile([1.0, -1.0, 1.0], len(arcs)), (rows, np.ravel(arcs))))
    gains = [0] * (steps + 1) + [-count for count in counts.values()]
    answer = linprog(gains, A_ub=matrix, b_ub=np.zeros(len(arcs)), bounds=(0, 1))
    if not answer.success:
        return Weighing(times, cycle)
    weight = {size: max(0, round(x * 1e6)) for size, x in zip(counts, answer.x[steps + 1 :], strict=True)}
    weights = [weight.get(size, 0) for size in sizes]
    most = [0] * (steps + 1)
    for size, own in zip(sizes, weights, strict=True):
        for room in range(steps, size - 1, -1):
            most[room] = max(most[room], most[room - size] + own)
    return Weighing(weights, max(most[steps], 1))


def earliest_stations(way: Direction, opposite: Direction, cycle: int, pins: Mapping[int, int]) -> list[int]:
    """The first station, from 0, that each element could be at.

    Lay the stations end to end as one stretch of time. An element starts after all its predecessors, which run
    one at a time from their own earliest starts, and it cannot straddle two stations.
    """
    times = way.times
    starts, stations = [0] * len(times), [0] * len(times)
    for element in way.order:
        start = 0
        for earlier in sorted(members(opposite.followers[element]), key=starts.__getitem__):
            start = max(start, starts[earlier]) + times[earlier]
        station = max(
            ceiling(start + times[element], cycle) - 1,
            pins.get(element, 0),
            *(stations[earlier] for earlier in way.before[element]),
        )
        starts[element], stations[element] = max(start, station * cycle), station
    return stations


def fewest_stations_bound(work: Work, cycle: int) -> int:
    heads = earliest_stations(work.forward, work.backward, cycle, work.pins)
    tails = earliest_stations(work.backward, work.forward, cycle, {})
    return max(
        ceiling(sum(work.times), cycle),
        weighings(work.times, cycle)[0].stations,
        max(head + tail + 1 for head, tail in zip(heads, tails, strict=True)),
    )


def shortest_cycle_bound(times: Sequence[int], stations: int) -> int:
    """The average load; and of the k × stations + 1 longest elements, some station has k + 1."""
    longest = sorted(times, reverse=True)
    crowded = (sum(longest[k * stations - k : k * stations + 1]) for k in range(ceiling(len(times), stations)))
    return max(1, ceiling(sum(times), stations), *crowded)
