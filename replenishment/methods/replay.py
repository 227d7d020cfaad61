"""Running the past again, a month at a time."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, Ints


@dataclass(frozen=True)
class Record:
    """By (row, month). Stock is at the month's end."""

    demand: Floats
    filled: Floats
    stock: Floats


def replay(
    demand: Floats, point: Floats, level: Floats, lead_months: Ints, least: Floats, step: Floats, *, lost_sales: bool
) -> Record:
    """Each month: receive, order up to the level if at or below the point, then meet demand.

    A point of NaN says that the row had no history yet. It then counts for nothing, and starts at its first level.
    """
    size, months = demand.shape
    rows, arriving = np.arange(size), np.zeros((size, months + int(lead_months.max(initial=0)) + 1))
    on_hand, position, started = np.zeros(size), np.zeros(size), np.zeros(size, bool)
    record = Record(*np.zeros((3, size, months)))
    for month in range(months):
        new = np.isfinite(point[:, month]) & ~started
        on_hand[new] = position[new] = level[new, month]
        started |= new
        need = np.where(position <= point[:, month], level[:, month] - position, 0)
        order = np.where(need > 0, np.maximum(need, least), 0)
        order = np.where(step > 0, np.ceil(order / np.where(step > 0, step, 1) - 1e-9) * step, order)
        arriving[rows, month + lead_months] += order
        on_hand += arriving[:, month]
        asked = np.where(started, np.maximum(np.nan_to_num(demand[:, month]), 0), 0)
        filled = np.clip(on_hand, 0, asked)
        taken = filled if lost_sales else asked
        on_hand -= taken
        position += order - taken
        record.demand[:, month], record.filled[:, month], record.stock[:, month] = asked, filled, np.maximum(on_hand, 0)
    return record
