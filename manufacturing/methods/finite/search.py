"""The search: from the best rule, solve windows of the schedule again with CP-SAT and keep what is no worse."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import takewhile
from math import gcd
from random import Random
from typing import Any

from manufacturing.methods.finite.bounds import lower_bound
from manufacturing.methods.finite.clock import NEVER
from manufacturing.methods.finite.rules import Rules
from manufacturing.methods.finite.shop import MAKESPAN, Shop, Timing
from manufacturing.methods.finite.tactics import all_tactics, choose_tactic
from manufacturing.methods.finite.timing import MOVE_SECONDS, aim_of, timed
from manufacturing.methods.finite.windows import Aim, Window, choose_window, whole_window

MOST_WORKERS = 4
#: The shares of the time after which no more rules are tried, and after which the second cost has its turn.
RULES_UNTIL, POLISH_FROM = 0.25, 0.92
#: A rule is tuned for at most the first share of the time, and for the second without giving the best schedule.
TUNE_UNTIL, TUNE_BEHIND = 0.65, 0.12
#: A shop of at most so many choices of step and machine is also solved whole, which can prove it.
SMALL, MIDDLING = 160, 800
#: No window takes more seconds than this.
LONGEST = 2
#: Once the first cost is proved, the search ends after so many windows in a row without a gain.
PATIENCE = 12
#: After so many windows without a gain for each hundred steps, the search is shaken, by up to this share of its span.
STUCK, SHAKE = 25, 0.3


@dataclass(frozen=True)
class Solved:
    timing: Timing
    #: The objective under the best of the four dispatch rules, and what it cannot be below.
    by_rule: int
    bound: int
    #: No schedule has a lower first cost.
    optimal: bool


def solve(
    shop: Shop, seconds: float, seeds: Sequence[Timing] = (), progress: Callable[[float, int], None] | None = None
) -> Solved:
    """The result costs no more than any rule or seed. `progress` gets the share of the time, and the objective."""
    began = time.monotonic()
    if not shop.steps:
        return Solved(timed(shop, [], [], {}), 0, 0, True)
    rules, bound = Rules(shop), lower_bound(shop)
    by_rule = min((rules.follow(rule) for rule in rules.classic().values()), key=lambda one: one.cost)
    in_time = takewhile(lambda _: time.monotonic() - began < RULES_UNTIL * seconds, rules.further())
    further = sorted(((rules.follow(rule), rule) for rule in in_time), key=lambda one: one[0].cost)[:1]
    best = min([*seeds, by_rule, *(timing for timing, _ in further)], key=lambda one: one.cost)
    search = _Search(shop, best, bound, began, seconds, rules.tuned(further[0][1], Random(0)) if further else ())
    if time.monotonic() < search.deadline and not all(step.running for step in shop.steps):
        search.run(progress)
    # What the solver proves is of the first cost, which is the objective itself unless pins or moves add to it.
    plain = all(step.pin is None and (step.was is None or shop.objective == MAKESPAN) for step in shop.steps)
    return Solved(search.best, aim_of(shop, by_rule.end), search.bound if plain else bound, search.proved)


def _unit(shop: Shop) -> int:
    """The longest time of which all others are multiples."""
    times = {edge for clock in {one.clock for one in shop.machines} for span in clock.spans for edge in span} - {NEVER}
    times |= {seconds for one in shop.machines for seconds in one.changeovers.values()}
    times |= {order.due for order in shop.orders if shop.objective != MAKESPAN}
    for step in shop.steps:
        times |= {step.release, step.pin or 0, *step.takes.values(), *(lag for _, lag in step.after)}
        times |= {step.was.start, MOVE_SECONDS} if step.was else set()
    return gcd(*times) or 1


class _Search:
    def __init__(
        self, shop: Shop, first: Timing, bound: int, began: float, seconds: float, tuned: Iterable[Timing]
    ) -> None:
        self.shop, self.began, self.seconds, self.deadline = shop, began, seconds, began + seconds
        #: `current` may wander among schedules that equal the best in the first cost.
        self.best = self.current = first
        self.bound, self.unit, self.lock = bound, _unit(shop), threading.Lock()
        self.tactics, self.tuned = all_tactics(), tuned
        self.fruitless, self.settled = 0, False
        #: Windows since `current` last gained, and how often it has been replaced by other means than a window.
        self.stuck = self.leaps = 0
        self.solvers: set[Any] = set()

    @property
    def proved(self) -> bool:
        return self.best.cost.first <= self.bound

    @property
    def polishing(self) -> bool:
        return self.proved or time.monotonic() > self.began + POLISH_FROM * self.seconds

    @property
    def over(self) -> bool:
        patience = PATIENCE + len(self.shop.steps) // 20
        return self.settled or time.monotonic() >= self.deadline or (self.proved and self.fruitless >= patience)

    def run(self, progress: Callable[[float, int], None] | None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        count = min(max(cores, 2), MOST_WORKERS)
        with ThreadPoolExecutor(count) as pool:
            workers = [pool.submit(self._work, number) for number in range(count)]
            try:
                while wait(workers, 0.05, "FIRST_EXCEPTION").not_done and not any(one.done() for one in workers):
                    if progress:
                        progress((time.monotonic() - self.began) / self.seconds, aim_of(self.shop, self.best.end))
            finally:
                self.settled = True
                while wait(workers, 0.01).not_done:
                    for solver in list(self.solvers):
                        solver.stop_search()
        for worker in workers:
            worker.result()

    def _model_size(self) -> float:
        """In choices of step and machine. A changeover, or a break between two calendars, counts as a part of one."""
        shop, end = self.shop, max(self.best.end)
        clocks = {one.clock for one in shop.machines}
        breaks = max(sum(opens < end for opens in clock.opens) for clock in clocks) * (len(clocks) > 1)
        lanes = [
            sum(on in step.takes for step in shop.steps) for on, one in enumerate(shop.machines) if one.changeovers
        ]
        return sum(len(step.takes) for step in shop.steps) * (1 + breaks / 20) + sum(n * n for n in lanes) / 10

    def _work(self, number: int) -> None:
        random = Random(number)
        if number == 0:
            self._solve_whole(random)
        elif number == 1:
            self._tune()
        while not self.over:
            tactic, began = choose_tactic(self.tactics, self.polishing, random), time.monotonic()
            timing = self.best if tactic.aim == Aim.SECOND else self._next(random)
            window = choose_window(self.shop, timing, tactic.kind, round(tactic.size), random)
            solved, gain = self._solve(timing, window, tactic.aim, random, effort=tactic.effort)
            tactic.learn(solved, gain, time.monotonic() - began, len(self.shop.steps))
            self.settled |= solved and tactic.aim == Aim.SECOND and window.whole and self.proved

    def _tune(self) -> None:
        """Go on with the rule for as long as it keeps ahead of the windows."""
        led_at = time.monotonic()
        for timing in self.tuned:
            with self.lock:
                if timing.cost < self.best.cost:
                    self.best = self.current = timing
                    self.stuck, self.leaps, led_at = 0, self.leaps + 1, time.monotonic()
            patience = self.began + TUNE_UNTIL * self.seconds, led_at + TUNE_BEHIND * self.seconds
            if self.over or self.proved or time.monotonic() > min(patience):
                return

    def _solve_whole(self, random: Random) -> None:
        """In rounds, each from the best that the other workers have found by then."""
        size = self._model_size() if len(self.shop.steps) <= MIDDLING else NEVER
        for share in (0.15, 0.4, POLISH_FROM) if size <= SMALL else (0.1,) if size <= MIDDLING else ():
            if not (self.over or self.proved):
                timing, until = self.best, self.began + share * self.seconds
                self._solve(timing, whole_window(self.shop, timing), Aim.FIRST, random, until=until)

    def _next(self, random: Random) -> Timing:
        """The schedule to go on from. When windows gain no more, that is the best with a few orders moved in time."""
        shop = self.shop
        with self.lock:
            self.stuck += 1
            if self.stuck > STUCK * (1 + len(shop.steps) / 100):
                best, span = self.best, SHAKE * max(self.best.end)
                shift = {random.randrange(len(shop.orders)): random.uniform(-span, span) for _ in range(2)}
                sequence = shop.sorted_by(
                    lambda at: -NEVER if shop.steps[at].running else best.start[at] + shift.get(shop.steps[at].order, 0)
                )
                self.current = timed(shop, sequence, best.machine, best.holds)
                self.stuck, self.leaps = 0, self.leaps + 1
            return self.current

    def _solve(
        self, timing: Timing, window: Window, aim: Aim, random: Random, *, effort: float = 0, until: float = 0
    ) -> tuple[bool, int]:
        """Whether the window was solved to the end, and what that gained."""
        from ortools.sat.python import cp_model

        from manufacturing.methods.finite.aims import Aims
        from manufacturing.methods.finite.model import WindowModel

        leaps, built = self.leaps, WindowModel(self.shop, timing, window, self.unit, random)
        aims, solver = Aims(built, aim), cp_model.CpSolver()
        # Without a hint the solver comes back with another schedule of the same cost, which leads somewhere new.
        if until or aim != Aim.FIRST or self.shop.objective != MAKESPAN or random.random() < 0.5:
            built.hint()
        limits = solver.parameters
        limits.num_workers, limits.random_seed, limits.catch_sigint_signal = 1, random.randrange(2**30), False
        limits.linearization_level = limits.cp_model_probing_level = limits.symmetry_level = 0
        limits.max_presolve_iterations = 1
        limits.max_time_in_seconds = max(min(until or time.monotonic() + LONGEST, self.deadline) - time.monotonic(), 0)
        if not until:
            limits.max_deterministic_time = effort
        self.solvers.add(solver)
        status = solver.solve(built.model)
        self.solvers.discard(solver)
        with self.lock:
            self.fruitless, before = self.fruitless + (aim == Aim.SECOND), self.best.cost
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                stays = {at for at, kept in aims.stays.items() if solver.boolean_value(kept)}
                self._offer(timing, window, *built.read(solver), stays, leaps == self.leaps and not until)
                if window.whole and aim == Aim.FIRST:
                    self.bound = max(self.bound, min(aims.cost_of(solver.best_objective_bound), self.best.cost.first))
            gain = before.second - self.best.cost.second if aim == Aim.SECOND else before.first - self.best.cost.first
        return status == cp_model.OPTIMAL, max(gain, 0)

    def _offer(
        self, timing: Timing, window: Window, steps: list[int], on: dict[int, int], stays: set[int], leads: bool
    ) -> None:
        """Put the window into the schedule that it came from, and into the one that another worker has made since.

        Unless it `leads`, the search goes on from it only if it is the best so far.
        """
        earlier, holds = set(timing.sequence[: window.first]), {}
        for at in stays:
            holds[at] = was.start if (was := self.shop.steps[at].was) else 0
        newest = self.best if self.polishing else self.current
        for base in [timing] if newest is timing or window.whole else [newest, timing]:
            ahead = [at for at in base.sequence if at in earlier]
            behind = [at for at in base.sequence if at not in earlier and at not in on]
            machine = [on.get(at, old) for at, old in enumerate(base.machine)]
            kept = {at: start for at, start in base.holds.items() if at not in on} | holds
            found = timed(self.shop, [*ahead, *steps, *behind], machine, kept)
            goes_on = leads or found.cost.first < self.best.cost.first
            if found.cost < self.best.cost:
                self.best, self.fruitless = found, 0
            if goes_on and found.cost.first <= self.current.cost.first:
                self.stuck *= found.cost.first == self.current.cost.first
                self.current = found
                return
