from collections.abc import Collection, Iterable

from common.selectors.bulk import listed, raw_rows
from inventory.models import ItemLocation, Location
from inventory.models.sourcing import stored_network
from inventory.selectors.catalogue import Pair


class StoredPairs:
    """Every item-location, or those of `items`, as a pair of ids, and a list of those that are found to be missing."""

    def __init__(self, items: Collection[int] | None = None) -> None:
        self.stored = ItemLocation.objects.filter(**{} if items is None else {"item__in": listed(items)})
        rows = raw_rows(self.stored.values_list("item_id", "location_id", "active", "planning", "mode"))
        #: The `planning` that was typed, and the `mode` that the last plan gave it.
        self.modes = {(item, place): (planning, mode) for item, place, _, planning, mode in rows}
        self.retired = {(item, place) for item, place, active, _, _ in rows if not active}
        self.missing: list[Pair] = []
        self.network = stored_network()
        self._open_places = set(Location.objects.filter(active=True).values_list("pk", flat=True))

    def supplier(self, item: int, place: int) -> int | None:
        """The location from which the item is transferred to this one."""
        supplier = self.network.supplier(item, place)
        return supplier if supplier in self._open_places else None

    def active(self) -> list[Pair]:
        return [pair for pair in self.modes if pair not in self.retired]

    def require(self, pairs: Iterable[Pair]) -> list[Pair]:
        """Note those that do not exist, and return them."""
        new = sorted({pair for pair in pairs if pair not in self.modes}, key=lambda pair: pair[::-1])
        self.missing += new
        self.modes |= dict.fromkeys(new, ("", "order_point"))
        return new
