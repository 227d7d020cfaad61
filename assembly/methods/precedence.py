"""Work elements and the order among them. Elements are numbered from 0, and a set of them is a bit mask."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

#: The elements at each station, in line order.
Stations = list[list[int]]


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(elements: Sequence[int]) -> int:
    return sum(1 << element for element in set(elements))


def find_loop(before: Sequence[Sequence[int]]) -> list[int]:
    """Elements that each come before the next, ending where they began; empty if there is no loop."""
    try:
        TopologicalSorter(dict(enumerate(before))).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


class Direction:
    """The precedence graph as it is met from one end of the line."""

    def __init__(self, times: Sequence[int], before: Sequence[Sequence[int]], pinned: int) -> None:
        self.times, self.before, self.pinned = times, before, pinned
        self.needs = [mask_of(elements) for elements in before]
        self.order = list(TopologicalSorter(dict(enumerate(before))).static_order())
        self.longest_first = sorted(self.order, key=lambda element: -times[element])
        self.after: list[list[int]] = [[] for _ in times]
        for element in self.longest_first:
            for earlier in before[element]:
                self.after[earlier].append(element)
        self.followers = [0] * len(times)
        for element in reversed(self.order):
            for later in self.after[element]:
                self.followers[element] |= self.followers[later] | 1 << later

    @cached_property
    def positional_weights(self) -> list[int]:
        """An element's time plus that of all its followers."""
        return [
            time + sum(self.times[later] for later in members(followers))
            for time, followers in zip(self.times, self.followers, strict=True)
        ]

    @cached_property
    def betters(self) -> list[int]:
        """Jackson's rule: the elements that take at least as long as each one, and hold up all that it does."""
        betters = [0] * len(self.times)
        free = [element for element in self.order if not self.pinned >> element & 1]
        free.sort(key=lambda element: (self.times[element], self.followers[element].bit_count(), -element))
        for at, element in enumerate(free):
            own = self.followers[element]
            betters[element] = mask_of([other for other in free[at + 1 :] if own & self.followers[other] == own])
        return betters


@dataclass(frozen=True)
class Work:
    """What is to be balanced. Times are whole numbers of any one unit, so that every comparison is exact."""

    times: Sequence[int]
    #: Each element's direct predecessors.
    before: Sequence[Sequence[int]]
    #: The station, counted from 0, of each element that may not move.
    pins: Mapping[int, int] = field(default_factory=dict)

    @cached_property
    def forward(self) -> Direction:
        return Direction(self.times, [sorted(set(own)) for own in self.before], mask_of(list(self.pins)))

    @cached_property
    def backward(self) -> Direction:
        return Direction(self.times, self.forward.after, self.forward.pinned)

    def loads(self, stations: Stations) -> list[int]:
        return [sum(self.times[element] for element in station) for station in stations]

    def in_working_order(self, stations: Stations) -> Stations:
        """Each station's elements as they were listed, except that none comes before its predecessor."""
        ordered = []
        for station in stations:
            left, own = mask_of(station), []
            while left:
                own.append(next(e for e in members(left) if not self.forward.needs[e] & left))
                left ^= 1 << own[-1]
            ordered.append(own)
        return ordered
