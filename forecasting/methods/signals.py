"""What the latest sales say that a person should know: a surge, or a steady seller that has fallen silent."""

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from forecasting.methods.dated import NEVER, WEEK, Sales, totals

#: A surge is three stretches running, each this many times the usual and this many deviations more.
SURGE_TIMES, SURGE_DEVIATIONS = 1.5, 2.0
STRETCHES = (3, 5, WEEK)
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
