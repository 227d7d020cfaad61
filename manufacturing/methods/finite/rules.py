"""First schedules, by priority rules: a machine that is free takes the waiting step that the rule puts first."""

import heapq
from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import log
from random import Random
from statistics import fmean

from manufacturing.methods.finite.clock import NEVER
from manufacturing.methods.finite.shop import MAKESPAN, Shop, Timing
from manufacturing.methods.finite.timing import timed

#: A rule whose priorities change with time looks at so many of a queue.
LOOKED_AT = 60
TRIES_AN_ORDER = 15
ARRIVES, FREE = 0, 1


@dataclass(frozen=True)
class Rule:
    """The lowest goes first."""

    #: From the step and its arrival.
    key: Callable[[int, int], float]
    #: From the step, the time and its changeover, among the first few by `key`.
    urgency: Callable[[int, int, int], float] | None = None
    #: A change of priority that matters, but does not overturn the rule.
    nudge: float = 0.7

    def favouring(self, bias: list[float], order_of: list[int]) -> "Rule":
        """With each order's `bias` added to its steps' priorities."""
        key, urgency = self.key, self.urgency
        return Rule(
            lambda at, arrival: key(at, arrival) + bias[order_of[at]],
            urgency and (lambda at, now, changeover: urgency(at, now, changeover) + bias[order_of[at]]),
        )


class Rules:
    def __init__(self, shop: Shop) -> None:
        self.shop, size = shop, len(shop.steps)
        self.least = [min(step.takes.values()) for step in shop.steps]
        #: The time that each step and those after it need, with closed hours; and when it must start.
        self.left, self.latest = [0.0] * size, [0.0] * size
        self.due = [shop.orders[step.order].due for step in shop.steps]
        self.weight = [shop.orders[step.order].weight for step in shop.steps]
        #: When it must start for a pin to hold.
        self.for_pin = [float(NEVER if step.pin is None else step.pin) for step in shop.steps]
        for at in reversed(shop.in_order):
            own = min(seconds / shop.machines[on].clock.share for on, seconds in shop.steps[at].takes.items())
            later = shop.followers[at]
            self.left[at] = own + max((lag + self.left[one] for one, lag in later), default=0)
            self.latest[at] = min([self.due[at], *(self.latest[one] - lag for one, lag in later)]) - own
            for one, lag in later:
                self.weight[at] = max(self.weight[at], self.weight[one])
                if self.for_pin[one] < NEVER:
                    self.for_pin[at] = min(self.for_pin[at], self.for_pin[one] - lag - own)

    def classic(self) -> dict[str, Rule]:
        """The four of the dispatch lists."""
        due, left = self.due, self.left
        return {
            "due_date": Rule(lambda at, _: due[at]),
            "first_come": Rule(lambda _, arrival: arrival),
            "shortest": Rule(lambda at, _: self.least[at]),
            "critical_ratio": Rule(lambda at, _: self.latest[at], lambda at, now, _: (due[at] - now) / (left[at] + 1)),
        }

    def further(self) -> Iterator[Rule]:
        left, nudge = self.left, fmean(self.left) / 2
        if self.shop.objective == MAKESPAN:
            yield Rule(lambda at, _: -left[at], nudge=nudge)
            yield Rule(lambda at, _: self.least[at] - left[at], nudge=nudge)
            yield Rule(lambda at, _: -left[at], lambda at, _, changeover: 50 * changeover - left[at], nudge)
            return
        for patience, whole_order in ((2, True), (8, True), (3, False), (30, True), (12, False), (0.5, True)):
            yield self._apparent_cost(patience, whole_order)
        yield Rule(lambda at, _: self.latest[at], nudge=nudge)

    def _apparent_cost(self, patience: float, whole_order: bool) -> Rule:
        """The log of weight / work × exp(−slack / (patience × mean work)) × exp(−changeover / mean step)."""
        work, latest = self.left if whole_order else self.least, self.latest
        worth = [log((seconds + 1) / weight) for seconds, weight in zip(work, self.weight, strict=True)]
        scale, mean_step = patience * (fmean(work) + 1), fmean(self.least) + 1
        return Rule(
            lambda at, arrival: worth[at] + max(latest[at] - arrival, 0) / scale,
            lambda at, now, changeover: worth[at] + max(latest[at] - now, 0) / scale + 4 * changeover / mean_step,
        )

    def follow(self, rule: Rule) -> Timing:
        return _Floor(self, rule).run()

    def tuned(self, rule: Rule, random: Random) -> Iterator[Timing]:
        """Favour a few orders more or less, and keep that if it is no worse. Yields the best after each try.

        It decides which orders give way over the whole horizon, which no window can see. It ends when nothing helps.
        """
        count, order_of = len(self.shop.orders), [step.order for step in self.shop.steps]
        bias, best, fruitless = [0.0] * count, self.follow(rule), 0
        while fruitless < TRIES_AN_ORDER * count:
            tried = bias.copy()
            for _ in range(random.randint(1, 3 + count // 50)):
                tried[random.randrange(count)] += random.gauss(0, rule.nudge)
            found = self.follow(rule.favouring(tried, order_of))
            fruitless = 0 if found.cost.first < best.cost.first else fruitless + 1
            if found.cost.first <= best.cost.first:
                bias, best = tried, found
            yield best


class _Floor:
    """One simulation of the shop."""

    def __init__(self, rules: Rules, rule: Rule) -> None:
        self.shop, self.rule, self.for_pin = rules.shop, rule, rules.for_pin
        steps, machines = self.shop.steps, self.shop.machines
        self.sequence: list[int] = []
        self.machine, self.ready = [0] * len(steps), [step.earliest for step in steps]
        self.waits = [len(step.after) for step in steps]
        self.free, self.family = [0] * len(machines), [one.family for one in machines]
        #: By centre: its machines, its queue as (pin, key, step), and the seconds of work in that.
        self.crew: dict[int, list[int]] = defaultdict(list)
        self.queue: dict[int, list[tuple[float, float, int]]] = defaultdict(list)
        self.backlog: dict[int, int] = defaultdict(int)
        self.pins: dict[int, list[int]] = defaultdict(list)
        for on, one in enumerate(machines):
            self.crew[one.centre].append(on)
        for step in steps:
            if step.pin is not None:
                insort(self.pins[next(iter(step.takes))], step.pin)
        self.events = sorted(
            (step.earliest, ARRIVES, at) for at, step in enumerate(steps) if not (step.after or step.running)
        )
        self.called: set[tuple[int, int]] = set()

    def run(self) -> Timing:
        for at, step in enumerate(self.shop.steps):
            if step.running:
                self._start(at, on := next(iter(step.takes)), self.free[on], 0)
        while self.events:
            now, kind, which = heapq.heappop(self.events)
            if kind == ARRIVES:
                self._arrive(which, now)
            else:
                self.called.discard((now, which))
                self._choose(which, now)
        return timed(self.shop, self.sequence, self.machine, {})

    def _call(self, on: int, time: int) -> None:
        if (time, on) not in self.called:
            self.called.add((time, on))
            heapq.heappush(self.events, (time, FREE, on))

    def _arrive(self, at: int, now: int) -> None:
        """It joins the centre that would be done with it first."""
        takes, machines = self.shop.steps[at].takes, self.shop.machines

        def done(on: int) -> int:
            centre = machines[on].centre
            return machines[on].clock.run(
                max(now, self.free[on]), self.backlog[centre] // len(self.crew[centre]) + takes[on]
            )[1]

        best = min(takes, key=done) if len(takes) > 1 else next(iter(takes))
        if machines[best].outside:
            self._start(at, best, now, 0)
            return
        centre = machines[best].centre
        insort(self.queue[centre], (self.for_pin[at], self.rule.key(at, now), at))
        self.backlog[centre] += takes[best]
        for on in self.crew[centre]:
            if self.free[on] <= now:
                self._call(on, now)

    def _choose(self, on: int, now: int) -> None:
        machine, steps = self.shop.machines[on], self.shop.steps
        if self.free[on] > now or not (queue := self.queue[machine.centre]):
            return
        if (opens := machine.clock.run(now, 0)[0]) > now:
            self._call(on, opens)
            return
        pin, choices = next((time for time in self.pins[on] if time > now), NEVER), []
        for place, (for_pin, _, at) in enumerate(queue):
            if on not in steps[at].takes:
                continue
            changeover = machine.changeover(self.family[on], steps[at].family)
            if for_pin > pin and machine.clock.run(now, changeover + steps[at].takes[on])[1] > pin:
                continue
            choices.append((for_pin, self.rule.urgency(at, now, changeover) if self.rule.urgency else 0, place))
            if not self.rule.urgency or len(choices) == LOOKED_AT:
                break
        if choices:
            at = queue.pop(min(choices)[2])[2]
            self.backlog[machine.centre] -= steps[at].takes[on]
            self._start(at, on, now, machine.changeover(self.family[on], steps[at].family))
        elif pin < NEVER:
            self._call(on, pin)

    def _start(self, at: int, on: int, now: int, changeover: int) -> None:
        step, machine = self.shop.steps[at], self.shop.machines[on]
        end = machine.clock.run(now, changeover + step.takes[on])[1]
        self.sequence.append(at)
        self.machine[at] = on
        if not machine.outside:
            self.free[on], self.family[on] = end, step.family
            self._call(on, end)
        for later, lag in self.shop.followers[at]:
            self.ready[later], self.waits[later] = max(self.ready[later], end + lag), self.waits[later] - 1
            if not self.waits[later]:
                heapq.heappush(self.events, (self.ready[later], ARRIVES, later))
