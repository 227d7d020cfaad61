"""A window of a schedule as a CP-SAT model: where and when its steps run.

A step's variables count the seconds that its machine has worked, so a pause over closed hours costs the model nothing.
They are turned into the time of day only where two calendars meet, and at a due date.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import chain, pairwise
from random import Random
from typing import Any

from ortools.sat.python import cp_model

from manufacturing.methods.finite.clock import Clock
from manufacturing.methods.finite.shop import MAKESPAN, Shop, Timing
from manufacturing.methods.finite.windows import Window

#: In a part of the schedule, a step moves over at most so many breaks, and tries so many machines.
MOST_BREAKS, MOST_MACHINES = 10, 5
#: The whole shop's model keeps so many breaks past its horizon.
SPARE_BREAKS = 4


@dataclass(frozen=True)
class Run:
    """A step on the machines that share one calendar. `low` and `high` bound its worked seconds."""

    clock: Clock
    chosen: Any
    start: Any
    size: Any
    end: Any
    low: int
    high: int


class WindowModel:
    def __init__(self, shop: Shop, timing: Timing, window: Window, unit: int, random: Random) -> None:
        """Every time in the shop is a multiple of `unit`, in which the model counts."""
        self.shop, self.timing, self.window, self.unit, self.random = shop, timing, window, unit, random
        self.model: Any = cp_model.CpModel()
        self.steps = timing.sequence[window.first : window.after]
        self.free_from, self.family = [0] * len(shop.machines), [one.family for one in shop.machines]
        for at in timing.sequence[: window.first]:
            if not shop.machines[on := timing.machine[at]].outside:
                self.free_from[on], self.family[on] = timing.end[at], shop.steps[at].family
        self._set_horizon()
        self.runs: dict[int, list[Run]] = {}
        #: By step and machine: whether it is there, and its run.
        self.on: dict[int, dict[int, tuple[Any, Run]]] = {}
        self.lanes: dict[int, list[int]] = defaultdict(list)
        self.changeovers: list[Any] = []
        self.ends_at, self.starts_at = cache(self._ends_at), cache(self._starts_at)
        self._soonest_end: dict[int, int] = {}
        for at in self.steps:
            self._add_step(at)
        for on, lane in self.lanes.items():
            if not shop.machines[on].outside:
                self._add_machine(on, lane)

    def _set_horizon(self) -> None:
        shop, timing = self.shop, self.timing
        first, last = timing.start[self.steps[0]], max(timing.end[at] for at in self.steps)
        self.horizon = self._whole_units(last + (last - first) // 2)
        self.clocks = {one.clock: one.clock for one in shop.machines}
        if self.window.whole:
            # With every hour open from then on the model is a relaxation, so its bound is true.
            reach = max(self.horizon, *timing.end)
            reopens = (clock.opens[bisect_right(clock.opens, reach) :][:SPARE_BREAKS] for clock in self.clocks)
            opened = max(self._whole_units(reach) + self.unit, *chain.from_iterable(reopens), 0)
            self.clocks = {clock: clock.open_from(opened) for clock in self.clocks}
            longest = max(max(one.changeovers.values(), default=0) for one in shop.machines)
            rest = sum(max(s.takes.values()) + longest + sum(lag for _, lag in s.after) for s in shop.steps)
            by_makespan = shop.objective == MAKESPAN
            self.horizon = min(opened + rest, self._whole_units(timing.cost.first)) if by_makespan else opened + rest

    def _whole_units(self, seconds: int) -> int:
        return -(-seconds // self.unit) * self.unit

    def _machines_of(self, at: int) -> list[int]:
        now, takes = self.timing.machine[at], self.shop.steps[at].takes
        if at not in self.window.free:
            return [now]
        if self.window.whole or len(takes) <= MOST_MACHINES:
            return list(takes)
        return list({now, *self.random.sample(list(takes), MOST_MACHINES - 1)})

    def _add_step(self, at: int) -> None:
        step, model, timing = self.shop.steps[at], self.model, self.timing
        ready = max([step.earliest, *(self._soonest_end.get(one, timing.end[one]) + lag for one, lag in step.after)])
        machines, by_clock = self._machines_of(at), defaultdict(list)
        chosen = {on: model.new_bool_var("") if machines[1:] else True for on in machines}
        if machines[1:]:
            model.add_exactly_one(chosen.values())
        for on in machines:
            by_clock[self.clocks[self.shop.machines[on].clock]].append(on)
            self.lanes[on].append(at)
        self.runs[at], self.on[at] = [], {}
        for clock, group in by_clock.items():
            here: Any = True if len(by_clock) == 1 else chosen[group[0]] if len(group) == 1 else model.new_bool_var("")
            if len(by_clock) > 1 and group[1:]:
                model.add(sum(chosen[on] for on in group) == here)
            run = self._new_run(at, clock, group, here, ready)
            self.runs[at].append(run)
            for on in group:
                self.on[at][on] = chosen[on], run
                if self.free_from[on] > ready and group[1:]:
                    self.require(run.start >= self.worked(run, self.free_from[on]), chosen[on])
                if not (isinstance(run.size, int) or self.shop.machines[on].changeovers):
                    self.require(run.size == step.takes[on] // self.unit, chosen[on])
        least = min(step.takes[on] for on in machines)
        self._soonest_end[at] = min(run.clock.run(run.clock.start_at(run.low), least)[1] for run in self.runs[at])
        for earlier, lag in step.after:
            if earlier in self.runs:
                self._add_precedence(earlier, at, lag)

    def _new_run(self, at: int, clock: Clock, group: list[int], here: Any, ready: int) -> Run:
        step, model, unit, machines = self.shop.steps[at], self.model, self.unit, self.shop.machines
        least = min(step.takes[on] for on in group)
        most = max(step.takes[on] + max(machines[on].changeovers.values(), default=0) for on in group)
        low, high = clock.worked(max(ready, min(self.free_from[on] for on in group))), clock.worked(self.horizon)
        if not self.window.whole:
            if (span := bisect_right(clock.opens, self.timing.start[at]) - MOST_BREAKS) > 0:
                low = max(low, clock.before[span])
            if (span := bisect_right(clock.opens, self.timing.end[at]) + MOST_BREAKS) < len(clock.before):
                high = min(high, clock.before[span])
        high = max(high, low + most)
        start = model.new_int_var(low // unit, (high - least) // unit, "")
        if least == most:
            return Run(clock, here, start, least // unit, start + least // unit, low, high)
        size = model.new_int_var(least // unit, most // unit, "")
        end = model.new_int_var((low + least) // unit, high // unit, "")
        model.new_interval_var(start, size, end, "")
        return Run(clock, here, start, size, end, low, high)

    def require(self, holds: Any, *when: Any) -> None:
        constraint = self.model.add(holds)
        if conditions := [one for one in when if one is not True]:
            constraint.only_enforce_if(conditions)

    def worked(self, run: Run, time: int) -> int:
        return run.clock.worked(time) // self.unit

    def _add_precedence(self, earlier: int, at: int, lag: int) -> None:
        ahead, behind = self.runs[earlier], self.runs[at]
        if not (lag or ahead[1:] or behind[1:]) and ahead[0].clock is behind[0].clock:
            self.model.add(behind[0].start >= ahead[0].end)
        else:
            self.model.add(self.starts_at(at) >= self.ends_at(earlier) + lag // self.unit)

    def _spans(self, run: Run) -> list[tuple[int, int]]:
        """The open spans that a run can touch: what has been worked before each, and what closed hours add to that."""
        clock, unit = run.clock, self.unit
        spans = range(max(bisect_left(clock.before, run.low) - 1, 0), bisect_right(clock.before, run.high))
        return [(clock.before[span] // unit, (clock.opens[span] - clock.before[span]) // unit) for span in spans]

    def _moment(self, runs: list[Run]) -> Any:
        low, high = min(run.clock.end_at(run.low) for run in runs), max(run.clock.start_at(run.high) for run in runs)
        return self.model.new_int_var(low // self.unit, high // self.unit, "")

    def _ends_at(self, at: int) -> Any:
        """A time that is not before the step's end."""
        runs = self.runs[at]
        if not runs[1:] and len(spans := self._spans(runs[0])) == 1:
            return runs[0].end + spans[0][1]
        moment = self._moment(runs)
        for run in runs:
            (_, closed), *later = self._spans(run)
            self.require(moment >= run.end + closed, run.chosen)
            for worked, closed in later:
                self.require(run.end <= worked, ~(beyond := self.model.new_bool_var("")))
                self.require(moment >= run.end + closed, beyond, run.chosen)
                if not min(self.shop.steps[at].takes.values()):
                    # A step of no time ends when it starts, which is after the break.
                    self.require(run.start < worked, ~beyond)
        return moment

    def _starts_at(self, at: int) -> Any:
        """A time that is not after the step's start."""
        runs = self.runs[at]
        if not runs[1:] and len(spans := self._spans(runs[0])) == 1:
            return runs[0].start + spans[0][1]
        moment = self._moment(runs)
        for run in runs:
            spans = self._spans(run)
            self.require(moment <= run.start + spans[-1][1], run.chosen)
            for (_, closed), (worked, _) in pairwise(spans):
                self.require(run.start >= worked, beyond := self.model.new_bool_var(""))
                self.require(moment <= run.start + closed, ~beyond, run.chosen)
        return moment

    def _add_machine(self, on: int, lane: list[int]) -> None:
        kept, changes = [at for at in lane if at not in self.window.free], self.shop.machines[on].changeovers
        for ahead, behind in pairwise(kept):
            self.model.add(self.on[behind][on][1].start >= self.on[ahead][on][1].end)
        if len(kept) < len(lane):
            self.model.add_no_overlap([self._interval(at, on, bool(changes)) for at in lane])
        if changes:
            self._add_changeovers(on, lane, kept)

    def _interval(self, at: int, on: int, changes: bool) -> Any:
        (chosen, run), size = self.on[at][on], self.shop.steps[at].takes[on] // self.unit
        shape = (run.start, run.size, run.end) if changes else (run.start, size, run.start + size)
        if chosen is True:
            return self.model.new_interval_var(*shape, "")
        return self.model.new_optional_interval_var(*shape, chosen, "")

    def _add_changeovers(self, on: int, lane: list[int], kept: list[int]) -> None:
        """A circuit through the machine's steps, from and to node 0. Each arc sets the length of the step it enters."""
        machine, steps, model = self.shop.machines[on], self.shop.steps, self.model
        next_kept, arcs = dict(pairwise([-1, *kept])), [(0, 0, model.new_bool_var(""))]
        for node, at in enumerate(lane, 1):
            chosen, run = self.on[at][on]
            arcs.append((node, 0, model.new_bool_var("")))
            if chosen is not True:
                arcs.append((node, node, ~chosen))
            for source, ahead in enumerate([-1, *lane]):
                settled = at not in self.window.free and ahead not in self.window.free
                if ahead == at or (settled and next_kept.get(ahead) != at):
                    continue
                arcs.append((source, node, follows := model.new_bool_var("")))
                seconds = machine.changeover(steps[ahead].family if source else self.family[on], steps[at].family)
                self.require(run.size == (steps[at].takes[on] + seconds) // self.unit, follows)
                if source:
                    self.require(run.start >= self.on[ahead][on][1].end, follows)
                if seconds:
                    self.changeovers.append(seconds // self.unit * follows)
        model.add_circuit(arcs)

    def hint(self) -> None:
        """Begin from the schedule as it is."""
        for at in self.steps:
            now = self.timing.machine[at]
            for on, (chosen, run) in self.on[at].items():
                if chosen is not True:
                    self.model.add_hint(chosen, on == now)
                if on == now:
                    self.model.add_hint(run.start, self.worked(run, self.timing.start[at]))

    def read(self, solution: Any) -> tuple[list[int], dict[int, int]]:
        """The window's steps in their new order, and their machines."""
        machine, times = {}, {}
        for at in self.steps:
            for on, (chosen, run) in self.on[at].items():
                if chosen is True or solution.boolean_value(chosen):
                    machine[at] = on
                    times[at] = run.clock.start_at(solution.value(run.start) * self.unit), solution.value(run.size) > 0
        return sorted(self.steps, key=times.__getitem__), machine
