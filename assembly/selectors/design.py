"""A line as the methods see it: average times, order, pins, and which units need which elements."""

import hashlib
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from assembly.methods.precedence import Work
from assembly.methods.staffing import operators_needed
from assembly.models import Element, Line, Option, ProductModel
from common.methods.arrays import Floats
from common.methods.errors import Refused

PER_MINUTE = {"seconds": Fraction(60), "minutes": Fraction(1), "hours": Fraction(1, 60)}


def codes(text: str, known: Collection[str] = ()) -> list[str]:
    """The codes in a cell, each once. Commas and semicolons part them too, except inside a `known` code."""
    found: dict[str, str] = {}
    for word in text.split():
        for code in [word] if word.casefold() in known else filter(None, re.split("[,;]", word)):
            found.setdefault(code.casefold(), code)
    return list(found.values())


@dataclass(frozen=True)
class Design:
    """Codes match in any letter case. Most properties need a design that `assembly.selectors.checks` finds sound."""

    line: Line
    elements: Sequence[Element]
    models: Sequence[ProductModel]
    options: Sequence[Option]

    @classmethod
    def of(cls, line: Line) -> "Design":
        return cls(line, list(line.elements.all()), list(line.product_models.all()), list(line.options.all()))

    @property
    def kind(self) -> str:
        return "Make to order" if self.options else "Mixed model" if len(self.models) > 1 else "Single model"

    @cached_property
    def index(self) -> dict[str, int]:
        return {element.code.casefold(): at for at, element in enumerate(self.elements)}

    def find(self, code: str) -> int:
        if code.casefold() not in self.index:
            raise Refused(f"There is no element {code} on line {self.line}.")
        return self.index[code.casefold()]

    @cached_property
    def before(self) -> list[list[int]]:
        named = (codes(element.predecessors.casefold(), self.index) for element in self.elements)
        return [[self.index[code] for code in own if code in self.index] for own in named]

    @cached_property
    def model_shares(self) -> dict[str, Fraction]:
        units = {model.code.casefold(): Fraction(model.units_per_shift or 0) for model in self.models}
        total = sum(units.values())
        return {code: own / total if total else Fraction(1, len(units)) for code, own in units.items()}

    @cached_property
    def option_shares(self) -> dict[str, Fraction]:
        """By `feature=option`, and by `feature` for any of its options."""
        shares: dict[str, Fraction] = {}
        for option in self.options:
            for name in str(option).casefold(), option.feature.casefold():
                shares[name] = shares.get(name, 0) + Fraction(option.share)
        return shares

    @cached_property
    def needs(self) -> list[tuple[frozenset[str], str]]:
        """For each element, the models and the option that call for it; empty where it makes no difference."""
        return [(frozenset(codes(e.only_models.casefold())), e.option.casefold()) for e in self.elements]

    def share_needing(self, *needs: tuple[frozenset[str], str]) -> Fraction:
        """The share of units with all of `needs`. Features are taken as independent of each other and of the model."""
        share = Fraction(1)
        if limits := [models for models, _ in needs if models]:
            share *= sum(self.model_shares[code] for code in frozenset.intersection(*limits))
        options = {option for _, option in needs if option}
        options -= {option.partition("=")[0] for option in options if "=" in option}
        if len({option.partition("=")[0] for option in options}) < len(options):
            return Fraction(0)
        return math.prod((self.option_shares[option] for option in options), start=share)

    @cached_property
    def times(self) -> list[Fraction]:
        """Each element's time, averaged over all the units built."""
        return [Fraction(e.time) * self.share_needing(own) for e, own in zip(self.elements, self.needs, strict=True)]

    def time_products(self) -> Floats:
        """For each pair of elements, the mean over the units built of one's time × the other's."""
        kinds = list(set(self.needs))
        together = np.array([[float(self.share_needing(a, b)) for b in kinds] for a in kinds])
        kind = [kinds.index(own) for own in self.needs]
        times = [float(element.time) for element in self.elements]
        return np.outer(times, times) * together[np.ix_(kind, kind)]

    def unit_times(self, model: str, options: Sequence[str]) -> Floats:
        """Each element's time on one particular unit."""
        has = {"", *(name.casefold() for option in options for name in (option, option.partition("=")[0]))}
        used = [option in has and (not models or model.casefold() in models) for models, option in self.needs]
        return np.array([float(element.time) for element in self.elements]) * used

    def added_time(self, option: Option) -> Fraction:
        """What an option adds to the work on a unit, averaged over the models."""
        names = str(option).casefold(), option.feature.casefold()
        called = [(e, models) for e, (models, own) in zip(self.elements, self.needs, strict=True) if own in names]
        return sum((Fraction(e.time) * self.share_needing((models, "")) for e, models in called), Fraction(0))

    def longest_unit(self, station: Sequence[int]) -> Fraction:
        """The time that these elements take on the unit that asks most of them."""
        longest = Fraction(0)
        for model in self.model_shares or [""]:
            by_option = dict.fromkeys(["", *self.option_shares], Fraction(0))
            for element in station:
                models, option = self.needs[element]
                if not models or model in models:
                    by_option[option] += Fraction(self.elements[element].time)
            by_feature: dict[str, Fraction] = {}
            for choice in self.options:
                feature = choice.feature.casefold()
                time = by_option[feature] + by_option[str(choice).casefold()]
                by_feature[feature] = max(by_feature.get(feature, time), time)
            longest = max(longest, by_option[""] + sum(by_feature.values()))
        return longest

    @cached_property
    def tick(self) -> Fraction:
        """The longest time of which every average time is a whole multiple."""
        numerator = math.gcd(*(time.numerator for time in self.times))
        return Fraction(numerator or 1, math.lcm(*(time.denominator for time in self.times)))

    @cached_property
    def work(self) -> Work:
        pins = {at: element.station - 1 for at, element in enumerate(self.elements) if element.station}
        return Work([int(time / self.tick) for time in self.times], self.before, pins)

    @cached_property
    def fingerprint(self) -> str:
        facts = sorted(
            (e.code.casefold(), str(time), sorted(self.elements[at].code.casefold() for at in before))
            for e, time, before in zip(self.elements, self.times, self.before, strict=True)
        )
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    @property
    def pins(self) -> dict[str, int]:
        return {element.code.casefold(): element.station for element in self.elements if element.station}

    @property
    def work_content(self) -> Fraction:
        return sum(self.times, Fraction(0))

    @property
    def shift(self) -> Fraction:
        return Fraction(self.line.shift_minutes) * PER_MINUTE[self.line.time_unit]

    @property
    def units(self) -> Fraction:
        """Wanted a shift; 0 if no one has said."""
        return Fraction(self.line.units_per_shift or sum(model.units_per_shift or 0 for model in self.models))

    @property
    def takt(self) -> Fraction | None:
        """The longest cycle that gives the units wanted."""
        return self.shift / self.units if self.units else None

    @property
    def operators_needed(self) -> Fraction | None:
        return operators_needed(self.work_content, self.units, self.shift) if self.units else None
