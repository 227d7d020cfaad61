"""Running the past again, a period at a time."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, Ints, ratio
from replenishment.methods.circumstances import Lateness


@dataclass(frozen=True)
class Record:
    """By (row, period). Stock is at the period's end."""

    demand: Floats
    filled: Floats
    stock: Floats


def delays(lateness: Lateness, periods: int, days: float) -> Ints:
    """(row, period): whole periods late, drawn so that each vendor is late as often and by as much as it has been."""
    random, shape = np.random.default_rng(0), (len(lateness), periods)
    late, mean = 1 - lateness.on_time_share[:, None], np.maximum(lateness.mean_lateness[:, None], 1e-6)
    squares = ratio((lateness.delay_sigma**2 + lateness.mean_delay**2)[:, None], late)
    variance = np.maximum(squares - mean**2, 1e-6)
    drawn = random.gamma(mean**2 / variance, variance / mean, shape) * (random.random(shape) < late)
    return np.floor(drawn / days + random.random(shape)).astype(np.int64)


def replay(
    demand: Floats,
    point: Floats,
    level: Floats,
    lead_months: Ints,
    least: Floats,
    step: Floats,
    *,
    lost_sales: bool,
    delay: Ints | None = None,
) -> Record:
    """Each period: receive, order up to the level if at or below the point, then meet demand.

    A point of NaN says that the row had no history yet. It then counts for nothing, and starts at its first level.
    Later it says that there is no review. `delay` is the periods by which each period's order comes late.
    """
    size, months = demand.shape
    wait = lead_months[:, None] + (np.zeros(demand.shape, np.int64) if delay is None else delay)
    rows, arriving = np.arange(size), np.zeros((size, months + int(wait.max(initial=0)) + 1))
    on_hand, position, started = np.zeros(size), np.zeros(size), np.zeros(size, bool)
    record = Record(*np.zeros((3, size, months)))
    for month in range(months):
        new = np.isfinite(point[:, month]) & ~started
        on_hand[new] = position[new] = level[new, month]
        started |= new
        need = np.where(position <= point[:, month], level[:, month] - position, 0)
        order = np.where(need > 0, np.maximum(need, least), 0)
        order = np.where(step > 0, np.ceil(order / np.where(step > 0, step, 1) - 1e-9) * step, order)
        arriving[rows, month + wait[:, month]] += order
        on_hand += arriving[:, month]
        asked = np.where(started, np.maximum(np.nan_to_num(demand[:, month]), 0), 0)
        filled = np.clip(on_hand, 0, asked)
        taken = filled if lost_sales else asked
        on_hand -= taken
        position += order - taken
        record.demand[:, month], record.filled[:, month], record.stock[:, month] = asked, filled, np.maximum(on_hand, 0)
    return record
