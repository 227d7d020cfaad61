"""Linear programmes by HiGHS: maximise c x subject to rows of A x <=, >= or = b, with x >= 0."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy.optimize import linprog

from common.methods.arrays import Floats, Ints
from common.methods.errors import Refused

TINY = 1e-7
INFEASIBLE = 2


@dataclass(frozen=True)
class Programme:
    objective: Floats
    uses: Floats
    #: 1 for at most, -1 for at least, 0 for equal.
    sense: Ints
    limit: Floats


@dataclass(frozen=True)
class Solution:
    values: Floats
    total: float
    slack: Floats
    #: The change in the objective for one more unit of each limit, and of each variable.
    shadow_price: Floats
    reduced_cost: Floats
    #: (low, high) for each objective coefficient that keeps `values` best, and each limit that keeps its price.
    objective_range: Floats
    limit_range: Floats


def _minimise(cost: Floats, uses: Floats, sense: Ints, limit: Floats, bounds: Any = (0, None)) -> Any:
    loose, sign = sense != 0, sense[sense != 0]
    return linprog(cost, uses[loose] * sign[:, None], limit[loose] * sign, uses[~loose], limit[~loose], bounds)


def _reach(uses: Floats, sense: Ints, limit: Floats, bounds: list[Any], row: int) -> list[float]:
    """How low and how high one row's limit can go while the system still has a solution."""
    moved = np.column_stack([uses, -np.eye(len(limit))[row]])
    ends = [
        _minimise(np.append(np.zeros(uses.shape[1]), way), moved, sense, limit, [*bounds, (None, None)])
        for way in (1, -1)
    ]
    return [
        limit[row] + (end.x[-1] if end.status == 0 else -way * np.inf) for end, way in zip(ends, (1, -1), strict=True)
    ]


def conflicting_rows(p: Programme) -> list[int]:
    """Rows that cannot all hold, though any fewer of them can."""
    kept = list(range(len(p.limit)))
    for row in list(kept):
        rest = [other for other in kept if other != row]
        if (
            rest
            and _minimise(np.zeros(len(p.objective)), p.uses[rest], p.sense[rest], p.limit[rest]).status == INFEASIBLE
        ):
            kept = rest
    return kept


def endless_variables(p: Programme) -> list[int]:
    """Variables that can grow together for ever while the objective improves."""
    ray = _minimise(-p.objective, p.uses, p.sense, np.zeros(len(p.limit)), (0, 1))
    return np.flatnonzero(ray.x > TINY).tolist() if ray.status == 0 and -ray.fun > TINY else []


def solve(p: Programme, variables: list[str], rows: list[str]) -> Solution:
    best = _minimise(-p.objective, p.uses, p.sense, p.limit)
    if best.status != 0:
        if _minimise(np.zeros(len(p.objective)), p.uses, p.sense, p.limit).status == INFEASIBLE:
            names = ", ".join(rows[row] for row in conflicting_rows(p))
            raise Refused(f"The programme is infeasible: no plan meets all of {names}. Relax one of them.")
        if endless := endless_variables(p):
            names = ", ".join(variables[at] for at in endless)
            raise Refused(f"The programme is unbounded: {names} can grow without end. Add a constraint.")
        raise Refused("The solver could not finish: the numbers differ too much in size. Use larger units.")
    price = np.zeros(len(p.limit))
    price[p.sense != 0] = -best.ineqlin.marginals * p.sense[p.sense != 0]
    price[p.sense == 0] = -best.eqlin.marginals
    slack, reduced = np.abs(p.limit - p.uses @ best.x), p.objective - price @ p.uses
    # Ranging by complementary slackness: hold one side's solution, and ask how far the other side can follow.
    binding = np.where(np.abs(price) > TINY, 0, p.sense)
    usable = [(0, 0) if abs(cost) > TINY else (0, None) for cost in reduced]
    signs = {1: (0, None), -1: (None, 0), 0: (None, None)}
    priced = [
        (0, 0) if s > TINY * (1 + abs(b)) else signs[int(way)]
        for s, b, way in zip(slack, p.limit, p.sense, strict=True)
    ]
    used = np.where(best.x > TINY, 0, -1)
    return Solution(
        values=best.x,
        total=-best.fun,
        slack=slack,
        shadow_price=price,
        reduced_cost=reduced,
        objective_range=np.array([_reach(p.uses.T, used, p.objective, priced, at) for at in range(len(variables))]),
        limit_range=np.array([_reach(p.uses, binding, p.limit, usable, at) for at in range(len(rows))]),
    )


def corners(p: Programme, far: Floats) -> Floats:
    """The feasible region of a two-variable programme, cut off at `far`, as its corners in order round it."""
    uses = np.vstack([p.uses, np.eye(2), np.eye(2)])
    limit, sense = np.concatenate([p.limit, [0, 0], far]), np.concatenate([p.sense, [-1, -1, 1, 1]])
    pairs = [list(pair) for pair in combinations(range(len(limit)), 2) if abs(np.linalg.det(uses[list(pair)])) > 1e-12]
    points = np.array([np.linalg.solve(uses[pair], limit[pair]) for pair in pairs])
    over = points @ uses.T - limit
    inside = points[(np.where(sense == 0, np.abs(over), over * sense) <= 1e-6 * (1 + np.abs(limit))).all(axis=1)]
    inside = np.unique(inside.round(9), axis=0)
    centred = inside - inside.mean(axis=0) if len(inside) else inside
    return inside[np.argsort(np.arctan2(centred[:, 1], centred[:, 0]))]
