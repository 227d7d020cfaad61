from collections.abc import Iterable

from common.bulk import analyse, batches, insert_copies, listed, raw_rows
from common.errors import Refused
from inventory.methods.barcodes import spellings
from inventory.models import Item, ItemLocation, Location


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


def item_named(sku: str) -> Item:
    item = Item.objects.filter(sku=sku.strip()).first() or Item.objects.filter(sku__iexact=sku.strip()).first()
    if item is None:
        raise Refused(f"There is no item {sku!r}.")
    return item


def location_named(code: str) -> Location:
    location = Location.objects.filter(code__iexact=code.strip()).first()
    if location is None:
        raise Refused(f"There is no location {code!r}.")
    return location


def item_location_named(sku: str, location: str, *, create: bool = False) -> ItemLocation:
    item, place = item_named(sku), location_named(location)
    if create:
        return ItemLocation.objects.get_or_create(item=item, location=place)[0]
    found = ItemLocation.objects.filter(item=item, location=place).select_related("item", "location").first()
    if found is None:
        raise Refused(f"{item} is not kept at {place}.")
    return found


def item_scanned(code: str) -> Item:
    """The item with this bar code, or else with this SKU."""
    return Item.objects.filter(barcode__in=spellings(code.strip())).exclude(barcode="").first() or item_named(code)
