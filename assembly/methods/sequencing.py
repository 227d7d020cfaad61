"""The order of a day's units, so that each model and option comes at an even rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from common.methods.arrays import Floats

MOST_PASSES = 12


def sequence_models(counts: Sequence[int]) -> list[int]:
    """The k-th of a model's n units is due (k − ½) / n of the way through the day. Ties go to the first listed."""
    due = [(Fraction(2 * k + 1, 2 * count), model) for model, count in enumerate(counts) for k in range(count)]
    return [model for _, model in sorted(due)]


def drift(traits: Floats) -> Floats:
    """After each unit, how many more of each trait have been built than an even rate would give.

    `traits` has a row for each unit, in order, and a column for each model or option, holding 1 or 0.
    """
    return np.cumsum(traits - traits.mean(axis=0), axis=0)


def unevenness(traits: Floats) -> float:
    """The root mean square of the drift, in units, over the traits that some units have and some lack."""
    varied = traits[:, traits.min(axis=0) < traits.max(axis=0)]
    return float(np.sqrt(np.mean(drift(varied) ** 2))) if varied.size else 0.0


def sequence_jobs(traits: Floats) -> list[int]:
    """Goal chasing: take next the job that leaves the least squared drift. Then swap pairs while that lowers it."""
    count = len(traits)
    # Scaled by the number of jobs, every figure is a whole number, so ties are true ties and go to the first listed.
    steps = count * traits - traits.sum(axis=0)
    sizes, so_far, order = (steps**2).sum(axis=1), np.zeros(traits.shape[1]), []
    for _ in range(count):
        order.append(job := int(np.argmin(sizes + 2 * steps @ so_far)))
        so_far += steps[job]
        sizes[job] = np.inf
    steps = steps[order]
    summed = _summed_drift(steps)
    for _ in range(MOST_PASSES):
        swapped = False
        for first in range(count - 1):
            # Swapping two jobs adds their difference to the drift at every place between them.
            change = steps[first + 1 :] - steps[first]
            between = summed[first + 1 :] - summed[first]
            costs = (change * (2 * between + np.arange(1, count - first)[:, None] * change)).sum(axis=1)
            if costs.min() < 0:
                second = first + 1 + int(np.argmin(costs))
                order[first], order[second] = order[second], order[first]
                steps[[first, second]] = steps[[second, first]]
                summed, swapped = _summed_drift(steps), True
        if not swapped:
            break
    return order


def _summed_drift(steps: Floats) -> Floats:
    """For each place, the drift summed over the places before it."""
    drifts = np.cumsum(steps, axis=0)
    return np.cumsum(drifts, axis=0) - drifts


@dataclass(frozen=True)
class Spacing:
    """How one trait falls. Gaps are in places, 1 being back to back; there are none with a single unit."""

    units: int
    ideal_gap: float
    least_gap: int | None
    most_gap: int | None
    most_drift: float


def spacing(trait: Floats) -> Spacing:
    """At least one unit must have the trait."""
    places = np.flatnonzero(trait)
    gaps = np.diff(places).tolist()
    most_drift = float(np.abs(drift(trait)).max())
    return Spacing(len(places), len(trait) / len(places), min(gaps, default=None), max(gaps, default=None), most_drift)


def furthest_behind(times: Floats, cycle: float) -> Floats:
    """The most that each station falls behind a line that starts a unit every cycle. `times` is units × stations."""
    behind = worst = np.zeros(times.shape[1])
    for unit in times:
        behind = np.maximum(0, behind + unit - cycle)
        worst = np.maximum(worst, behind)
    return worst
