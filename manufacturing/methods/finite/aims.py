"""What a window's model minimises: the costs of `timing`, as far as the window can change them."""

from typing import Any

from manufacturing.methods.finite.model import WindowModel
from manufacturing.methods.finite.shop import MAKESPAN
from manufacturing.methods.finite.timing import CHANGEOVER_WEIGHT, MOVE_SECONDS, OTHER_MACHINE, PIN_WEIGHT, SHIFT_WEIGHT
from manufacturing.methods.finite.windows import Aim, Edge, edges_of

#: What a second's delay past a window's edge is taken to cost, in orders of the mean weight.
DELAYED_ORDERS = 2


class Aims:
    def __init__(self, built: WindowModel, aim: Aim) -> None:
        self.built, self.model, self.unit, self.polishing = built, built.model, built.unit, aim == Aim.SECOND
        self.shop, self.timing = built.shop, built.timing
        self.first: list[Any] = []
        self.second: list[Any] = [CHANGEOVER_WEIGHT * seconds for seconds in built.changeovers]
        #: What `first` comes to for the schedule as it is.
        self.now = 0
        #: By step of the near term: whether it keeps its place.
        self.stays: dict[int, Any] = {}
        self.longest = max(built.horizon, max(self.timing.end)) // self.unit + 1
        self.edges = edges_of(self.shop, self.timing, built.window)
        for at in built.steps:
            self._pin_or_place(at)
        if self.shop.objective == MAKESPAN:
            self._makespan()
        else:
            self._tardiness()
        if self.polishing:
            self.second += [built.ends_at(at) for at in built.steps if at in self.shop.ending or at in self.edges.steps]
        if self.first:
            self.model.add(sum(self.first) <= self.now)
        self.model.minimize(sum(self._room() if aim == Aim.ROOM else self.second if self.polishing else self.first))

    def _room(self) -> list[Any]:
        """The first cost, and then the hours that are spent and how soon the window's machines are free."""
        built = self.built
        spent = [
            self.shop.steps[at].takes[on] // self.unit * chosen
            for at in built.steps
            for on, (chosen, _) in built.on[at].items()
            if chosen is not True
        ]
        free = []
        for on, lane in built.lanes.items():
            if on in self.edges.machines:
                free.append(end := self.model.new_int_var(0, 2 * self.longest, ""))
                for at in lane:
                    built.require(end >= built.on[at][on][1].end, built.on[at][on][0])
        return [len(built.lanes) * sum(self.first), *spent, *built.changeovers, *free]

    def cost_of(self, objective: float) -> int:
        """The shop's first cost, from that of a whole window."""
        return self.timing.cost.first + (round(objective) - self.now) * self.unit

    def _pin_or_place(self, at: int) -> None:
        built, step, on, start = self.built, self.shop.steps[at], self.timing.machine[at], self.timing.start[at]
        if step.pin is not None:
            run = built.on[at][on][1]
            self.first.append(PIN_WEIGHT * (run.start - built.worked(run, step.pin)))
            self.now += PIN_WEIGHT * (built.worked(run, start) - built.worked(run, step.pin))
        elif step.was and step.was.machine in built.on[at]:
            chosen, run = built.on[at][step.was.machine]
            self.stays[at], was = self.model.new_bool_var(""), built.worked(run, step.was.start)
            built.require(run.start == was, self.stays[at])
            if chosen is not True:
                self.model.add_implication(self.stays[at], chosen)
            if self.shop.objective != MAKESPAN:
                self.first.append(MOVE_SECONDS // self.unit * (1 - self.stays[at]))
                self.now += MOVE_SECONDS // self.unit * (step.was != (on, start))
            if self.polishing:
                shift = self.model.new_int_var(0, self.longest + was + OTHER_MACHINE // self.unit, "")
                built.require(shift >= run.start - was, chosen)
                built.require(shift >= was - run.start, chosen)
                built.require(shift >= OTHER_MACHINE // self.unit * (1 - chosen))
                self.second.append(SHIFT_WEIGHT * shift + 1 - self.stays[at])

    def _past_edges(self) -> list[tuple[Edge, list[tuple[Any, Any]], int]]:
        """For each edge: how far its steps end past it if they are there, and how far they do now."""
        built, timing, found = self.built, self.timing, []
        for at, edge in self.edges.steps.items():
            past = [(run.end - built.worked(run, edge.latest), run.chosen) for run in built.runs[at]]
            run = built.on[at][timing.machine[at]][1]
            found.append((edge, past, built.worked(run, timing.end[at]) - built.worked(run, edge.latest)))
        for on, edge in self.edges.machines.items():
            if lane := built.lanes.get(on):
                run, latest = built.on[lane[0]][on][1], self.shop.machines[on].clock.worked(edge.latest) // self.unit
                past = [(built.on[at][on][1].end - latest, built.on[at][on][0]) for at in lane]
                end = max([built.free_from[on], *(timing.end[at] for at in lane if timing.machine[at] == on)])
                past.append((built.worked(run, built.free_from[on]) - latest, True))
                found.append((edge, past, built.worked(run, end) - latest))
        return found

    def _makespan(self) -> None:
        now = max(self.timing.end) // self.unit
        begun = max((self.timing.end[at] for at in self.timing.sequence[: self.built.window.first]), default=0)
        pinned = any(self.shop.steps[at].pin is not None for at in self.built.steps)
        makespan = self.model.new_int_var(begun // self.unit, self.longest if pinned else now, "")
        for at in self.built.steps:
            if at in self.shop.ending:
                self.model.add(makespan >= self.built.ends_at(at))
        for _, past, _ in self._past_edges():
            for seconds, chosen in past:
                self.built.require(makespan >= now + seconds, chosen)
        self.first.append(makespan)
        self.now += now

    def _tardiness(self) -> None:
        built, orders = self.built, self.shop.orders
        for at in built.steps:
            if (order := self.shop.ending.get(at)) and (due := order.due // self.unit) < 2 * self.longest:
                late = self.model.new_int_var(0, 2 * self.longest - min(due, 0), "")
                self.model.add(late >= built.ends_at(at) - due)
                self.first.append(order.weight * late)
                self.now += order.weight * max(self.timing.end[at] // self.unit - due, 0)
        delayed = DELAYED_ORDERS * sum(order.weight for order in orders) // len(orders)
        for edge, past, now in self._past_edges():
            over = self.model.new_int_var(min(now, -self.longest) if edge.price else 0, self.longest, "")
            for seconds, chosen in past:
                built.require(over >= seconds, chosen)
            beyond = self.model.new_int_var(0, 0 if self.polishing else self.longest, "")
            self.model.add(beyond >= over)
            self.first += [edge.price * over, delayed * beyond]
            self.now += edge.price * now
