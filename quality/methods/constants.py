"""Control chart constants, integrated from the normal distribution. Each is for readings whose sigma is 1."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
import scipy

from common.methods.arrays import Floats

LARGEST_SUBGROUP = 25


@cache
def _pairs() -> tuple[Floats, Floats, Floats]:
    """Gauss-Legendre points `low` < `high`, and their weights times both normal densities."""
    nodes, weights = np.polynomial.legendre.leggauss(160)
    low, gap = np.meshgrid(8 * nodes, 7 * (nodes + 1), indexing="ij")
    high = low + gap
    return low, high, np.outer(8 * weights, 7 * weights) * np.exp(-(low**2 + high**2) / 2) / (2 * np.pi)


def _range_moment(n: int, power: int) -> float:
    low, high, weight = _pairs()
    return float(
        n
        * (n - 1)
        * np.sum(weight * (high - low) ** power * (scipy.special.ndtr(high) - scipy.special.ndtr(low)) ** (n - 2))
    )


@cache
def d2(n: int) -> float:
    """The mean of the range of n readings."""
    return _range_moment(n, 1) if n > 1 else math.nan


@cache
def d3(n: int) -> float:
    """The standard deviation of the range of n readings."""
    return math.sqrt(_range_moment(n, 2) - d2(n) ** 2) if n > 1 else math.nan


def c4(n: int) -> float:
    """The mean of s: sqrt(2 / (n - 1)) Γ(n / 2) / Γ((n - 1) / 2)."""
    return math.sqrt(2 / (n - 1)) * math.exp(math.lgamma(n / 2) - math.lgamma((n - 1) / 2)) if n > 1 else math.nan


def c5(n: int) -> float:
    """The standard deviation of s."""
    return math.sqrt(1 - c4(n) ** 2)


@cache
def median_error(n: int) -> float:
    """The standard deviation of the median of n readings."""
    half = (n - 1) // 2
    ways = math.factorial(n) / math.factorial(half) ** 2
    if n % 2:
        x = np.linspace(-8, 8, 1601)
        density = (
            ways * (scipy.special.ndtr(x) * scipy.special.ndtr(-x)) ** half * np.exp(-(x**2) / 2) / math.sqrt(2 * np.pi)
        )
        return math.sqrt(np.trapezoid(x**2 * density, x))
    low, high, weight = _pairs()
    return math.sqrt(
        ways * np.sum(weight * ((low + high) / 2) ** 2 * (scipy.special.ndtr(low) * scipy.special.ndtr(-high)) ** half)
    )


def for_sizes(constant: Callable[[int], float], sizes: Floats) -> Floats:
    """The constant for each subgroup's own size."""
    distinct, at = np.unique(sizes, return_inverse=True)
    return np.array([constant(int(n)) for n in distinct], dtype=float)[at]
