"""When to rebuild cores, and how many new parts a batch needs."""

import numpy as np
import scipy

from common.methods.arrays import Floats

#: A typed yield counts as this many inspected parts.
TYPED_WEIGHT = 20


def rebuild_schedule(on_hand: float, cores: float, forecast: Floats, lot: float, safety_months: float) -> Floats:
    """Lots by month, from the cores on hand alone.

    A month gets a lot if there are cores for one and its forecast would take stock to the safety stock or below.
    """
    lots = np.zeros(len(forecast))
    for month, demand in enumerate(forecast):
        if cores >= lot and needs_lot(on_hand, demand, safety_months):
            lots[month] = lot
        on_hand, cores = on_hand + lots[month] - demand, cores - lots[month]
    return lots


def needs_lot(on_hand: float, forecast: float, safety_months: float) -> bool:
    return bool(on_hand < 0 or (forecast > 0 and on_hand - forecast <= safety_months * forecast + 1e-9))


def blended_yield(typed: float, found: float, inspected: float) -> float:
    """The typed share, giving way to what inspections have found."""
    return (typed * TYPED_WEIGHT + found) / (TYPED_WEIGHT + inspected)


def buy_quantity(needed: Floats, usable: Floats, available: Floats, safety_stock: Floats) -> Floats:
    """Return N + SS - (OH + N p), rounded up and never below zero.

    N parts are `needed` and N come out of the cores, each `usable` with chance p; OH are `available` already.
    """
    return np.maximum(np.ceil(needed * (1 - usable) + safety_stock - available - 1e-9), 0)


def fallout_chance(needed: Floats, usable: Floats, available: Floats) -> Floats:
    """The chance that a part runs short: P[x < N - OH], where x is binomial(N, p). An exact match is no shortage."""
    most_that_fails = np.ceil(needed - available - 1e-9) - 1
    chance = scipy.special.bdtr(most_that_fails.clip(0, needed), needed.astype(np.int64), usable)
    return np.where(most_that_fails < 0, 0.0, chance)


def any_fallout(chances: Floats) -> float:
    """The chance that at least one part runs short, taking their yields as independent."""
    return float(1 - np.prod(1 - chances))
