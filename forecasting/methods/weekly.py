"""A rate from weekly totals, with the errors that it really made. Weeks are columns, the latest last.

`weight` is the ordinary days' worth of selling in each week: 7, more in a peak, less with an empty shelf.
"""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Bools, Floats, ratio
from common.methods.columns import Columns
from forecasting.methods.dated import WEEK
from forecasting.methods.rhythms import FEWEST_PEERS

SMOOTHING = np.array([0.02, 0.05, 0.1, 0.2, 0.35])
#: Errors are measured over these many weeks ahead. The first chooses among the constants.
AHEAD = (3, 8)
#: An error's say falls by this factor for each week of age.
FADE = 0.98
#: How sharply the company's errors and a row's own choose among the constants.
COMPANY_SAY, OWN_SAY = 60.0, 5.0
#: Like items' errors count as this many weeks of a row's own; an assumed variation, where there are none, as fewer.
LIKE_WEEKS, ASSUMED_WEEKS, ASSUMED_VARIATION = 12.0, 1.0, 0.3
#: The say of the root mean square error, beside the steadier mean absolute error, for a row that always sells.
SQUARE_SAY = 0.3
#: The largest period is a lone spike if it is this many times the next, given this many sales to judge by.
SPIKE_TIMES, SPIKE_SALES = 2.5, 12
#: The same with fewer sales. And one more may be a spike for every so many sales.
EARLY_TIMES, EARLY_SALES, SALES_A_SPIKE = 20, 5, 200


@dataclass(frozen=True)
class Rate(Columns):
    #: Units an ordinary day, as each week began and last as of now.
    daily: Floats
    #: Error variance over demand, for each span in `AHEAD`.
    dispersion: Floats
    #: The same for one week, before the last three.
    calm_dispersion: Floats


def without_spike(sold: Floats, weight: Floats) -> Floats:
    """Lower a row's rare large periods to its next largest, if they stand far above it. What recurs is left."""
    if sold.shape[1] < SPIKE_SALES:
        return sold
    say, sales = np.maximum(weight, weight.mean(axis=1, keepdims=True)), (sold > 0).sum(axis=1, keepdims=True)
    most = 1 + sold.shape[1] // SALES_A_SPIKE
    largest = np.sort(np.partition(ratio(sold, say), -most - 1, axis=1)[:, -most - 1 :], axis=1)
    usual = np.take_along_axis(largest, most - 1 - sales // SALES_A_SPIKE, axis=1) * say
    times = np.where(sales >= SPIKE_SALES, SPIKE_TIMES, EARLY_TIMES)
    return np.where((sold > times * usual) & (sales >= EARLY_SALES), usual, sold)


def _smoothed(sold: Floats, weight: Floats) -> Floats:
    """(constants, rows, weeks + 1). A week with no chance to sell ages nothing."""
    rates = np.zeros((sold.shape[1] + 1, len(SMOOTHING), len(sold)))
    units, days = np.zeros((2, len(SMOOTHING), len(sold)))
    for week, (more, longer) in enumerate(zip(sold.T.copy(), weight.T.copy(), strict=True)):
        keep = 1 - SMOOTHING[:, None] * np.minimum(longer / WEEK, 1)
        units, days = units * keep + more, days * keep + longer
        rates[week + 1] = units / (days + 1e-9)
    return np.maximum(rates.transpose(1, 2, 0), 0)


def _ahead(values: Floats, weeks: int) -> Floats:
    """Totals of `weeks` weeks, starting at each week that has so many left."""
    running = np.pad(np.cumsum(values, axis=1), ((0, 0), (1, 0)))
    return running[:, weeks:] - running[:, :-weeks]


def _trial(sold: Floats, weight: Floats, weeks: int) -> tuple[Floats, Floats, Floats]:
    """From each origin, the sales and weight of the weeks ahead, and the origin's say."""
    actual, exposed = _ahead(sold, weeks), _ahead(weight, weeks)
    known = (np.cumsum(weight, axis=1) - weight)[:, : actual.shape[1]] >= WEEK / 2
    return actual, exposed, np.where(known & (exposed > 1e-6), FADE ** np.arange(actual.shape[1])[::-1], 0)


def _blend(rates: Floats, sold: Floats, weight: Floats, peers: Bools) -> Floats:
    actual, exposed, say = _trial(sold, weight, AHEAD[0])
    loss = np.array([(np.abs(actual - rate[:, : say.shape[1]] * exposed) * say).sum(axis=1) for rate in rates]) + 1e-9
    relative = np.log(loss / loss.mean(axis=0))
    company = relative[:, peers].sum(axis=1, keepdims=True) / max(peers.sum(), FEWEST_PEERS)
    score = COMPANY_SAY * company + OWN_SAY * relative
    trust = np.exp(score.min(axis=0) - score)
    return np.einsum("cr,crw->rw", trust / trust.sum(axis=0), rates)


def _dispersion(rate: Floats, sold: Floats, weight: Floats, weeks: int, peers: Bools) -> Floats:
    """The row's own errors, drawn toward those of peers that sell at its rate."""
    actual, exposed, say = _trial(sold, weight, weeks)
    error, count = actual - rate[:, : say.shape[1]] * exposed, say.sum(axis=1)

    def mean(values: Floats) -> Floats:
        return ratio((values * say).sum(axis=1), count)

    usual = np.maximum(mean(actual), mean(actual - error))
    usual = np.where(usual > 0, usual, rate[:, -1] * WEEK * weeks) + 1e-9
    # Absolute errors understate the spread of a row that often sells nothing.
    square_say = SQUARE_SAY + (1 - SQUARE_SAY) * mean((actual <= 0).astype(float))
    own = (1.25 * mean(np.abs(error))) ** (1 - square_say) * np.sqrt(mean(error**2)) ** square_say
    taught = peers & (own > 0) & (count > 2) & (usual > 1e-6)
    like, like_weeks = np.sqrt(np.minimum(usual, usual**2) + (ASSUMED_VARIATION * usual) ** 2), ASSUMED_WEEKS
    if taught.sum() >= FEWEST_PEERS:
        x, y = np.log(usual[taught]), np.log(own[taught])
        slope = np.clip(((x - x.mean()) @ y + 0.75) / (x.var() * len(x) + 1), 0.5, 1)
        like, like_weeks = np.exp(y.mean() + slope * (np.log(usual) - x.mean())), LIKE_WEEKS
    variance = ((count * own + like_weeks * like) / (count + like_weeks)) ** 2
    if taught.sum() >= FEWEST_PEERS:
        # The steadier measure ranks the rows, and the company's squared errors say how long the tails are.
        variance *= np.mean(mean(error**2)[taught] / variance[taught])
    return variance / usual


def fit_rate(sold: Floats, weight: Floats, peers: Bools) -> Rate:
    """Needs more columns than the longest of `AHEAD`; a row's weeks before its start have no weight."""
    rate = _blend(_smoothed(sold, weight), sold, weight, peers)
    return Rate(
        daily=rate,
        dispersion=np.column_stack([_dispersion(rate, sold, weight, weeks, peers) for weeks in AHEAD]),
        calm_dispersion=_dispersion(rate[:, :-3], sold[:, :-3], weight[:, :-3], 1, peers),
    )
