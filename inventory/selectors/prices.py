"""What an item costs from a vendor, at a quantity."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from common.methods.batches import batches
from inventory.models import Item, PriceBreak, VendorItem

ZERO = Decimal(0)


@dataclass(frozen=True)
class Terms:
    vendor_id: int | None
    unit_cost: Decimal | None
    lead_time_days: int
    minimum: Decimal = ZERO
    maximum: Decimal = ZERO
    multiple: Decimal = ZERO
    pack_size: Decimal = ZERO
    preferred: bool = False


class PriceList:
    """The terms of some items, read once. An item's own cost and lead time fill a vendor's gaps."""

    def __init__(self, item_ids: Iterable[int]) -> None:
        self._own: dict[int, Terms] = {}
        self._offers: dict[int, list[Terms]] = defaultdict(list)
        self._breaks: dict[tuple[int | None, int], list[tuple[Decimal, Decimal]]] = defaultdict(list)
        for batch in batches(set(item_ids)):
            for pk, cost, days in Item.objects.filter(pk__in=batch).values_list("pk", "unit_cost", "lead_time_days"):
                self._own[pk] = Terms(None, cost or None, days or 0)
            offers = VendorItem.objects.filter(item_id__in=batch, active=True, vendor__active=True)
            for offer in sorted(
                offers, key=lambda o: (not o.preferred, not o.unit_cost, o.unit_cost or 0, o.vendor_id)
            ):
                own = self._own[offer.item_id]
                self._offers[offer.item_id].append(
                    Terms(
                        offer.vendor_id,
                        offer.unit_cost or own.unit_cost,
                        own.lead_time_days if offer.lead_time_days is None else offer.lead_time_days,
                        offer.min_quantity or ZERO,
                        offer.max_quantity or ZERO,
                        offer.multiple or ZERO,
                        offer.pack_size or ZERO,
                        offer.preferred,
                    )
                )
            for step in PriceBreak.objects.filter(item_id__in=batch).order_by("from_quantity"):
                self._breaks[step.vendor_id, step.item_id].append((step.from_quantity, step.unit_cost))

    def offers(self, item_id: int) -> list[Terms]:
        """The preferred vendor first, then the cheapest."""
        return self._offers.get(item_id, [])

    def usual(self, item_id: int) -> Terms:
        return next(iter(self.offers(item_id)), self._own[item_id])

    def terms(self, item_id: int, vendor_id: int | None) -> Terms:
        return next((offer for offer in self.offers(item_id) if offer.vendor_id == vendor_id), self._own[item_id])

    def price(self, item_id: int, vendor_id: int | None, quantity: Decimal) -> Decimal | None:
        reached = [cost for least, cost in self._breaks.get((vendor_id, item_id), []) if least <= quantity]
        return reached[-1] if reached else self.terms(item_id, vendor_id).unit_cost

    def stock_cost(self, item_id: int) -> Decimal | None:
        """What a unit on the shelf is worth."""
        return self._own[item_id].unit_cost or self.usual(item_id).unit_cost
