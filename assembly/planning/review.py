"""A balance held against its line as that is now: loads, measures, faults, and what a move would do."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from assembly.methods.precedence import Stations, members
from assembly.methods.staffing import Measures, line_measures
from assembly.models import Balance
from assembly.planning.solving import shown
from assembly.selectors.design import Design


@dataclass(frozen=True)
class Move:
    """What moving an element to `station`, counted from 1, would do."""

    station: int
    load: Fraction
    #: Why it may not go there; blank if it may.
    refusal: str
    over: bool
    current: bool


@dataclass(frozen=True)
class Review:
    design: Design
    balance: Balance

    @cached_property
    def stations(self) -> Stations:
        """Without the elements that have since left the line."""
        index = self.design.index
        known = [[index[key] for code in own if (key := code.casefold()) in index] for own in self.balance.stations]
        return self.design.work.in_working_order(known)

    @property
    def codes(self) -> list[list[str]]:
        return [[self.design.elements[at].code for at in station] for station in self.stations]

    @cached_property
    def place(self) -> dict[int, int]:
        """Each element's station, counted from 1."""
        return {element: number for number, station in enumerate(self.stations, 1) for element in station}

    @cached_property
    def loads(self) -> list[Fraction]:
        return [load * self.design.tick for load in self.design.work.loads(self.stations)]

    @cached_property
    def measures(self) -> Measures | None:
        return line_measures(self.loads, self.design.shift) if any(self.loads) else None

    @property
    def cycle(self) -> Fraction:
        """The cycle time that was asked for; else that of the longest station."""
        return Fraction(self.balance.cycle_time or max(self.loads, default=0))

    @cached_property
    def faults(self) -> list[str]:
        return list(self._faults()) if self.stations else ["No balance has been found yet."]

    def _faults(self) -> Iterator[str]:
        elements, place = self.design.elements, self.place
        if missing := [element.code for at, element in enumerate(elements) if at not in place]:
            yield f"These elements have no station: {', '.join(missing)}."
        for at, number in place.items():
            element = elements[at]
            if element.station not in (None, number):
                yield f"{element} is at station {number}, but pinned to station {element.station}."
            for earlier in self.design.before[at]:
                if place.get(earlier, 0) > number:
                    later = f"{elements[earlier]} at station {place[earlier]}"
                    yield f"{element} is at station {number}, but must follow {later}."
        for number, load in enumerate(self.loads, 1):
            if load > self.cycle:
                yield f"Station {number} takes {shown(load)}, which is {shown(load - self.cycle)} over the cycle."

    @property
    def bound(self) -> Fraction | None:
        """`None` once the line has changed, since it was proved for other work. A further pin leaves it true."""
        balance, design = self.balance, self.design
        holds = balance.fingerprint == design.fingerprint and balance.pins.items() <= design.pins.items()
        return Fraction(balance.bound) if holds else None

    @property
    def optimal(self) -> bool:
        value = self.cycle if self.balance.operators else len(self.stations)
        return not self.faults and self.bound is not None and value <= self.bound

    @property
    def short_of_plan(self) -> bool:
        return self.measures is not None and self.measures.output < self.design.units

    def moves(self, element: int) -> list[Move]:
        """To each station, and to a new one at the end if the number of operators allows it."""
        work, elements, place = self.design.work, self.design.elements, self.place
        earlier = [at for at in members(work.backward.followers[element]) if at in place]
        later = [at for at in members(work.forward.followers[element]) if at in place]
        last_before = max(earlier, key=lambda at: (place[at], at), default=None)
        first_after = min(later, key=place.__getitem__, default=None)
        own, loads, found = elements[element], [*self.loads, Fraction(0)], []
        for number, load in enumerate(loads[: self.balance.operators], 1):
            refusal, current = "", place.get(element) == number
            if own.station:
                # A pin outranks the order: if it has just been set, the neighbours are the ones to move.
                refusal = "" if own.station == number else f"{own} is pinned to station {own.station}."
            elif last_before is not None and number < place[last_before]:
                refusal = f"{own} must follow {elements[last_before]}, which is at station {place[last_before]}."
            elif first_after is not None and number > place[first_after]:
                refusal = f"{own} must come before {elements[first_after]}, which is at station {place[first_after]}."
            load += 0 if current else self.design.times[element]
            found.append(Move(number, load, refusal, load > self.cycle, current))
        return found
