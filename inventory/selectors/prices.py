"""What an item costs from a vendor, at a quantity."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import F

from common.methods.batches import batches
from common.selectors.bulk import listed
from inventory.models import Item, PriceBreak, Vendor, VendorItem
from inventory.selectors.rates import Rates

ZERO = Decimal(0)


@dataclass(frozen=True)
class Terms:
    vendor_id: int | None
    #: In the company's currency; none without a price or a rate.
    unit_cost: Decimal | None
    lead_time_days: int
    minimum: Decimal = ZERO
    maximum: Decimal = ZERO
    multiple: Decimal = ZERO
    pack_size: Decimal = ZERO
    preferred: bool = False
    #: The vendor's own price, if it has one, and its currency, if that is a foreign one.
    listed: Decimal | None = None
    currency: str = ""


class PriceList:
    """The terms of some items, read once, at the rates of `day`. An item's own cost and lead time fill the gaps.

    Where every vendor is retired, the last one's stand in for the item's own, so that its needs keep their dates.
    """

    def __init__(self, item_ids: Iterable[int], day: date | None = None) -> None:
        self.rates = Rates(day)
        self._own: dict[int, Terms] = {}
        self._offers: dict[int, list[Terms]] = defaultdict(list)
        self._breaks: dict[tuple[int | None, int], list[PriceBreak]] = defaultdict(list)
        for batch in batches(set(item_ids)):
            for pk, cost, days in Item.objects.filter(pk__in=listed(batch)).values_list(
                "pk", "unit_cost", "lead_time_days"
            ):
                self._own[pk] = Terms(None, cost or None, days or 0)
            offers = VendorItem.objects.filter(item_id__in=listed(batch), active=True)
            found = offers.annotate(sells=F("vendor__active"), usual_currency=F("vendor__currency"))
            for offer, terms in sorted(((one, self._terms(one)) for one in found), key=self._rank):
                if offer.sells:
                    self._offers[offer.item_id].append(terms)
                elif offer.item_id not in self._offers:
                    self._offers[offer.item_id] = []
                    self._own[offer.item_id] = replace(self._own[offer.item_id], lead_time_days=terms.lead_time_days)
            for step in PriceBreak.objects.filter(item_id__in=listed(batch)).order_by("from_quantity"):
                self._breaks[step.vendor_id, step.item_id].append(step)

    def _terms(self, offer: Any) -> Terms:
        own, currency = self._own[offer.item_id], self.rates.foreign(offer.currency or offer.usual_currency)
        return Terms(
            offer.vendor_id,
            self.rates.to_own(offer.unit_cost, currency) if offer.unit_cost else own.unit_cost,
            own.lead_time_days if offer.lead_time_days is None else offer.lead_time_days,
            offer.min_quantity or ZERO,
            offer.max_quantity or ZERO,
            offer.multiple or ZERO,
            offer.pack_size or ZERO,
            offer.preferred,
            offer.unit_cost or None,
            currency,
        )

    @staticmethod
    def _rank(found: tuple[Any, Terms]) -> tuple[Any, ...]:
        offer, terms = found
        cost = terms.listed and terms.unit_cost
        return not offer.sells, not terms.preferred, not cost, cost or 0, terms.vendor_id

    @cached_property
    def _currencies(self) -> dict[int | None, str]:
        return dict(Vendor.objects.exclude(currency="").values_list("pk", "currency"))

    def offers(self, item_id: int) -> list[Terms]:
        """The preferred vendor first, then the cheapest."""
        return self._offers.get(item_id, [])

    def vendors(self) -> set[int]:
        return {offer.vendor_id or 0 for offers in self._offers.values() for offer in offers}

    def without_a_rate(self) -> list[str]:
        currencies = {offer.currency for offers in self._offers.values() for offer in offers}
        return sorted(code for code in currencies if self.rates.of(code) is None)

    def usual(self, item_id: int) -> Terms:
        return next(iter(self.offers(item_id)), self._own[item_id])

    def terms(self, item_id: int, vendor_id: int | None) -> Terms:
        found = next((offer for offer in self.offers(item_id) if offer.vendor_id == vendor_id), None)
        if found or vendor_id is None:
            return found or self._own[item_id]
        return replace(self._own[item_id], currency=self.rates.foreign(self._currencies.get(vendor_id, "")))

    def tier(self, item_id: int, vendor_id: int | None, quantity: Decimal) -> PriceBreak | None:
        reached = [step for step in self._breaks.get((vendor_id, item_id), []) if step.from_quantity <= quantity]
        return reached[-1] if reached else None

    def as_cheap(self, item_id: int, vendor_id: int | None, quantity: Decimal) -> Decimal:
        """The first price break above `quantity` that costs no more in all; else zero."""
        if not (breaks := self._breaks.get((vendor_id, item_id))):
            return Decimal(0)
        now = quantity * (self.quoted(item_id, vendor_id, quantity) or 0)
        ahead = (one for one in breaks if one.from_quantity > quantity)
        return next((one.from_quantity for one in ahead if one.from_quantity * one.unit_cost <= now), Decimal(0))

    def quoted(self, item_id: int, vendor_id: int | None, quantity: Decimal) -> Decimal | None:
        """In the vendor's currency."""
        terms, tier = self.terms(item_id, vendor_id), self.tier(item_id, vendor_id, quantity)
        return tier.unit_cost if tier else terms.listed or self.rates.from_own(terms.unit_cost, terms.currency)

    def price(self, item_id: int, vendor_id: int | None, quantity: Decimal) -> Decimal | None:
        """In the company's currency."""
        return self.rates.to_own(self.quoted(item_id, vendor_id, quantity), self.terms(item_id, vendor_id).currency)

    def stock_cost(self, item_id: int) -> Decimal | None:
        """What a unit on the shelf is worth."""
        return self._own[item_id].unit_cost or self.usual(item_id).unit_cost
