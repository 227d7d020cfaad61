"""Which item-locations the bills need, and which are therefore planned by MRP."""

from collections import defaultdict
from datetime import date

from common.selectors.bulk import raw_rows
from inventory.models import Item, Location
from inventory.selectors.catalogue import Pair
from inventory.selectors.pairs import StoredPairs
from manufacturing.models import BomLine


def components_add(pairs: StoredPairs, as_of: date | None = None) -> set[Pair]:
    """Components must exist where their parent is made. Returns each pair that is made or used."""
    lines = BomLine.objects.filter(parent__source="make", parent__active=True).order_by()
    lines = lines.exclude(valid_to__lt=as_of) if as_of else lines
    parts = defaultdict(list)
    for parent, component in raw_rows(lines.values_list("parent", "component")):
        parts[parent].append(component)
    made = set(Item.objects.filter(source="make").order_by().values_list("pk", flat=True))
    supplied = set(Location.objects.filter(supplied_by__active=True).values_list("pk", flat=True))
    found = new = {(item, place) for item, place in pairs.active() if item in made and place not in supplied}
    while new := {(part, place) for item, place in new for part in parts.get(item, ())} - found:
        found = found | new
    pairs.require(found)
    return found


def mode_changes(pairs: StoredPairs, in_bills: set[Pair]) -> dict[Pair, str]:
    """Each is planned as set, or else by MRP if it is made or is a component."""
    return {
        pair: wanted
        for pair, (typed, mode) in pairs.modes.items()
        if (wanted := typed or ("mrp" if pair in in_bills else "order_point")) != mode
    }
