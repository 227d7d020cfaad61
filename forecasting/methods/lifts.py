"""What promotions add. A lift is sales over what would have sold without it.

    lift = the row's own factor × exp(a + b × price cut + the effect of its name)

The cut is log(usual price / price). The terms in the exponent are learnt from the company's promotions together.
"""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio, sum_by
from common.methods.columns import Columns
from forecasting.methods.dated import Promotions, totals

#: What is assumed of a and b, with the weight of a fraction of one promoted period.
ASSUMED, ASSUMED_WEIGHT = (np.log(1.25), 1.5), (0.05, 0.02)
#: A name's effect and a row's own factor start from nothing, with the weight of this many promoted periods.
NAME_WEIGHT, OWN_WEIGHT = 5.0, 2.0
MOST_NAMES = 20
#: For a promotion that is running, what others suggest has the weight of this many of its own periods.
RUNNING_WEIGHT = 0.25
#: The assumed error of a lift, as a share of what it adds, and its weight in periods.
ASSUMED_ERROR, ERROR_WEIGHT = 0.5, 4.0
#: The next promotion misses by more than the fitted ones did, and often at every location at once.
LONG_TAIL = 1.6
#: A period's say in the base of another falls by this factor for each period between them.
NEARBY = 0.85


@dataclass(frozen=True)
class Outcomes(Columns):
    """Promoted periods, each beside the base that the unpromoted periods around it suggest."""

    promotion: Ints
    #: The share of the period that was promoted.
    share: Floats
    sold: Floats
    base: Floats


def outcomes(sold: Floats, weight: Floats, running: Ints, edges: Ints) -> Outcomes:
    """`sold` and `weight` are by period. `running` is each day's promotion or -1, and `edges` are its columns."""
    days = totals(running >= 0, edges)
    share, at = ratio(days, np.diff(edges).astype(float)), np.arange(sold.shape[1])
    nearby, plain = NEARBY ** np.abs(at[:, None] - at), (days == 0) & (weight > 0)
    base = ratio((sold * plain) @ nearby, (weight * plain) @ nearby) * weight
    row, period = np.nonzero((days > 0) & (base > 0))
    first = np.broadcast_to(edges, (len(sold), edges.shape[-1]))[row, period]
    columns = np.minimum(first[:, None] + np.arange(np.diff(edges).max(initial=1)), running.shape[1] - 1).clip(0)
    inside = columns < np.broadcast_to(edges, (len(sold), edges.shape[-1]))[row, period + 1, None]
    promotion = np.where(inside, running[row[:, None], columns], -1).max(axis=1, initial=-1)
    return Outcomes(promotion.astype(np.int64), share[row, period], sold[row, period], base[row, period])


def _terms(promotions: Promotions, price: Floats, taught: Ints, today: int) -> Floats:
    """A column each for a, b and the commonest names. Without a usual price, the dearest promotion so far stands in."""
    dearest, begun = np.zeros(len(price)), promotions.where(promotions.first < today)
    np.fmax.at(dearest, begun.row, begun.price)
    usual = np.where(price > 0, price, dearest)[promotions.row]
    cut = np.log(np.nan_to_num(ratio(usual, promotions.price, 1.0), nan=1).clip(0.5, 5)) * (usual > 0)
    names, counts = np.unique(promotions.name[taught].astype(str), return_counts=True)
    common = names[np.argsort(-counts, kind="stable")[:MOST_NAMES]]
    return np.column_stack([np.ones(len(cut)), cut, *(promotions.name == name for name in common.tolist())])


def learn_lifts(
    promotions: Promotions, seen: Outcomes, price: Floats, peers: Bools, today: int
) -> tuple[Floats, Floats]:
    """Each promotion's lift, past or planned, and the deviation of its error."""
    size, row = len(peers), promotions.row[seen.promotion]
    taught = peers[row]
    terms = _terms(promotions, price, seen.promotion[taught], today)
    # A few units say little, and so does a period of which little was promoted.
    weight = np.sqrt(seen.share) * ratio(seen.base * seen.share, seen.base * seen.share + 3)
    observed = (1 + (seen.sold / seen.base - 1) / seen.share).clip(0, 50)
    assumed, penalty = np.zeros(terms.shape[1]), np.full(terms.shape[1], NAME_WEIGHT)
    assumed[:2], penalty[:2] = ASSUMED, ASSUMED_WEIGHT
    effects, own, x = assumed.copy(), np.ones(size), terms[seen.promotion]
    information = x[taught].T @ (x * weight[:, None])[taught] + np.diag(penalty)
    for step in range(12):
        # Fisher scoring for a gamma regression. The rows' own factors join once the common terms have settled.
        miss = (observed / (np.exp(x @ effects) * own[row]) - 1) * weight
        slope = x[taught].T @ miss[taught] - penalty * (effects - assumed)
        effects += np.linalg.solve(information, slope).clip(-0.7, 0.7)
        if step >= 5:
            own = (sum_by(row, weight * observed / np.exp(x @ effects), size) + OWN_WEIGHT) / (
                sum_by(row, weight, size) + OWN_WEIGHT
            )
    lift = (np.exp(terms @ effects) * own[promotions.row]).clip(0.2, 50)
    squares = weight * (observed / lift[seen.promotion] - 1) ** 2
    common = (squares[taught].sum() + ERROR_WEIGHT * ASSUMED_ERROR**2) / (weight[taught].sum() + ERROR_WEIGHT)
    error = (sum_by(row, squares, size) + 4 * ERROR_WEIGHT * common) / (sum_by(row, weight, size) + 4 * ERROR_WEIGHT)
    evidence, running = sum_by(seen.promotion, weight, len(lift)), promotions.last >= today
    so_far = sum_by(seen.promotion, weight * observed, len(lift))
    lift = np.where(running, ((so_far + RUNNING_WEIGHT * lift) / (evidence + RUNNING_WEIGHT)).clip(0.2, 50), lift)
    # The base has its own error already, so only the rest of the variance is the promotion's.
    return lift, LONG_TAIL * np.sqrt(error[promotions.row] * np.abs(lift**2 - 1))
