"""Demand over a stretch of time, from its mean and variance, for many rows with a distribution each."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaln, gammainc, gammaln, ndtr, xlog1py, xlogy

from common.methods.arrays import Floats, Ints, ratio
from common.methods.columns import Columns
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
class Demand(Columns):
    kind: Ints
    mean: Floats
    variance: Floats

    def take(self, rows: Ints) -> "Demand":
        return self.where(rows)

    def _bell(self) -> tuple[Floats, Floats, Floats]:
        """The centre and deviation of the normal curve, and how much of it is kept."""
        sigma = np.maximum(np.sqrt(self.variance), 1e-6)
        variation = ratio(sigma, self.mean)
        cut = np.interp(variation, _VARIATION, _CUTS)
        truncated = (self.kind == TRUNCATED) & (variation > _VARIATION[0])
        scale = np.where(truncated, self.mean * ndtr(-cut) / normal_loss(cut), sigma)
        return np.where(truncated, -cut * scale, self.mean), scale, np.where(truncated, ndtr(-cut), 1)

    def _count_tail(self, y: Floats) -> tuple[Floats, Floats, Floats]:
        """For a count X: P(X > y), E[X − mean; X > y], and its variance less its mean. Both losses follow."""
        above, surplus, extra = np.ones(len(y)), np.zeros(len(y)), self.variance - self.mean
        spread = (self.kind == NEGATIVE_BINOMIAL) & (extra > 1e-4 * self.mean) & (self.mean > 0)
        at = np.flatnonzero(spread & (y > -1))
        first, shape, p = y[at] + 1, self.mean[at] ** 2 / extra[at], extra[at] / self.variance[at]
        above[at] = betainc(first, shape, p)
        surplus[at] = np.exp(xlogy(first, p) + xlog1py(shape - 1, -p) - betaln(first, shape))
        at = np.flatnonzero(~spread & (y > -1))
        first, mean = y[at] + 1, self.mean[at]
        above[at] = gammainc(first, mean)
        surplus[at] = np.exp(xlogy(first, mean) - mean - gammaln(first))
        return above, surplus, extra * spread

    def chance_above(self, y: Floats) -> Floats:
        """P(demand > y), for whole y."""
        centre, scale, kept = self._bell()
        found, counts = np.minimum(ndtr((centre - y) / scale) / kept, 1), np.flatnonzero(self.kind >= POISSON)
        found[counts] = self.take(counts)._count_tail(y[counts])[0]
        return found

    def mean_chance_above(self, y: Floats, count: Floats) -> Floats:
        """The mean of P(demand > level) over `count` whole levels from y up."""
        found, one = np.zeros(len(y)), count == 1
        found[one] = self.where(one).chance_above(y[one])
        many, y, count = self.where(~one), y[~one], count[~one]
        found[~one] = (many._loss(y) - many._loss(y + count)) / count
        return np.clip(found, 0, 1)

    def _loss(self, y: Floats) -> Floats:
        """The demand expected beyond y."""
        found, counts = np.zeros(len(y)), self.kind >= POISSON
        counted, at = self.where(counts), y[counts]
        above, surplus, _ = counted._count_tail(at)
        found[counts] = (counted.mean - at) * above + surplus
        smooth, at = self.where(~counts), y[~counts]
        centre, scale, kept = smooth._bell()
        found[~counts] = np.where(
            (kept < 1) & (at < 0), smooth.mean - at, scale * normal_loss((at - centre) / scale) / kept
        )
        return found

    def excess_beyond(self, y: Floats) -> Floats:
        """The sum, over every whole level above y, of the demand expected beyond that level."""
        found, counts = np.zeros(len(y)), self.kind >= POISSON
        for rows, excess in ((~counts, Demand._smooth_excess), (counts, Demand._counted_excess)):
            if len(at := np.flatnonzero(rows)):
                found[at] = excess(self.take(at), y[at])
        return found

    def _smooth_excess(self, y: Floats) -> Floats:
        (centre, scale, kept), level = self._bell(), y + 0.5
        whole = (self.variance + (self.mean - level) ** 2) / 2
        return np.where((kept < 1) & (level < 0), whole, scale**2 * _second_loss((level - centre) / scale) / kept)

    def _counted_excess(self, y: Floats) -> Floats:
        (above, surplus, extra), gap = self._count_tail(y), self.mean - y
        return (above * (gap**2 - gap + self.mean + extra) + surplus * (gap + ratio(extra, self.mean))) / 2
