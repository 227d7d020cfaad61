"""What orders have a claim on, so that no transfer takes it for a mere top-up."""

import numpy as np

from common.methods.arrays import Floats, Ints
from inventory.methods.projection import Running, forerunners
from inventory.methods.timeline import Dated


def left_after(free: Floats, supply: Running, demand: Dated, lead_days: Ints) -> Floats:
    """The least that each row's stock comes to before an order placed today can arrive."""
    soon, left = demand.where(demand.day < lead_days[demand.row]), free.copy()
    after = np.maximum(soon.day, 0) + 1
    balance = (
        free[soon.row] + supply.before(soon.row, after) * (after > 1) - Running(soon, len(free)).before(soon.row, after)
    )
    np.minimum.at(left, soon.row, balance)
    return left.round(6)


def branch_shortfalls(there: Floats, demand: Dated, source_row: Ints, lead_days: Ints) -> Dated:
    """What each branch lacks for its orders and those of its own branches, on the day it must leave its supplier.

    `there` is each row's free stock and open orders.
    """
    tier, above = np.zeros(len(there), np.int64), source_row
    while (above >= 0).any():
        tier, above = tier + (above >= 0), np.where(above >= 0, source_row[above], -1)
    found = [Dated.of()]
    for depth in range(tier.max(initial=0), 0, -1):
        below = Dated(source_row[found[-1].row], found[-1].day, found[-1].quantity)
        asked = Dated.joined([below, demand.where(tier[demand.row] == depth)])
        asked = asked.sorted_by(asked.row, asked.day)
        so_far = forerunners(asked) + asked.quantity
        lack = np.clip(so_far - there[asked.row], 0, asked.quantity).round(6)
        found.append(Dated(asked.row, asked.day - lead_days[asked.row], lack).where(lack > 0))
    return Dated.joined(found)
