from collections.abc import Collection
from datetime import date

from inventory.selectors.catalogue import Arrangement
from inventory.selectors.pairs import StoredPairs
from manufacturing.planning.modes import components_add, mode_changes
from replenishment.planning.arranging import Sold, class_changes, suppliers_add


def arrange(as_of: date, *, sold: Sold | None = None, items: Collection[int] | None = None) -> Arrangement:
    """The item-locations that the network and the bills need, how each is planned, and with `sold` its ABC class.

    `items` are whole families, and cannot be classed apart from the rest.
    """
    pairs = StoredPairs(items)
    suppliers_add(pairs)
    modes = mode_changes(pairs, components_add(pairs, as_of))
    return Arrangement(pairs.missing, modes, {} if sold is None else class_changes(pairs.missing, sold))
