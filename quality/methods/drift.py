"""Charts with a memory, for small shifts that last."""

from itertools import accumulate

import numpy as np

from common.methods.arrays import Floats, ratio
from quality.methods.shewhart import Limits


def _smooth(terms: Floats, keep: float) -> Floats:
    return np.fromiter(accumulate(terms.tolist(), lambda past, term: keep * past + term), float, len(terms))


def ewma(values: Floats, limits: Limits, weight: float, width: float) -> tuple[Floats, Limits]:
    """z = λ x + (1 - λ) z', from the centre line, within `width` times its exact standard error."""
    average = limits.center + _smooth(weight * (values - limits.center), 1 - weight)
    error = np.sqrt(_smooth((weight * limits.error) ** 2, (1 - weight) ** 2))
    return average, Limits(limits.center, error, limits.center - width * error, limits.center + width * error)


def cusum(values: Floats, limits: Limits, slack: float) -> tuple[Floats, Floats]:
    """The upper and lower sums max(0, C' ± z - k), in standard errors. They are not reset after a signal."""
    z = ratio(values - limits.center, limits.error)

    def climb(steps: Floats) -> Floats:
        walk = np.cumsum(steps)
        return walk - np.minimum(np.minimum.accumulate(walk), 0)

    return climb(z - slack), climb(-z - slack)
