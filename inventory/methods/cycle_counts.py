"""Choosing which items to count today. Each function returns rows."""

import numpy as np

from common.methods.arrays import Floats, Ints, ratio

WORKDAYS_A_YEAR = 250


def random_selection(counted: Ints, per_day: int, random: np.random.Generator, *, diminishing: bool) -> Ints:
    """Draw at random; from a diminishing population, those counted fewest times so far go first."""
    rows = random.permutation(len(counted))
    return (rows[np.argsort(counted[rows], kind="stable")] if diminishing else rows)[:per_day]


def classes_by_rank(usage_value: Floats) -> Ints:
    """0 (A) for the fifth of items that use most money, 1 (B) for the next three tenths, 2 (C) for the rest."""
    rank = np.empty(len(usage_value))
    rank[np.argsort(-usage_value, kind="stable")] = np.arange(len(rank)) / max(len(rank), 1)
    return np.digitize(rank, [0.2, 0.5])


def counts_per_day(counts_a_year: Floats) -> int:
    return int(np.ceil(counts_a_year.sum() / WORKDAYS_A_YEAR - 1e-9))


def pareto_intervals(usage_value: Floats, per_day: int) -> Floats:
    """Workdays between counts: 1 / (n p), for n counts a day and an item's share p of yearly usage in money."""
    return ratio(np.asarray(usage_value.sum()), per_day * usage_value, otherwise=np.inf)


def most_overdue(days_since: Floats, intervals: Floats, per_day: int) -> Ints:
    """The rows that are furthest through their interval. Items without an interval come last, oldest first."""
    return np.lexsort((-days_since, -days_since / intervals))[:per_day]
