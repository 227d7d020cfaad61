"""Sums up a supply tree. `source_row` gives each row's supplying row, or -1."""

import numpy as np

from common.methods.arrays import Floats, Ints


def tiers(source_row: Ints) -> list[Ints]:
    """The supplied rows, grouped by their distance from the top; the furthest come first."""
    depth, above = np.zeros(len(source_row), np.int64), source_row.copy()
    while (below := above >= 0).any():
        depth += below
        if depth.max() > len(source_row):
            raise ValueError("Locations supply each other in a loop.")
        above = np.where(below, source_row[above], -1)
    return [np.flatnonzero(depth == level) for level in range(depth.max(initial=0), 0, -1)]


def roll_up(values: Floats, source_row: Ints) -> Floats:
    """Each row's own values plus those of every row that it supplies, directly or not."""
    total = values.copy()
    for rows in tiers(source_row):
        np.add.at(total, source_row[rows], total[rows])
    return total


def branch_claims(position: Floats, level: Floats, credit: Floats, source_row: Ints) -> Floats:
    """What each row's branches lack of their order levels: demand that has happened but not yet reached it.

    Taking this off a supplier's position gives its echelon position, less the branches' fixed levels. A branch
    above its level counts in the supplier's favour only up to `credit`, what it will itself use in time.
    """
    claims = np.zeros(len(position))
    for rows in tiers(source_row):
        lack = np.nan_to_num(level[rows]) - position[rows] + claims[rows]
        np.add.at(claims, source_row[rows], np.maximum(lack, -credit[rows]))
    return np.round(claims, 6)
