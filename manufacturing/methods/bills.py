"""The shape of bills of material."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

import numpy as np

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
