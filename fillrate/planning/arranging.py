from datetime import date

from inventory.selectors.catalogue import Arrangement
from inventory.selectors.pairs import StoredPairs
from manufacturing.planning.modes import components_add, mode_changes
from replenishment.planning.arranging import class_changes, suppliers_add


def arrange(as_of: date, *, classify: bool) -> Arrangement:
    """The item-locations that the network and the bills need, how each is planned, and its ABC class."""
    pairs = StoredPairs()
    suppliers_add(pairs)
    modes = mode_changes(pairs, components_add(pairs, as_of))
    return Arrangement(pairs.missing, modes, class_changes(pairs.missing, as_of) if classify else {})
