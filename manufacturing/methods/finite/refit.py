"""Carrying a schedule over to a shop that has changed, without searching.

Steps keep their machines and their order, and give way only to pins. New steps go into the first gap that holds them.
"""

import heapq
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping

from manufacturing.methods.finite.clock import NEVER
from manufacturing.methods.finite.shop import Place, Shop, Timing
from manufacturing.methods.finite.timing import timed

RUNNING, PINNED, KEPT = range(3)
#: When a step's turn is, what goes first at that time, and its order among equals.
Turn = tuple[int, int, int, int]


def refit(shop: Shop, places: Mapping[int, Place], held: Collection[int] = (), first: Collection[int] = ()) -> Timing:
    """`places` is in the old sequence. Steps in `held` start no sooner than they did; new ones in `first` push in."""
    return _Refit(shop, places, held, first).run()


class _Refit:
    def __init__(self, shop: Shop, places: Mapping[int, Place], held: Collection[int], first: Collection[int]) -> None:
        self.shop, steps = shop, shop.steps
        self.places = {at: place for at, place in places.items() if place.machine in steps[at].takes}
        self.holds = {at: places[at].start for at in held if at in self.places and _is_free(shop, at)}
        self.machine, self.start, self.end = [0] * len(steps), [0] * len(steps), [0] * len(steps)
        self.lanes: dict[int, list[int]] = defaultdict(list)
        self.pins: dict[int, list[int]] = defaultdict(list)
        self.turn: list[Turn] = [(NEVER, KEPT, shop.orders[step.order].due, at) for at, step in enumerate(steps)]
        rank = {at: number for number, at in enumerate(places)}
        for at, step in enumerate(steps):
            if step.running:
                self.turn[at] = -NEVER, RUNNING, rank.get(at, len(rank)), at
            elif step.pin is not None:
                # One that has had its place for its pin keeps its turn, even if that misses the pin.
                placed = at in self.places and max(places[at].start, 0) >= step.pin
                self.turn[at] = (places[at].start, KEPT, rank[at], at) if placed else (step.pin, PINNED, 0, at)
                self.pins[next(iter(step.takes))].append(at)
            elif at in places:
                self.turn[at] = places[at].start, KEPT, rank[at], at
        self.pushing = {at for at in first if self.turn[at][0] == NEVER}
        for at in reversed(shop.in_order):
            # A new step that an old one waits for takes that one's turn, so that the old one keeps its own.
            if self.turn[at][0] == NEVER and shop.followers[at]:
                self.turn[at] = min(self.turn[at], *((*self.turn[one][:3], at) for one, _ in shop.followers[at]))
        for pinned in self.pins.values():
            pinned.sort(key=self.turn.__getitem__)
        self.leads_to = {at: self._earlier(at) for pinned in self.pins.values() for at in pinned}

    def _earlier(self, at: int) -> set[int]:
        found, todo = set[int](), [at]
        while todo:
            new = {earlier for earlier, _ in self.shop.steps[todo.pop()].after} - found
            found |= new
            todo += new
        return found

    def _ready(self, at: int) -> int:
        step = self.shop.steps[at]
        return max(step.earliest, self.holds.get(at, 0), *(self.end[earlier] + lag for earlier, lag in step.after))

    def _turn(self, at: int) -> Turn:
        return (self._ready(at), KEPT, -1, at) if at in self.pushing else self.turn[at]

    def run(self) -> Timing:
        steps, waits, sequence = self.shop.steps, [len(step.after) for step in self.shop.steps], []
        ready = sorted(self._turn(at) for at, count in enumerate(waits) if not count)
        while ready:
            turn = heapq.heappop(ready)
            at = turn[-1]
            machines = [self.places[at].machine] if at in self.places else steps[at].takes
            end, start, on, place = min(self._slot(at, on) for on in machines)
            if place == len(self.lanes[on]) and (later := self._gives_way(at, on, end, turn)):
                heapq.heappush(ready, later)
                continue
            self.machine[at], self.start[at], self.end[at] = on, start, end
            if not self.shop.machines[on].outside:
                self.lanes[on].insert(place, at)
            if steps[at].pin is not None and not steps[at].running:
                self.pins[on].remove(at)
            sequence.append(at)
            for follower, _ in self.shop.followers[at]:
                waits[follower] -= 1
                if not waits[follower]:
                    heapq.heappush(ready, self._turn(follower))
        sequence.sort(key=lambda at: -1 if steps[at].running else self.start[at])
        return timed(self.shop, sequence, self.machine, self.holds)

    def _gives_way(self, at: int, on: int, end: int, turn: Turn) -> Turn | None:
        """Its next turn, if it would still be running when a pinned step is to start."""
        if _is_free(self.shop, at) and not self.shop.machines[on].outside:
            for pinned in self.pins[on]:
                if end <= self.turn[pinned][0]:
                    break
                if self.turn[pinned] > turn and at not in self.leads_to[pinned]:
                    return self.turn[pinned][0], self.turn[pinned][1] + 1, *turn[2:]
        return None

    def _slot(self, at: int, on: int) -> tuple[int, int, int, int]:
        """Its end, start, machine and place in that one's lane: at the end, or for a new step in a gap."""
        step, machine, lane, ready = self.shop.steps[at], self.shop.machines[on], self.lanes[on], self._ready(at)
        is_new = at not in self.places and _is_free(self.shop, at)
        place = bisect_right(lane, ready, key=self.start.__getitem__) if is_new else len(lane)
        while True:
            free = max(ready, self.end[lane[place - 1]]) if place else ready
            if place == len(lane) or free + step.takes[on] <= self.start[lane[place]]:
                family = self.shop.steps[lane[place - 1]].family if place else machine.family
                changeover = 0 if step.running else machine.changeover(family, step.family)
                start, end = machine.clock.run(free, changeover + step.takes[on])
                if place == len(lane) or self._fits(at, on, start, end, lane[place], family):
                    return end, start, on, place
            place += 1

    def _fits(self, at: int, on: int, start: int, end: int, following: int, family: str | None) -> bool:
        """It must not make the next step wait, nor lengthen its changeover."""
        machine, then = self.shop.machines[on], self.shop.steps[following]
        longer = machine.changeover(self.shop.steps[at].family, then.family) > machine.changeover(family, then.family)
        return start < self.start[following] and end <= self.start[following] and not (longer or then.running)


def _is_free(shop: Shop, at: int) -> bool:
    return shop.steps[at].pin is None and not shop.steps[at].running
