"""Distributions for readings that are not normal, fitted by maximum likelihood. SciPy's are slow to import."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from common.methods.arrays import Floats

NAMES = {
    "normal": "normal",
    "lognormal": "lognormal",
    "weibull": "Weibull",
    "gamma": "gamma",
    "folded_normal": "folded normal",
}
FEWEST_TO_FIT = 30


@dataclass(frozen=True)
class Origin:
    """Where a skewed distribution begins, and whether it runs up from there (1) or down (−1)."""

    at: float = 0.0
    way: int = 1


@dataclass(frozen=True)
class Fitted:
    name: str
    #: SciPy's distribution of the distance from the origin.
    distance: Any
    origin: Origin
    log_likelihood: float

    def quantile(self, share: Any) -> Any:
        return self.origin.at + self.origin.way * (self.distance.ppf if self.origin.way > 0 else self.distance.isf)(
            share
        )

    def below(self, x: Any) -> Any:
        return (self.distance.cdf if self.origin.way > 0 else self.distance.sf)(self._from_origin(x))

    def above(self, x: Any) -> Any:
        return (self.distance.sf if self.origin.way > 0 else self.distance.cdf)(self._from_origin(x))

    def density(self, x: Any) -> Any:
        return self.distance.pdf(self._from_origin(x))

    def scores(self, readings: Floats) -> Floats:
        """Each reading as a standard normal one of the same rank. They are normal if the fit is right."""
        least = 0.1 / len(readings)
        return ndtri(np.clip(self.below(readings), least if self.name != "normal" else 1e-15, 1 - 1e-15))

    def _from_origin(self, x: Any) -> Any:
        return self.origin.way * (x - self.origin.at)


def _weibull(x: Floats) -> tuple[float, float]:
    from scipy.optimize import brentq

    logs = np.log(x / x.max())

    def slope(log_shape: float) -> float:
        weights = np.exp(math.exp(log_shape) * logs)
        return float(weights @ logs / weights.sum() - math.exp(-log_shape) - logs.mean())

    shape = math.exp(brentq(slope, -8, 40))
    return shape, float(x.max() * np.mean(np.exp(shape * logs)) ** (1 / shape))


def _folded(x: Floats) -> tuple[float, float]:
    """At the optimum μ² + σ² is the mean square, which leaves one number to search for."""
    from scipy.optimize import minimize_scalar

    square = float(np.mean(x**2))

    def cost(mean: float) -> float:
        variance = max(square - mean**2, 1e-300)
        both = np.logaddexp(-((x - mean) ** 2) / (2 * variance), -((x + mean) ** 2) / (2 * variance))
        return float(math.log(variance) / 2 - both.mean())

    found = minimize_scalar(cost, bounds=(0, x.mean()), method="bounded", options={"xatol": 1e-7 * x.std()})
    mean = min([0.0, float(x.mean()), float(found.x)], key=cost)
    return mean, math.sqrt(square - mean**2)


def fit(name: str, readings: Floats, origin: Origin | None = None) -> Fitted:
    """Raises `ValueError`, with the cause in words, where the readings cannot come from that distribution.

    A reading right at the origin is taken to lie a quarter of the gauge's step beyond it.
    """
    from scipy import stats

    origin = Origin() if name == "normal" or origin is None else origin
    x = origin.way * (readings - origin.at)
    if name == "normal":
        normal = stats.norm(x.mean(), x.std(ddof=1))
        return Fitted(name, normal, origin, float(normal.logpdf(x).sum()))
    if len(steps := np.diff(np.unique(x))) < 4:
        raise ValueError("they take fewer than five different values. Use a finer gauge")
    if (x < 0).any():
        side = "below" if origin.way > 0 else "above"
        raise ValueError(f"some lie {side} {origin.at:g}, where it begins. Give the natural bound in the settings")
    x = np.where(x > 0, x, steps.min() / 4)
    try:
        if name == "lognormal":
            found = stats.lognorm(np.log(x).std(ddof=1), scale=math.exp(np.log(x).mean()))
        elif name == "gamma":
            found = stats.gamma(*stats.gamma.fit(x, floc=0))
        elif name == "weibull":
            shape, scale = _weibull(x)
            found = stats.weibull_min(shape, scale=scale)
        else:
            mean, sigma = _folded(x)
            found = stats.foldnorm(mean / sigma, scale=sigma)
        with np.errstate(all="ignore"):
            likelihood = float(found.logpdf(x).sum())
    except (ValueError, RuntimeError, ArithmeticError):
        likelihood = math.nan
    if not math.isfinite(likelihood):
        raise ValueError("the search for its parameters does not converge. Choose another")
    return Fitted(name, found, origin, likelihood)


def best_skewed(readings: Floats, origin: Origin) -> Fitted | None:
    """The likeliest of the four. Each has two parameters, so their likelihoods compare fairly."""
    found = []
    for name in list(NAMES)[1:]:
        with suppress(ValueError):
            found.append(fit(name, readings, origin))
    return max(found, key=lambda one: one.log_likelihood, default=None)


def normality(readings: Floats) -> float | None:
    """The p-value of Shapiro and Wilk's test, on at most 5,000 readings taken evenly."""
    from scipy import stats

    sample = readings[:: math.ceil(len(readings) / 5000)]
    if len(sample) < 8 or not np.ptp(sample):
        return None
    return float(stats.shapiro((sample - sample.mean()) / sample.std()).pvalue)


def plotting_positions(count: int) -> Floats:
    """The share expected below each of so many sorted readings, by Blom: (i − 3/8) / (n + 1/4)."""
    return (np.arange(1, count + 1, dtype=np.float64) - 0.375) / (count + 0.25)
