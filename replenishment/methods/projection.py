"""Stock into the future."""

import numpy as np

from common.methods.arrays import Floats, Ints, ratio


def days_until_out(free: Floats, daily: Floats, row: Ints, day: Floats, quantity: Floats) -> Floats:
    """Days until each row's stock is gone at a steady rate; infinite if never.

    A receipt (`row`, `day` from now, `quantity`) counts only if it arrives before then.
    """
    stock = free.copy()
    for at in np.lexsort((day, row)):
        if stock[row[at]] >= daily[row[at]] * max(day[at], 0):
            stock[row[at]] += quantity[at]
    return np.where(stock <= 0, 0, ratio(stock, daily, otherwise=np.inf))


def future_orders(
    position: Floats, point: Floats, level: Floats, weekly: Floats, step: Floats
) -> tuple[Ints, Ints, Floats]:
    """The (row, week, quantity) of each order that the policy will place if demand follows `weekly`.

    Week 0 is now. Quantities are rounded up to whole `step`s.
    """
    position, found = position.copy(), []
    for week in range(weekly.shape[1]):
        rows = np.flatnonzero((position <= point) & (position < level))
        quantity = np.ceil((level[rows] - position[rows]) / step[rows] - 1e-9) * step[rows]
        found.append((rows, np.full(len(rows), week), quantity))
        position[rows] += quantity
        position -= weekly[:, week]
    rows, weeks, quantities = map(np.concatenate, zip(*found, strict=True))
    return rows, weeks, quantities
