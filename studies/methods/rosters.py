import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from common.methods.arrays import Floats, Ints


def patterns(days_off: int) -> Ints:
    """Row p is 1 on the days worked by someone whose consecutive days off start on day p."""
    return ((np.arange(7) - np.arange(7)[:, None]) % 7 >= days_off).astype(np.int64)


def fewest_workers(needed: Floats, days_off: int) -> Ints:
    """Workers on each pattern: the fewest that cover every day, and of those, the most weekend days off."""
    works = patterns(days_off)

    def best(cost: Floats, *more: LinearConstraint) -> Ints:
        rules = [LinearConstraint(works.T, lb=needed), *more]
        found = milp(cost, constraints=rules, integrality=np.ones(7), bounds=Bounds(0), options={"mip_rel_gap": 0})
        return np.round(found.x).astype(np.int64)

    workers = best(np.ones(7)).sum()
    return best(works[:, 5:].sum(axis=1), LinearConstraint(np.ones(7), workers, workers))
