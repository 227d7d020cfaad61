"""Gage R&R for a crossed study. `values` has an axis for the parts, one for the operators and one for the trials."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from common.methods.arrays import Floats
from quality.methods.constants import d2, d3

#: An interaction with a p-value above this is pooled with repeatability.
POOL_ABOVE = 0.25
#: The study variation is this many standard deviations.
WIDTH = 6
FEWEST_PARTS, ADVISED_PARTS = 3, 10


@dataclass(frozen=True)
class Components:
    """Standard deviations."""

    repeatability: float
    operator: float
    interaction: float
    part: float

    @property
    def reproducibility(self) -> float:
        return math.hypot(self.operator, self.interaction)

    @property
    def grr(self) -> float:
        return math.hypot(self.repeatability, self.reproducibility)

    @property
    def total(self) -> float:
        return math.hypot(self.grr, self.part)

    @property
    def percent_study(self) -> float:
        return 100 * self.grr / self.total

    @property
    def ndc(self) -> int:
        """The number of distinct categories: 1.41 times the parts' deviation over the gauge's, and at least 1."""
        return max(int(1.41 * self.part / self.grr), 1)


@dataclass(frozen=True)
class Source:
    """A line of the analysis of variance."""

    name: str
    degrees: int
    squares: float
    f: float | None = None
    p: float | None = None

    @property
    def mean_square(self) -> float:
        return self.squares / self.degrees if self.degrees else 0.0

    def against(self, error: "Source") -> "Source":
        if not (self.degrees and error.mean_square):
            return self
        f = self.mean_square / error.mean_square
        return Source(self.name, self.degrees, self.squares, f, float(fdtrc(self.degrees, error.degrees, f)))


@dataclass(frozen=True)
class Anova:
    #: Parts, operators, their interaction, and repeatability.
    sources: list[Source]
    pooled: bool
    components: Components


@dataclass(frozen=True)
class Crossed:
    parts: list[str]
    operators: list[str]
    values: Floats


def _in_order(names: Iterable[str]) -> list[str]:
    return sorted(set(names), key=lambda name: (not name.isdecimal(), name.zfill(20) if name.isdecimal() else name))


def crossed(readings: Iterable[tuple[str, str, float]]) -> Crossed:
    """From (part, operator, value) in order of trial. Raises `ValueError`, saying what is missing."""
    cells: dict[tuple[str, str], list[float]] = {}
    for part, operator, value in readings:
        cells.setdefault((part, operator), []).append(value)
    parts, operators = _in_order(part for part, _ in cells), _in_order(operator for _, operator in cells)
    if len(parts) < FEWEST_PARTS:
        raise ValueError(f"A study needs {FEWEST_PARTS} parts, and {ADVISED_PARTS} are advised. This has {len(parts)}.")
    trials = max(Counter(map(len, cells.values())).items(), key=lambda pair: pair[::-1])[0]
    odd = [
        f"operator {operator} has {count} of part {part}"
        for part in parts
        for operator in operators
        if (count := len(cells.get((part, operator), []))) != trials
    ]
    if odd:
        more = f"; and {len(odd) - 6} more" * (len(odd) > 6)
        raise ValueError(
            f"The study is unbalanced. Each operator needs {trials} readings of each part, "
            f"but {'; '.join(odd[:6])}{more}."
        )
    if trials < 2:
        raise ValueError("Each operator must measure each part at least twice. A second trial is missing.")
    values = np.array([[cells[part, operator] for operator in operators] for part in parts], dtype=float)
    if not np.ptp(values, axis=(1, 2)).any():
        raise ValueError("Every reading of a part is the same, so the gauge is too coarse to show its own variation.")
    return Crossed(parts, operators, values)


def by_anova(values: Floats) -> Anova:
    """Two-way, with random effects. A variance whose estimate is below zero is taken as zero."""
    parts, operators, trials = values.shape
    values = values - values.mean()
    cell, of_part, of_operator = values.mean(axis=2), values.mean(axis=(1, 2)), values.mean(axis=(0, 2))
    error = Source("Repeatability", parts * operators * (trials - 1), float(((values - cell[..., None]) ** 2).sum()))
    crossing = trials * float(((cell - of_part[:, None] - of_operator) ** 2).sum())
    both = Source("Part × operator", (parts - 1) * (operators - 1), crossing).against(error)
    pooled = not both.degrees or (both.p is not None and both.p > POOL_ABOVE)
    within = Source("", error.degrees + both.degrees, error.squares + both.squares) if pooled else error
    noise = within if pooled else both
    part = Source("Parts", parts - 1, operators * trials * float((of_part**2).sum())).against(noise)
    operator = Source("Operators", operators - 1, parts * trials * float((of_operator**2).sum())).against(noise)

    def beyond(source: Source, below: Source, readings: int) -> float:
        return math.sqrt(max(source.mean_square - below.mean_square, 0) / readings)

    components = Components(
        repeatability=math.sqrt(within.mean_square),
        operator=beyond(operator, noise, parts * trials),
        interaction=0.0 if pooled else beyond(both, error, trials),
        part=beyond(part, noise, operators * trials),
    )
    return Anova([part, operator, both, error], pooled, components)


def _from_one_range(means: Floats) -> float:
    """A standard deviation from a single range, over d2* = √(d2² + d3²)."""
    return float(np.ptp(means)) / math.hypot(d2(len(means)), d3(len(means))) if len(means) > 1 else 0.0


def by_average_and_range(values: Floats) -> Components:
    """It cannot see an interaction."""
    parts, _, trials = values.shape
    repeatability = float(np.ptp(values, axis=2).mean()) / d2(trials)
    between = _from_one_range(values.mean(axis=(0, 2))) ** 2 - repeatability**2 / (parts * trials)
    return Components(repeatability, math.sqrt(max(between, 0)), 0.0, _from_one_range(values.mean(axis=(1, 2))))


def run_order(parts: int, operators: int, trials: int, random: np.random.Generator) -> list[tuple[int, int, int]]:
    """(part, operator, trial): a round at a time, each operator taking all the parts in a new random order."""
    return [
        (int(part), operator, trial)
        for trial in range(trials)
        for operator in range(operators)
        for part in random.permutation(parts)
    ]
