"""Forecasts that draw on other rows: top-down shares, a like item, a predecessor."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, Ints, ratio
from forecasting.methods.estimates import YEAR, Estimate


@dataclass(frozen=True)
class Tie:
    """`row` draws on `source`, times `factor`."""

    row: int
    source: int
    factor: float
    #: The month in which a planner made the tie, and the month in which a successor takes over.
    made_in: int = 0
    takes_over: int = 0


def add_histories(histories: Floats, groups: Ints) -> Floats:
    """Each group's total. It starts when its first member does."""
    shape = int(groups.max()) + 1, histories.shape[1]
    totals, seen = np.zeros(shape), np.zeros(shape, bool)
    np.add.at(totals, groups, np.nan_to_num(histories))
    np.logical_or.at(seen, groups, np.isfinite(histories))
    return np.where(seen, totals, np.nan)


def shares(histories: Floats, groups: Ints) -> Floats:
    """Each member's part of its group's monthly demand over the last year. A newcomer counts by the months it has."""
    year = histories[:, -YEAR:]
    rate = ratio(np.nansum(year, axis=1), np.isfinite(year).sum(axis=1).astype(float))
    return ratio(rate, np.bincount(groups, rate)[groups].astype(float))


def top_down(total: Estimate, share: Floats) -> Estimate:
    """Mean p F and variance F p (1 - p) + (p sigma)², for a member with share p of a total forecast F."""
    part = share[:, None]
    split = total.mean * part * (1 - part)
    return Estimate(
        total.mean * part, split + part**2 * total.variance, split.cumsum(axis=1) + part**2 * total.cumulative_variance
    )


def borrow(own: Estimate, like: Estimate, factor: Floats, months: Floats) -> Estimate:
    """Start from the like item's forecast, and hand over to the item's own in twelfths as its months arrive."""
    mine, scale = np.minimum(months / YEAR, 1)[:, None], factor[:, None]
    return Estimate(
        mine * own.mean + (1 - mine) * scale * like.mean,
        mine * own.variance + (1 - mine) * scale**2 * like.variance,
        mine * own.cumulative_variance + (1 - mine) * scale**2 * like.cumulative_variance,
    )


def inherit(history: Floats, ties: list[Tie]) -> None:
    """Add each predecessor's history to its successor's, in place, oldest generation first."""
    waiting = {tie.row: tie for tie in ties}
    while ready := [tie for tie in waiting.values() if tie.source not in waiting]:
        for tie in ready:
            pair = np.array([history[tie.row], tie.factor * history[tie.source]])
            history[tie.row] = add_histories(pair, np.zeros(2, np.int64))[0]
            del waiting[tie.row]
