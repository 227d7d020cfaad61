"""Critical path, PERT and crashing. Activities are numbered so that each comes after its predecessors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.special import ndtr

from common.methods.arrays import Floats

Links = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Schedule:
    start: Floats
    slack: Floats
    length: float
    #: Of the longest paths, the one that is least certain.
    path: list[int]
    sigma: float

    def chance_by(self, deadline: float) -> float:
        return float(ndtr((deadline - self.length) / self.sigma) if self.sigma else deadline >= self.length - 1e-9)


def pert(optimistic: Floats, likely: Floats, pessimistic: Floats) -> tuple[Floats, Floats]:
    """Return the mean (a + 4m + b) / 6 and the variance ((b - a) / 6)^2."""
    return (optimistic + 4 * likely + pessimistic) / 6, ((pessimistic - optimistic) / 6) ** 2


def critical_path(time: Floats, variance: Floats, before: Links) -> Schedule:
    finish, spread, via = time.copy(), variance.copy(), [-1] * len(time)

    def latest(activities: Sequence[int]) -> int:
        return max(activities, key=lambda at: (round(float(finish[at]), 9), spread[at]))

    for at, links in enumerate(before):
        if links:
            via[at] = latest(links)
            finish[at] += finish[via[at]]
            spread[at] += spread[via[at]]
    path = [latest(range(len(time)))]
    length, sigma = float(finish[path[0]]), float(np.sqrt(spread[path[0]]))
    while via[path[0]] >= 0:
        path.insert(0, via[path[0]])
    late = np.full(len(time), length)
    for at in reversed(range(len(time))):
        late[list(before[at])] = np.minimum(late[list(before[at])], late[at] - time[at])
    return Schedule(finish - time, (late - finish).round(9), length, path, sigma)


def crash(time: Floats, shortest: Floats, cost_a_period: Floats, before: Links, deadline: float) -> Floats:
    """How much to cut from each activity to finish by `deadline`, which must be possible, at least cost."""
    size = len(time)
    links = [(first, then) for then, firsts in enumerate(before) for first in firsts]
    # Columns are cuts, then starts. An activity ends before its successor starts, and by the deadline.
    rows = sparse.lil_matrix((len(links) + size, 2 * size))
    for row, (first, then) in enumerate([*links, *((at, -1) for at in range(size))]):
        rows[row, first], rows[row, size + first] = -1, 1
        if then >= 0:
            rows[row, size + then] = -1
    limits = np.concatenate([[-time[first] for first, _ in links], deadline - time])
    bounds = [*((0, room) for room in time - shortest), *[(0, None)] * size]
    # The small charge keeps an activity that costs nothing to cut from being cut without need.
    return linprog(np.append(cost_a_period + 1e-6, np.zeros(size)), rows.tocsr(), limits, bounds=bounds).x[:size]
