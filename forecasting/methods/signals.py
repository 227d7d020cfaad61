"""What the latest sales say that a person should know: a surge, a new level, or a steady seller that is silent."""

import numpy as np
from scipy.special import xlogy

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.batches import batches
from forecasting.methods.dated import NEVER, WEEK, Sales, totals

#: A surge is three stretches running, each this many times the usual and this many deviations more.
SURGE_TIMES, SURGE_DEVIATIONS = 1.5, 2.0
STRETCHES = (3, 5, WEEK)
#: A new level has lasted this many weeks, is this many times the old or that much less, and is this unlikely by chance.
SHIFT_WEEKS, SHIFT_TIMES, SHIFT_DEVIANCE = 3, 1.3, 22
#: The old level is that of this many weeks before, of which this many must be on record.
USUAL_WEEKS, FEWEST_USUAL = 13, 8
#: At most this share of the weeks on either side may lie nearer to the other side's level.
STRAYS = 1 / 6
#: A steady seller sold in each of this many months. Its silence counts once so many sales have failed to come.
STEADY_MONTHS, MISSED_SALES = 6, 12


def surge_rate(sold: Floats, weight: Floats, end: Ints, usual: Floats, dispersion: Floats, weekly: Bools) -> Floats:
    """The new daily rate of each row that surged up to its column `end`, else 0. One big day fills only one stretch."""
    found, start = np.zeros(len(sold)), max(int(end.min(initial=sold.shape[1])) - 3 * WEEK, 0)
    for days in STRETCHES:
        edges = end[:, None] - start + days * np.arange(-3, 1)
        units, exposed = totals(sold[:, start:], edges), totals(weight[:, start:], edges)
        expected = usual[:, None] * exposed
        limit = SURGE_TIMES * expected + SURGE_DEVIATIONS * np.sqrt(np.maximum(dispersion, 1)[:, None] * expected)
        surged = ((units > limit) & (expected > 0)).all(axis=1) & ((days == WEEK) | ~weekly)
        found[surged] = np.median(ratio(units, exposed)[surged], axis=1)
    return found


def _likeliest_step(units: Floats, weight: Floats) -> tuple[Ints, Floats, Floats]:
    """Each row's first week at a new level, with the old rate and the new. The week is 0 where there is none.

    The evidence is the Poisson deviance of one level against two, over the scatter within the two, if that is more.
    """
    width, first = units.shape[1], np.arange(FEWEST_USUAL, units.shape[1] - SHIFT_WEEKS + 1)
    sides = []
    for values in (units, weight, weight > 0, units > 0, ratio(units**2, weight)):
        running = np.pad(np.cumsum(values, axis=1, dtype=float), ((0, 0), (1, 0)))
        before = running[:, first] - running[:, np.maximum(first - USUAL_WEEKS, 0)]
        sides.append(np.stack([before, running[:, width:] - running[:, first]]))
    sold, exposed, weeks, selling, squares = sides
    rate, both = ratio(sold, exposed), ratio(sold.sum(axis=0), exposed.sum(axis=0))
    deviance = 2 * xlogy(sold, ratio(rate, both[None], 1)).sum(axis=0)
    scatter = ratio((ratio(squares, rate) - sold).sum(axis=0), weeks.sum(axis=0) - 2)
    apart = rate.max(axis=0) >= SHIFT_TIMES * rate.min(axis=0)
    known = (weeks[0] >= FEWEST_USUAL) & (weeks[1] >= SHIFT_WEEKS) & (selling > weeks / 2).all(axis=0)
    evidence = deviance / np.maximum(scatter, 1) * (apart & known)
    rows, best = np.arange(len(units)), evidence.argmax(axis=1)
    return first[best] * (evidence[rows, best] > SHIFT_DEVIANCE), rate[0, rows, best], rate[1, rows, best]


def level_shift(units: Floats, weight: Floats) -> tuple[Ints, Floats]:
    """For each row of weeks, how many of the latest are at a new level, and that over the old one; else 0 and 1.

    Weeks that sell nothing are no new level, since an empty shelf looks the same.
    """
    weeks, share, width = np.zeros(len(units), np.int64), np.ones(len(units)), units.shape[1]
    for rows in batches(np.flatnonzero((units > 0).sum(axis=1) > FEWEST_USUAL).tolist(), 2000):
        step = _likeliest_step(np.maximum(units[rows], 0), weight[rows])
        first, old, new = step[0][:, None], step[1][:, None], step[2][:, None]
        week, rate, known = np.arange(width), ratio(units[rows], weight[rows]), weight[rows] > 0
        like_new = np.abs(rate - new) < np.abs(rate - old)
        since, before = known & (week >= first), known & (week < first) & (week >= first - USUAL_WEEKS)
        found = (first[:, 0] > 0) & ((since & ~like_new).sum(axis=1) <= STRAYS * since.sum(axis=1))
        found &= (before & like_new).sum(axis=1) <= STRAYS * before.sum(axis=1)
        # It is over once the latest weeks are back at the old level.
        found &= (known & ~like_new)[:, -SHIFT_WEEKS:].sum(axis=1) <= 1
        weeks[rows], share[rows] = (width - first[:, 0]) * found, np.where(found, ratio(new, old)[:, 0], 1)
    return weeks, share


def silent_since(history: Floats, month_starts: Ints, sales: Sales, today: int) -> Ints:
    """The first day of each steady seller's present silence, or `NEVER`. `month_starts` ends with this month."""
    size, sold = len(history), sales.where(sales.quantity > 0)
    quiet = (history[:, ::-1] > 0).argmax(axis=1)
    since = np.full(size, NEVER)
    rows = np.flatnonzero((quiet > 0) & (quiet + STEADY_MONTHS <= history.shape[1]))
    before = history[rows[:, None], history.shape[1] - 1 - quiet[rows, None] - np.arange(STEADY_MONTHS)]
    rows = rows[(before > 0).all(axis=1) & (np.median(before, axis=1) * quiet[rows] >= MISSED_SALES)]
    since[rows] = month_starts[-1 - quiet[rows]]
    first, last = sold.first_and_last(size)
    count = np.bincount(sold.row, minlength=size)
    missed = ratio((count - 1).astype(float), (last - first).astype(float)) * (today - 1 - last)
    by_day = (missed >= MISSED_SALES) & (count >= MISSED_SALES) & (today - last > 2 * WEEK)
    return np.where(by_day, last + 1, np.where(last >= since, NEVER, since))
