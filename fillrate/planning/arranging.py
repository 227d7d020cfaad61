from collections.abc import Collection
from datetime import date

from inventory.selectors.catalogue import Arrangement
from inventory.selectors.pairs import StoredPairs
from manufacturing.planning.modes import components_add, mode_changes
from replenishment.planning.arranging import class_changes, suppliers_add


def arrange(as_of: date, *, classify: bool, items: Collection[int] | None = None) -> Arrangement:
    """The item-locations that the network and the bills need, how each is planned, and its ABC class.

    `items` are whole families, and cannot be classed apart from the rest.
    """
    pairs = StoredPairs(items)
    suppliers_add(pairs)
    modes = mode_changes(pairs, components_add(pairs, as_of))
    return Arrangement(pairs.missing, modes, class_changes(pairs.missing, as_of) if classify else {})
