"""A catalogue's forecasts, as the later planning steps read them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtr, stdtrit

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.columns import Columns
from common.methods.months import DAYS_PER_MONTH
from forecasting.methods.intermittent import ASSUMED_DISPERSION

TOKEN_RATE = 0.001
#: Days are told apart in this many months, the current one first.
SHAPED_MONTHS = 4
TAIL_FREEDOM, TAIL_SCALE = 4, 0.8


@dataclass(frozen=True)
class Forecasts(Columns):
    """One row per item-location, in the order of the catalogue. A row without history is all zero."""

    SHARED = ("edges",)

    ids: Ints
    #: The first day of each forecast month, and last the day after the horizon: months + 1 dates.
    edges: NDArray[np.datetime64]
    #: Total requirements by month, overrides included: (rows, months).
    monthly: Floats
    #: Column k is the standard deviation of the error in the total of the first k + 1 months.
    cumulative_sigma: Floats
    method: NDArray[np.object_]
    #: steady, trending, seasonal, intermittent, new or dead.
    pattern: NDArray[np.object_]
    #: The error deviation of each month on its own.
    monthly_sigma: Floats | None = None
    #: The name of the first month. A fiscal month may start a few days either side of it.
    first_month: date | None = None
    #: `monthly` before orders in hand lifted it, for a schedule in which orders consume the forecast.
    before_orders: Floats | None = None
    #: (rows, 2, days from the first edge): weights by which the first months' demand, and its error variance, fall on
    #: their days. Where a month's are all zero, its days are equal.
    shape: NDArray[np.float32] | None = None

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        days = max((part.shape.shape[2] for part in parts if part.shape is not None), default=0)
        if days:
            parts = [
                part if part.shape is not None else replace(part, shape=np.zeros((len(part), 2, days), np.float32))
                for part in parts
            ]
        return super().joined(parts)

    @property
    def never_sold(self) -> Bools:
        """Its history is all zero."""
        return ~self.monthly.any(axis=1) & ((self.method == "slow_mover") | (self.method == "average"))

    def without_orders(self) -> "Forecasts":
        """For planning, where booked orders count on their own dates."""
        return self if self.before_orders is None else replace(self, monthly=self.before_orders)

    def demand_over(self, start: date, days: Floats) -> Floats:
        """Each row's forecast for its `days` from `start`. Past the horizon, the last month's rate goes on."""
        return (self.monthly * self._shares(start, days, 0)).sum(axis=1)

    def variance_over(self, start: date, days: Floats) -> Floats:
        """The error variance of `demand_over`."""
        variance = self.sigma_over(np.asarray(days) / DAYS_PER_MONTH) ** 2
        if self.shape is None:
            return variance
        steps = np.maximum(np.diff(self.cumulative_sigma**2, axis=1, prepend=0), 0)
        return np.where(self.shape[:, 1].any(axis=1), (steps * self._shares(start, days, 1)).sum(axis=1), variance)

    def uneven(self) -> Floats | None:
        """(rows, days from the first edge): how far each day's forecast lies above an equal share of its month."""
        if self.shape is None:
            return None
        found = self.shape[:, 0].astype(float)
        for month, (first, end) in enumerate(pairwise((self.edges - self.edges[0]).astype(int).tolist())):
            if end <= found.shape[1]:
                days = found[:, first:end]
                whole = days.sum(axis=1, keepdims=True)
                days[:] = (ratio(days, whole) - (whole > 0) / (end - first)) * self.monthly[:, [month]]
        return found

    def _shares(self, start: date, days: Floats, layer: int) -> Floats:
        """(rows, months): the share of each month that lies within the `days` from `start`."""
        edges, days = (self.edges - np.datetime64(start)).astype(float), np.asarray(days)[:, None]
        overlap = np.minimum(np.append(edges[1:-1], np.inf), days) - np.maximum(edges[:-1], 0)
        shares = np.maximum(overlap, 0) / np.diff(edges)
        if self.shape is not None:
            for month, (first, end) in enumerate(pairwise((edges - edges[0]).astype(int).tolist())):
                if end <= self.shape.shape[2]:
                    weights, day = self.shape[:, layer, first:end], edges[0] + np.arange(first, end)
                    whole, inside = weights.sum(axis=1, dtype=float), np.clip(days - day, 0, 1) * (day >= 0)
                    beyond = np.maximum(days[:, 0] - max(edges[-1], 0), 0) / (end - first) * (month == len(edges) - 2)
                    shares[:, month] = np.where(
                        whole > 0, ratio((weights * inside).sum(axis=1), whole) + beyond, shares[:, month]
                    )
        return shares

    def sigma_over(self, months: Floats) -> Floats:
        """The error deviation of each row's total over its `months`; variance is linear between whole months."""
        variance = np.pad(self.cumulative_sigma**2, ((0, 0), (1, 0)))
        rows = np.arange(len(variance))
        whole = np.clip(np.floor(months).astype(int), 0, variance.shape[1] - 2)
        low, high = variance[rows, whole], variance[rows, whole + 1]
        return np.sqrt(np.maximum(low + (high - low) * (months - whole), 0))

    def count_moments(self, start: date, days: Floats) -> tuple[Floats, Floats]:
        """The mean and variance of each row's demand over its `days`, for a negative binomial.

        The variance is never below the mean. A row whose history is all zero has no forecast, but may yet sell: it
        gets a token rate, so that a fill rate is defined for it.
        """
        mean, months = self.demand_over(start, days), np.asarray(days) / DAYS_PER_MONTH
        variance = np.maximum(self.variance_over(start, days), mean)
        unsold = (mean == 0) & ((self.method == "slow_mover") | (self.method == "average"))
        token = TOKEN_RATE * months
        # As for other slow movers, the rate's own error adds to the variance, as if it rested on a year.
        doubt = ASSUMED_DISPERSION * token * (1 + months / 12)
        return np.where(unsold, token, mean), np.where(unsold, doubt, variance)

    def band(self, share: float) -> tuple[Floats, Floats]:
        """The range that holds each month's demand with chance `share`."""
        steps = np.sqrt(np.maximum(np.diff(self.cumulative_sigma**2, axis=1, prepend=0), 0))
        return band(self.monthly, steps if self.monthly_sigma is None else self.monthly_sigma, share)

    def weekly(self, start: date, weeks: int) -> Floats:
        """(rows, weeks) from `start`: each day takes its share of its month."""
        totals = [self.demand_over(start, np.full(len(self.ids), 7.0 * week)) for week in range(weeks + 1)]
        return np.diff(totals, axis=0).T


def band(mean: Floats, sigma: Floats, share: float) -> tuple[Floats, Floats]:
    """Central limits of a gamma distribution: nearly symmetric for a fast mover, and never below zero.

    Forecast errors have long tails, so the Wilson-Hilferty cube is taken of Student's t rather than of the normal.
    Very uncertain months take the gamma's exact quantiles, with a lower limit under half a unit read as none.
    """
    spread = ratio(sigma, mean) / 3
    skewed = spread > 0.25
    shape = 1 / (3 * spread[skewed]) ** 2
    limits = []
    for chance in ((1 - share) / 2, (1 + share) / 2):
        deviations = TAIL_SCALE * stdtrit(TAIL_FREEDOM, chance)
        limit = mean * np.maximum(1 - spread**2 + deviations * spread, 0) ** 3
        limit[skewed] = gammaincinv(shape, ndtr(deviations)) * mean[skewed] / shape
        limits.append(limit)
    limits[0][skewed & (limits[0] < 0.5)] = 0
    return np.minimum(limits[0], mean), np.maximum(limits[1], mean)
