"""The shape of bills of material."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

import numpy as np
import scipy

from common.methods.arrays import Ints


def find_loop(links: Iterable[tuple[int, int]]) -> list[int]:
    """A chain of (parent, component) links that returns to its start, or nothing."""
    parents = defaultdict(list)
    for parent, component in links:
        parents[component].append(parent)
    try:
        TopologicalSorter(parents).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def low_level_codes(size: int, parent: Ints, component: Ints) -> Ints:
    """The deepest level at which each row is used; 0 for a row that nothing uses. There must be no loop."""
    level = np.zeros(size, np.int64)
    for _ in range(size + 1):
        if (level[component] > level[parent]).all():
            return level
        np.maximum.at(level, component, level[parent] + 1)
    raise ValueError("The bills contain a loop.")


def levels_with(size: int, links: Ints, wishes: Ints, ties: Ints) -> Ints:
    """Low-level codes for pairs of rows, each of shape (2, n): the second of a link lies below the first.

    So does that of a wish, and the rows of a tie lie level, except where that would close a loop.
    """
    if not wishes.size and not ties.size:
        return low_level_codes(size, *links)
    from scipy.sparse.csgraph import connected_components

    def groups(pairs: Ints, connection: str) -> Ints:
        graph = scipy.sparse.csr_matrix((np.ones(pairs.shape[1]), tuple(pairs)), (size, size))
        return connected_components(graph, connection=connection)[1].astype(np.int64)

    while True:
        group = groups(ties, "weak")
        edges = group[np.hstack([links, wishes])]
        above, below = groups(edges, "strong")[edges]
        looped = above == below
        if (untied := np.isin(group[ties[0]], edges[0, looped])).any():
            ties = ties[:, ~untied]
        elif (given_up := looped[links.shape[1] :]).any():
            wishes = wishes[:, ~given_up]
        else:
            return low_level_codes(size, *edges)[group]


def matches(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every pair of places at which the two hold the same value, in order of the left."""
    order = np.argsort(right, kind="stable")
    first, after = np.searchsorted(right[order], left), np.searchsorted(right[order], left, side="right")
    at = np.repeat(np.arange(len(left)), after - first)
    return at, order[np.arange(len(at)) - np.searchsorted(at, at) + first[at]]
