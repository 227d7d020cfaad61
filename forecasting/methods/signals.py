"""What the latest sales say that a person should know: a surge, a slump, or a steady seller that has fallen silent."""

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from forecasting.methods.dated import NEVER, WEEK, Sales, totals

#: A surge is three stretches running, each this many times the usual and this many deviations more.
SURGE_TIMES, SURGE_DEVIATIONS = 1.5, 2.0
STRETCHES = (3, 5, WEEK)
#: A slump is at least three weeks running, each under this share of the usual and together under the next.
LOW_WEEK, SLUMP_SHARE, SLUMP_WEEKS = 0.6, 0.4, range(3, 27)
#: The usual is the median of this many weeks before. It needs this many on record, of which at most one was low.
USUAL_WEEKS, FEWEST_USUAL = 13, 8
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


def slump(units: Floats, weight: Floats) -> tuple[Ints, Floats]:
    """For each row of weeks, how many of the latest are a slump, and their rate over the usual; else 0 and 1.

    Weeks that sell nothing are no slump, since an empty shelf looks the same.
    """
    weeks, share = np.zeros(len(units), np.int64), np.ones(len(units))
    rate = ratio(units, weight, np.nan)
    latest = np.fmax.reduce(rate[:, -SLUMP_WEEKS[0] :], axis=1)
    rows = np.flatnonzero((latest < LOW_WEEK * np.fmax.reduce(rate, axis=1)) & (units[:, -1] > 0))
    for length in SLUMP_WEEKS:
        rows = rows[np.isfinite(rate[rows, -length - USUAL_WEEKS : -length]).sum(axis=1) >= FEWEST_USUAL]
        before, since = np.sort(rate[rows, -length - USUAL_WEEKS : -length], axis=1), rate[rows, -length:]
        if not len(rows):
            break
        known, seen = np.isfinite(before).sum(axis=1), np.isfinite(since).sum(axis=1)
        usual = before[np.arange(len(rows)), (known - 1) // 2]
        sold, due = units[rows, -length:].sum(axis=1), usual * weight[rows, -length:].sum(axis=1)
        found = (before[:, 1] >= LOW_WEEK * usual) & ~(since >= LOW_WEEK * usual[:, None]).any(axis=1)
        found &= (seen >= SLUMP_WEEKS[0]) & ((since > 0).sum(axis=1) > seen / 2)
        found &= (sold < SLUMP_SHARE * due) & (due - sold >= 2 * MISSED_SALES)
        weeks[rows[found]], share[rows[found]] = length, sold[found] / due[found]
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
