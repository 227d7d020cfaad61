"""The rule that no item's transfers go in a circle, which spans locations and item-locations."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps

from inventory.methods.sourcing import Network


def stored_network(place: Any = None, where: Any = None) -> Network:
    """As it is stored, or as it would be with this unsaved location or item-location."""
    usual = dict(apps.get_model("inventory.Location").objects.values_list("pk", "supplied_by"))
    rows = apps.get_model("inventory.ItemLocation").objects.exclude(source="", supplied_by=None)
    rows = rows.filter(item=where.item_id) if where else rows
    typed = {
        (item, at): (source, by)
        for item, at, source, by in rows.values_list("item", "location", "source", "supplied_by")
    }
    if place:
        usual[place.pk] = place.supplied_by_id
    if where:
        typed[where.item_id, where.location_id] = where.source, where.supplied_by_id
    return Network(usual, typed)


def transfer_loops(network: Network) -> Iterator[tuple[tuple[int, int], str]]:
    """Each item and location in a loop, with the loop in words. Retired ones count, since they may come back."""
    for item, chain in network.loops():
        codes = dict(apps.get_model("inventory.Location").objects.filter(pk__in=chain).values_list("pk", "code"))
        sku = apps.get_model("inventory.Item").objects.get(pk=item)
        yield (item, chain[0]), f"supply of {sku} goes in a loop: {' from '.join(codes[pk] for pk in chain)}"
