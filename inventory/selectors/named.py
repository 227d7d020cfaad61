"""Finding records by the codes that people type or scan."""

from common.methods.errors import Refused
from inventory.methods.barcodes import spellings
from inventory.models import Item, ItemLocation, Location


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


def item_location_named(sku: str, location: str) -> ItemLocation:
    item, place = item_named(sku), location_named(location)
    found = ItemLocation.objects.filter(item=item, location=place).select_related("item", "location").first()
    if found is None:
        raise Refused(f"{item} is not kept at {place}.")
    return found


def item_scanned(code: str) -> Item:
    """The item with this bar code, or else with this SKU."""
    return Item.objects.filter(barcode__in=spellings(code.strip())).exclude(barcode="").first() or item_named(code)
