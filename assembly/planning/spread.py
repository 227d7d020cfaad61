"""How evenly a day's sequence spreads its models and options, and what that does to the stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from assembly.methods.sequencing import Spacing, furthest_behind, spacing, unevenness
from assembly.models import DaySequence
from assembly.planning.review import Review
from assembly.selectors.design import Design
from common.methods.arrays import Floats

Unit = dict[str, Any]


def trait_table(units: Sequence[Unit]) -> tuple[list[str], Floats]:
    """The models and options that occur, and for each unit a row of 1 and 0."""
    owned = [{*([f"Model {unit['model']}"] if unit["model"] else []), *unit["options"]} for unit in units]
    names = sorted(set().union(*owned), key=lambda name: (not name.startswith("Model "), name))
    return names, np.array([[name in own for name in names] for own in owned], dtype=float)


@dataclass(frozen=True)
class Trait:
    name: str
    spacing: Spacing
    #: From 0, in the sequence.
    places: list[int]


@dataclass(frozen=True)
class Spread:
    """Each `listed_` figure is for the same units unsequenced: models in batches, or jobs by due date."""

    traits: list[Trait]
    unevenness: float
    listed_unevenness: float
    #: The rest need a sound balance in use.
    cycle: float | None = None
    behind: Sequence[float] = ()
    listed_behind: Sequence[float] = ()


def spread_of(sequence: DaySequence) -> Spread:
    units = sequence.units
    names, table = trait_table(units)
    listed = np.argsort([unit["listed"] for unit in units])
    traits = [Trait(name, spacing(own), np.flatnonzero(own).tolist()) for name, own in zip(names, table.T, strict=True)]
    evenness = traits, unevenness(table), unevenness(table[listed])
    # A list of sequences fetches the balances in use beforehand.
    in_use = getattr(sequence.line, "in_use", sequence.line.balances.filter(in_use=True))
    design, balance = Design.of(sequence.line), next(iter(in_use), None)
    if balance is None or (review := Review(design, balance)).faults:
        return Spread(*evenness)

    @cache
    def station_times(model: str, *options: str) -> list[float]:
        times = design.unit_times(model, options)
        return [times[station].sum() for station in review.stations]

    times, cycle = np.array([station_times(unit["model"], *unit["options"]) for unit in units]), float(review.cycle)
    return Spread(*evenness, cycle, *(furthest_behind(own, cycle).round(9).tolist() for own in (times, times[listed])))
