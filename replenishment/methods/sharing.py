"""One target for many items: each is stocked until a further unit fills too little for what it ties up.

A row's gain is the demand a day that one more unit of order point fills, over the stock that the unit adds. Rows that
share a target all stop at the same gain for their money, which is the least stock that reaches it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.columns import Columns
from replenishment.methods.distributions import Demand

#: The order points that are tried, in deviations above a row's lowest.
STEPS = np.array([0, 0.2, 0.45, 0.75, 1.1, 1.5, 2, 2.6, 3.4, 4.5, 6, 8.5, 13])
FLOOR_TIMES = 6
TINY = 1e-12
#: Halvings that place a bar well enough for a correction.
ROUGHLY = 10
#: The bounds of a correction: real shortages over expected ones.
CORRECTIONS = (0.25, 20.0)


@dataclass(frozen=True)
class Goals(Columns):
    """Whose target each row's is."""

    #: Rows of one number meet their target together. -1 is a row that meets its own.
    group: Ints
    floor: Floats
    #: What a unit filled counts toward the target, and what a unit of stock costs.
    worth: Floats
    cost: Floats


@dataclass(frozen=True)
class Terms(Columns):
    """What a row's order point needs to know of the others."""

    #: The gain at which it stops; 0 for a row that meets a target of its own.
    least_gain: Floats
    #: The fill rate that it keeps whatever its gain.
    floor: Floats
    #: Real shortages over expected ones, as far as recent history bears that out.
    correction: Floats

    @classmethod
    def alone(cls, size: int) -> "Terms":
        return cls(np.zeros(size), np.zeros(size), np.ones(size))


def usual_floor(target: Floats) -> Floats:
    """Under a company's or a class's target, no item may go short more than this many times as often as all."""
    return np.maximum(1 - FLOOR_TIMES * (1 - target), target / 2)


def corrected(target: Floats, correction: Floats) -> Floats:
    """The fill rate to expect, so that `target` is delivered."""
    return np.maximum(1 - (1 - target) / correction, target / 2)


def gain(point: Floats, lot: Floats, lead: Demand, cover: Demand, review_days: Floats) -> Floats:
    """Of raising the point by one: (P(cover > y) - P(lead > y)) / P(cover <= y) / R, over the positions y."""
    covered, in_lead = (demand.mean_chance_above(point + 1, lot) for demand in (cover, lead))
    return np.maximum(covered - in_lead, 0) / np.maximum(1 - covered, TINY) / review_days


@dataclass(frozen=True)
class Curves(Columns):
    """By (row, order point tried). Demand and shortage are a day's."""

    points: Floats
    short: Floats
    #: A row's point rises while this is above its group's bar. It falls from each point to the next.
    urge: Floats
    demand: Floats
    lot: Floats

    def at(self, bar: float) -> tuple[Floats, Floats]:
        """Each row's point and expected shortage."""
        rows, upper = np.arange(len(self)), (self.urge > bar).sum(axis=1).clip(1, self.urge.shape[1] - 1)
        (low, high), (more, less), (before, after) = (
            (values[rows, upper - 1], values[rows, upper]) for values in (self.points, self.short, self.urge)
        )
        point = np.ceil(low + (high - low) * np.clip((before - bar) / np.maximum(before - after, TINY), 0, 1) - 1e-9)
        return point, more * ((less + TINY) / (more + TINY)) ** ((point - low) / (high - low))


def bar_for(short_at: Callable[[float], float], allowed: float, halvings: int = 18) -> float:
    """The highest bar at which no more than `allowed` goes short."""
    low, high = -30.0, 15.0
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (middle, high) if short_at(middle) <= allowed else (low, middle)
    return low


@dataclass(frozen=True)
class Evidence(Columns):
    """Earlier decisions, for every row on each date in turn, with the demand that followed."""

    row: Ints
    day: Ints
    curves: Curves
    in_lead: Floats
    in_cover: Floats
    review_days: Floats
    #: Demand since the date before.
    used: Floats
    #: How much the decision counts: less with age, and nothing if its outcome is unknown.
    say: Floats

    def short(self, point: Floats) -> Floats:
        """What went short a day, on average over the positions point + 1 to point + lot.

        Stock that was bought for a higher point stays until it is sold.
        """
        held, used = (values.reshape(-1, self.row.max() + 1).copy() for values in (point, self.used))
        for date in range(1, len(held)):
            held[date] = np.maximum(held[date], held[date - 1] - used[date])
        point = held.ravel()

        def beyond(demand: Floats) -> Floats:
            above = np.maximum(demand - point - 1, 0)
            count = np.minimum(np.ceil(above), self.curves.lot)
            return count * (above - (count - 1) / 2) / self.curves.lot

        return (beyond(self.in_cover) - beyond(self.in_lead)) / self.review_days


def correction(evidence: Evidence, weight: Floats, target: Floats) -> float:
    """Real over expected shortage, at the bar that would just have met the target.

    It is trusted by 1 - noise / gap², and not at all if the noise is greater. The gap is the logarithm of how far the
    uncorrected bar missed, and the noise its variance, which is large when the shortage fell on few items or dates.
    """
    weight, curves = weight * evidence.say, evidence.curves
    asked, forecast = weight * (evidence.in_cover - evidence.in_lead) / evidence.review_days, weight * curves.demand
    if asked.sum() <= 0 or forecast.sum() <= 0:
        return 1.0
    allowed, planned = float(asked @ (1 - target)), float(forecast @ (1 - target))
    point, expected = curves.at(bar_for(lambda bar: float(weight @ curves.at(bar)[1]), planned, ROUGHLY))
    short, expected = weight * evidence.short(point), weight * expected
    surprise = ratio(short, short.sum()) - ratio(expected, expected.sum())
    noise = max(float((np.bincount(by - by.min(), surprise) ** 2).sum()) for by in (evidence.row, evidence.day))
    gap = np.log((short.sum() + TINY) / allowed)
    if noise >= gap**2:
        return 1.0
    needed = bar_for(lambda bar: float(weight @ evidence.short(curves.at(bar)[0])), allowed, ROUGHLY)
    measured = np.clip(planned / (weight @ curves.at(needed)[1] + TINY), *CORRECTIONS)
    return float(measured ** (1 - noise / gap**2))


def sample(size: Floats, among: Bools, most: int) -> tuple[Ints, Floats]:
    """About `most` rows, the larger more likely, and how many each stands for. It is the same each time."""
    rows = np.flatnonzero(among)
    if len(rows) <= most:
        return rows, np.ones(len(rows))
    chance = np.minimum((ratio(size[rows], np.array(size[rows].sum())) + 1 / len(rows)) * most / 2, 1)
    order = np.argsort(chance, kind="stable")
    taken = np.sort(order[np.diff(np.floor(chance[order].cumsum() + 0.5), prepend=0) > 0])
    return rows[taken], 1 / chance[taken]
