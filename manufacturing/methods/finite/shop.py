"""What is to be scheduled, and what a schedule is. Time is in whole seconds from the schedule's start."""

import heapq
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from manufacturing.methods.finite.clock import Clock

TARDINESS, MAKESPAN = "tardiness", "makespan"
#: In a changeover, any family but the one on its other side.
OTHER = ""


class Place(NamedTuple):
    machine: int
    start: int


@dataclass(frozen=True)
class Machine:
    #: The machines of a centre share a queue.
    centre: int
    clock: Clock = field(default_factory=Clock)
    #: Seconds, by the family that it leaves and the one that it takes up.
    changeovers: Mapping[tuple[str, str], int] = field(default_factory=dict)
    #: What it last made, if that is known.
    family: str | None = None
    #: A vendor, who takes any number of orders at once.
    outside: bool = False

    def changeover(self, before: str | None, after: str) -> int:
        if before is None or not (known := self.changeovers):
            return 0
        if before == after:
            return known.get((before, after), 0) if before else 0
        for pair in ((before, after), (before, OTHER), (OTHER, after), (OTHER, OTHER)):
            if pair in known:
                return known[pair]
        return 0


@dataclass(frozen=True)
class Step:
    order: int
    #: Working seconds, by each machine that may do it. One that is running or pinned has one machine.
    takes: Mapping[int, int]
    #: The steps that must end first, each with the seconds that must then pass.
    after: tuple[tuple[int, int], ...] = ()
    release: int = 0
    family: str = ""
    #: It has begun, so it goes on first, with no changeover.
    running: bool = False
    #: It starts then if it can, and never before.
    pin: int | None = None
    #: Its place in the near term of the last schedule, which it leaves only if that pays.
    was: Place | None = None

    @cached_property
    def earliest(self) -> int:
        return max(self.release, self.pin or 0)


@dataclass(frozen=True)
class Order:
    last: int
    due: int
    weight: int = 1


@dataclass(frozen=True)
class Shop:
    machines: list[Machine]
    steps: list[Step]
    orders: list[Order]
    objective: str = TARDINESS

    @cached_property
    def followers(self) -> list[list[tuple[int, int]]]:
        """For each step, those that wait for it, with the seconds between."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.steps]
        for at, step in enumerate(self.steps):
            for earlier, lag in step.after:
                found[earlier].append((at, lag))
        return found

    @cached_property
    def ending(self) -> dict[int, Order]:
        """By last step."""
        return {order.last: order for order in self.orders}

    @cached_property
    def in_order(self) -> list[int]:
        return self.sorted_by(lambda at: at)

    def sorted_by(self, key: Callable[[int], Any]) -> list[int]:
        """The steps by `key`, as far as each comes after those that it waits for."""
        waits, found = [len(step.after) for step in self.steps], []
        ready = sorted((key(at), at) for at, count in enumerate(waits) if not count)
        while ready:
            found.append(at := heapq.heappop(ready)[1])
            for later, _ in self.followers[at]:
                waits[later] -= 1
                if not waits[later]:
                    heapq.heappush(ready, (key(later), later))
        if len(found) < len(self.steps):
            raise ValueError("The steps wait for each other in a loop.")
        return found


class Cost(NamedTuple):
    """The second counts only between schedules that are equal in the first."""

    first: int
    second: int


@dataclass(frozen=True)
class Timing:
    """A schedule. All but `sequence` are by step. A step's start is that of its changeover."""

    #: Running steps, and then the rest by start.
    sequence: list[int]
    machine: list[int]
    start: list[int]
    end: list[int]
    changeover: list[int]
    #: The step whose end it waited for, or -1.
    cause: list[int]
    #: Steps that are kept from starting before a time.
    holds: Mapping[int, int]
    cost: Cost
