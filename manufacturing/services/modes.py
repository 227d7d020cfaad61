from inventory.selectors.pairs import StoredPairs
from inventory.services.item_locations import item_locations_ensure
from manufacturing.planning.modes import components_add


def components_ensure() -> None:
    """Make components exist where their parent is made."""
    components_add(pairs := StoredPairs())
    item_locations_ensure(pairs.missing)
