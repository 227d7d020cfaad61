from datetime import date

from django.db.models import Q

from common.bulk import batches, raw_rows
from inventory.models import ItemLocation
from inventory.services.item_locations import item_locations_ensure
from manufacturing.models import BomLine

UNSUPPLIED = Q(location__supplied_by=None) | Q(location__supplied_by__active=False)


def components_ensure(as_of: date | None = None) -> set[tuple[int, int]]:
    """Make components exist where their parent is made. Returns each (item id, location id) that is made or used."""
    lines = BomLine.objects.filter(parent__source="make", parent__active=True).order_by()
    parts: dict[int, list[int]] = {}
    for parent, component in raw_rows(
        (lines.exclude(valid_to__lt=as_of) if as_of else lines).values_list("parent", "component")
    ):
        parts.setdefault(parent, []).append(component)
    made = ItemLocation.objects.filter(UNSUPPLIED, active=True, item__source="make")
    found = new = set(raw_rows(made.values_list("item_id", "location_id")))
    while new := {(part, place) for item, place in new for part in parts.get(item, ())} - found:
        found = found | new
    item_locations_ensure(found - set(raw_rows(ItemLocation.objects.values_list("item_id", "location_id"))))
    return found


def modes_resolve(as_of: date) -> None:
    """Store how each item-location is planned: as set, or else by MRP if it is made or is a component."""
    in_bills = components_ensure(as_of)
    changes: dict[str, list[int]] = {"mrp": [], "order_point": []}
    rows = ItemLocation.objects.values_list("pk", "item_id", "location_id", "planning", "mode")
    for pk, item, place, planning, mode in raw_rows(rows):
        wanted = planning or ("mrp" if (item, place) in in_bills else "order_point")
        if wanted != mode:
            changes[wanted].append(pk)
    for mode, ids in changes.items():
        for batch in batches(ids):
            ItemLocation.objects.filter(pk__in=batch).update(mode=mode)
