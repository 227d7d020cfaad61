"""Demand over a stretch of time, from its mean and variance, for many rows with a distribution each."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammainc, ndtr

from common.methods.arrays import Floats, Ints, ratio
from replenishment.methods.normal import normal_loss

NAMES = ["normal", "truncated_normal", "poisson", "negative_binomial"]
NORMAL, TRUNCATED, POISSON, NEGATIVE_BINOMIAL = range(4)
#: No truncated normal has a coefficient of variation of 1, and few come near it.
MOST_TRUNCATED_VARIATION = 0.93


def _second_loss(k: Floats) -> Floats:
    return (ndtr(-k) - k * normal_loss(k)) / 2


_CUTS = np.linspace(-8, 3, 2201)
_MEANS = normal_loss(_CUTS) / ndtr(-_CUTS)
_VARIATION = np.sqrt(2 * _second_loss(_CUTS) / ndtr(-_CUTS) - _MEANS**2) / _MEANS


@dataclass(frozen=True)
class Demand:
    kind: Ints
    mean: Floats
    variance: Floats

    def take(self, rows: Ints) -> "Demand":
        return Demand(self.kind[rows], self.mean[rows], self.variance[rows])

    def _bell(self) -> tuple[Floats, Floats, Floats]:
        """The centre and deviation of the normal curve, and how much of it is kept."""
        sigma = np.maximum(np.sqrt(self.variance), 1e-6)
        variation = ratio(sigma, self.mean)
        cut = np.interp(variation, _VARIATION, _CUTS)
        truncated = (self.kind == TRUNCATED) & (variation > _VARIATION[0])
        scale = np.where(truncated, self.mean * ndtr(-cut) / normal_loss(cut), sigma)
        return np.where(truncated, -cut * scale, self.mean), scale, np.where(truncated, ndtr(-cut), 1)

    def _counts_above(self, y: Floats, lift: int) -> Floats:
        """P(count > y), with the negative binomial's shape raised by `lift`, which gives its partial moments."""
        above, extra = np.ones(len(y)), self.variance - self.mean
        spread = (self.kind == NEGATIVE_BINOMIAL) & (extra > 1e-6 * self.mean) & (self.mean > 0)
        at = spread & (y >= 0)
        above[at] = betainc(y[at] + 1, self.mean[at] ** 2 / extra[at] + lift, extra[at] / self.variance[at])
        at = ~spread & (y >= 0)
        above[at] = gammainc(y[at] + 1, self.mean[at])
        return above

    def chance_above(self, y: Floats) -> Floats:
        """P(demand > y), for whole y."""
        centre, scale, kept = self._bell()
        found, counts = np.minimum(ndtr((centre - y) / scale) / kept, 1), np.flatnonzero(self.kind >= POISSON)
        found[counts] = self.take(counts)._counts_above(y[counts], 0)
        return found

    def excess_beyond(self, y: Floats) -> Floats:
        """The sum, over every whole level above y, of the demand expected beyond that level."""
        found = np.zeros(len(y))
        smooth, counts = np.flatnonzero(self.kind < POISSON), np.flatnonzero(self.kind >= POISSON)
        d, level = self.take(smooth), y[smooth] + 0.5
        centre, scale, kept = d._bell()
        whole = (d.variance + (d.mean - level) ** 2) / 2
        found[smooth] = np.where(
            (kept < 1) & (level < 0), whole, scale**2 * _second_loss((level - centre) / scale) / kept
        )
        d, s = self.take(counts), y[counts]
        pairs = d.mean**2 + np.maximum(d.variance - d.mean, 0) * (d.kind == NEGATIVE_BINOMIAL)
        found[counts] = (
            pairs * d._counts_above(s - 2, 2) + s * (s + 1) * d._counts_above(s, 0)
        ) / 2 - s * d.mean * d._counts_above(s - 1, 1)
        return found
