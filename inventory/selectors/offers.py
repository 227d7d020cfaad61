"""Vendors' terms as columns, in the company's currency."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.db.models import QuerySet, Value
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce, NullIf

from common.methods.arrays import Bools, Floats, Ints, Texts, locate
from common.methods.columns import Columns
from common.selectors.bulk import columns_of, listed
from common.selectors.prepared import prepared
from inventory.models import VendorItem
from inventory.selectors.rates import Rates


@dataclass(frozen=True)
class Offers(Columns):
    """What is not given is NaN."""

    item_id: Floats
    vendor_id: Floats
    #: 0 for a vendor that is retired.
    sells: Floats
    preferred: Floats
    unit_cost: Floats
    lead_time_days: Floats
    min_quantity: Floats
    max_quantity: Floats
    multiple: Floats
    pack_size: Floats
    review_days: Floats
    #: Of its currency.
    rate: Floats


@dataclass(frozen=True)
class _Stored(Offers):
    rate: Texts  # type: ignore[assignment]


def _terms(items: RawSQL | None) -> QuerySet[Any, Any]:
    terms = VendorItem.objects.filter(active=True).order_by()
    return columns_of(
        _Stored,
        terms if items is None else terms.filter(item_id__in=items),
        sells="vendor__active",
        review_days="vendor__review_days",
        rate=Coalesce(NullIf("currency", Value("")), "vendor__currency"),
    )


def offers_load(items: Collection[int] | None, rates: Rates) -> Offers:
    """By item; within one the preferred vendor first, then the cheapest, and last those that are retired."""
    stored = prepared(_terms, None if items is None else listed(items)).table(_Stored)
    worth = {code: float(rates.of(code) or np.nan) for code in set(stored.rate.tolist())}
    rate = np.array([worth[code] for code in stored.rate.tolist()], float)
    offers = Offers(**vars(stored) | {"rate": rate, "unit_cost": stored.unit_cost * rate})
    price = np.where(offers.unit_cost > 0, offers.unit_cost, np.inf)
    return offers.sorted_by(offers.item_id, -offers.sells, -offers.preferred, price, offers.vendor_id)


def first_offers(offers: Offers, item_id: Ints, bought: Bools) -> Offers:
    """For each row, its item's first. Of a retired vendor only the price and the lead time stay."""
    offered, first = np.unique(offers.item_id, return_index=True)
    none = Offers.of(**{name: [np.nan] for name in vars(offers)})
    at = np.where(bought, locate(item_id, offered.astype(np.int64)), -1)
    found = Offers.joined([offers.where(first), none]).where(at)
    gone = ("vendor_id", "min_quantity", "max_quantity", "multiple", "pack_size", "review_days")
    return replace(found, **{name: np.where(found.sells == 1, getattr(found, name), np.nan) for name in gone})
