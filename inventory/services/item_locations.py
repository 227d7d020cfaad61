from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

from common.methods.batches import batches
from common.selectors.bulk import listed, raw_rows
from common.services.bulk import analyse, insert_copies
from inventory.models import Item, ItemLocation
from inventory.selectors.catalogue import Arrangement
from inventory.selectors.named import item_named, location_named


def item_locations_ensure(pairs: Iterable[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """The id for each (item id, location id). A pair exists as soon as anything names it."""
    wanted = set(pairs)

    def stored() -> dict[tuple[int, int], int]:
        found: dict[tuple[int, int], int] = {}
        for items in batches({item for item, _ in wanted}):
            rows = ItemLocation.objects.filter(item_id__in=listed(items)).values_list("item_id", "location_id", "pk")
            found |= {(item, location): pk for item, location, pk in raw_rows(rows) if (item, location) in wanted}
        return found

    ids = stored()
    if missing := sorted(wanted - ids.keys()):
        for place in sorted({location for _, location in missing}):
            items = [item for item, location in missing if location == place]
            insert_copies(ItemLocation, Item, items, {"item_id": "id"}, location_id=place)
        analyse(ItemLocation, len(missing))
        ids = stored()
    return ids


def item_location_ensure(sku: str, location: str) -> ItemLocation:
    return ItemLocation.objects.get_or_create(item=item_named(sku), location=location_named(location))[0]


def arrangement_store(arrangement: Arrangement) -> None:
    for _, pairs in groupby(arrangement.missing, lambda pair: pair[1]):
        item_locations_ensure(pairs)
    for name, changes in (("mode", arrangement.modes), ("abc_class", arrangement.classes)):
        alike = defaultdict(list)
        for (item, place), value in changes.items():
            alike[place, value].append(item)
        for (place, value), items in alike.items():
            for batch in batches(items):
                ItemLocation.objects.filter(location=place, item__in=listed(batch)).update(**{name: value})
