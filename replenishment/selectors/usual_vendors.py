"""Where an item has several vendors and none is preferred, its usual one is the cheapest over a year."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Count, Min, Q, QuerySet, Sum
from django.db.models.expressions import RawSQL

from common.methods.arrays import Floats, Ints, locate
from common.methods.batches import batches
from common.methods.columns import Columns
from common.methods.days import days_from
from common.methods.months import add_months
from common.selectors.bulk import listed, raw_columns, raw_rows
from common.selectors.prepared import prepared
from inventory.models import Demand, Item, OrderLine, PriceBreak, Threshold, Vendor, VendorItem
from inventory.selectors.about import few_items
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import FEW
from inventory.selectors.offers import Offers, offers_load
from inventory.selectors.rates import Rates
from replenishment.methods.echelon import roll_up
from replenishment.methods.order_quantity import economic_order_quantity
from replenishment.methods.vendor_choice import cost_of_a_unit, usable, within_limits


@dataclass(frozen=True)
class Freight:
    """A vendor's, in the company's currency."""

    cost: float = 0
    #: The value from which an order travels free.
    free_from: float = np.inf
    #: The lines that its orders had on average in the last year, which share it.
    lines: float = 1

    def for_line(self, value: float) -> float:
        return self.cost / self.lines * (value * self.lines < self.free_from)


def freights_load(vendors: set[int], rates: Rates) -> dict[int, Freight]:
    charging = Vendor.objects.filter(pk__in=listed(vendors), freight_cost__gt=0)
    if not (found := list(charging.values_list("pk", "freight_cost", "currency"))):
        return {}
    tiers = Threshold.objects.filter(vendor__in=charging, kind="free_freight", measure="value")
    free = dict(tiers.order_by("-size").values_list("vendor", "size"))
    past = OrderLine.objects.filter(order__vendor__in=charging, due_on__range=(rates.day - timedelta(365), rates.day))
    counts = past.order_by().values_list("order__vendor").annotate(n=Count("*"), of=Count("order", distinct=True))
    lines = {vendor: count / orders for vendor, count, orders in counts}
    return {
        pk: Freight(float((cost or 0) * rate), float(free.get(pk, np.inf)) * float(rate), lines.get(pk, 1))
        for pk, cost, currency in found
        if (rate := rates.of(currency))
    }


def _yearly(catalogue: Catalogue, rows: Ints, as_of: date) -> Floats:
    """What sold in the last twelve whole months, branches included, or was bought if that is more. At least 1."""
    start, end, (sold, bought) = add_months(as_of, -12), add_months(as_of, 0), np.zeros((2, len(catalogue)))
    for batch in batches(catalogue.ids[np.isin(catalogue.item_id, catalogue.item_id[rows])].tolist(), 5000):
        sales = Demand.objects.filter(item_location__in=listed(batch), date__gte=start, date__lt=end).order_by()
        sums = sales.values("item_location").annotate(total=Sum("quantity"), first=Min("date"))
        ids, totals, first = raw_columns(sums, "item_location", "total", "first")
        sold[catalogue.rows_of(ids)] = np.array(totals, float) * 365 / np.maximum(-days_from(end, first), 90)
        lines = OrderLine.objects.filter(item_location__in=listed(batch), order__kind="purchase")
        came = lines.filter(received_on__gte=start, received_on__lt=end).order_by().values("item_location")
        ids, totals = raw_columns(came.annotate(total=Sum("received_quantity")), "item_location", "total")
        bought[catalogue.rows_of(ids)] = np.array(totals, float)
    return np.maximum(np.maximum(roll_up(sold, catalogue.source_row), bought), 1)


@dataclass(frozen=True)
class _Tiers(Columns):
    """Each offer at its own price, and at each of its breaks."""

    offer: Ints
    least: Floats
    price: Floats
    setup: Floats


def _tiers(offers: Offers) -> _Tiers:
    place = {pair: at for at, pair in enumerate(offers.records("item_id", "vendor_id"))}
    breaks = PriceBreak.objects.order_by()
    breaks = breaks.filter(item__in=listed(offers.item_id.tolist())) if len(offers) <= FEW else breaks
    found = raw_rows(breaks.values_list("item", "vendor", "from_quantity", "unit_cost", "setup_cost"))
    at, least, price, setup = (
        np.array([(place[r[:2]], *r[2:]) for r in found if r[:2] in place], float).reshape(-1, 4).T
    )
    rate = offers.rate[at.astype(np.int64)]
    plain = _Tiers.of(offer=np.arange(len(offers)), least=0, price=offers.unit_cost, setup=0)
    tiers = _Tiers.joined([plain, _Tiers.of(offer=at, least=least, price=price * rate, setup=setup * rate)])
    tiers = tiers.where(tiers.price > 0)
    return tiers.sorted_by(tiers.offer)


def _without_a_favourite(items: RawSQL | None) -> QuerySet[Any, Any]:
    counts = VendorItem.objects.filter(active=True, vendor__active=True).order_by().values("item")
    counts = counts if items is None else counts.filter(item__in=items)
    counts = counts.annotate(offers=Count("*"), favourites=Count("pk", filter=Q(preferred=True)))
    return counts.filter(offers__gt=1, favourites=0).values_list("item")


def _contested(catalogue: Catalogue, rates: Rates) -> Offers:
    """The offers for items that have several, unless one is preferred."""
    (items,) = prepared(_without_a_favourite, few_items(catalogue)).raw_columns()
    offers = offers_load(items, rates) if items else Offers.of()
    return offers.where(offers.sells == 1)


def with_usual_vendors(catalogue: Catalogue, as_of: date) -> Catalogue:
    rates = Rates(as_of)
    if not len(offers := _contested(catalogue, rates)):
        return catalogue
    tiers = _tiers(offers)
    item = offers.item_id[tiers.offer]
    rows = np.flatnonzero(np.isin(catalogue.item_id, item) & (catalogue.vendor_id > 0))
    first, after = (np.searchsorted(item, catalogue.item_id[rows], side) for side in ("left", "right"))
    row = np.repeat(rows, after - first)
    tier = tiers.where(np.arange(len(row)) + np.repeat(first - np.cumsum(after - first) + after - first, after - first))
    offer, settings, yearly = (
        offers.where(tier.offer),
        catalogue.settings.where(row),
        _yearly(catalogue, rows, as_of)[row],
    )

    freights = freights_load(set(offer.vendor_id.astype(np.int64).tolist()), rates)
    freight = [freights.get(vendor, Freight()) for vendor in offer.vendor_id.tolist()]
    per_order, most_used = (
        settings.order_cost + tier.setup,
        np.maximum(usable(yearly, catalogue.shelf_life_days[row]), 1),
    )
    with_freight = per_order + np.array([one.for_line(0) for one in freight])
    lot = economic_order_quantity(yearly, with_freight, np.maximum(tier.price * settings.holding_rate, 1e-9))
    step = np.nan_to_num(np.fmax(offer.multiple, offer.pack_size))
    least = np.fmax(offer.min_quantity, tier.least)
    lot = within_limits(lot.clip(1, np.minimum(yearly, most_used)), least, step, np.nan_to_num(offer.max_quantity))
    per_order += np.array(
        [one.for_line(value) for one, value in zip(freight, (lot * tier.price).tolist(), strict=True)]
    )
    cost = cost_of_a_unit(tier.price, lot, per_order, yearly, settings.holding_rate, most_used)

    order = np.lexsort((np.round(cost, 9), row))
    best = order[np.unique(row[order], return_index=True)[1]]
    best = best[offer.vendor_id[best] != catalogue.vendor_id[row[best]]]
    return _with_offers(catalogue, row[best], offer.where(best))


def _with_offers(catalogue: Catalogue, rows: Ints, offer: Offers) -> Catalogue:
    own = Item.objects.filter(pk__in=listed(set(catalogue.item_id[rows].tolist()))).order_by("pk")
    ids, costs, days = raw_columns(own, "pk", "unit_cost", "lead_time_days")
    item = locate(catalogue.item_id[rows], np.array(ids, np.int64))
    lead_time = np.where(np.isnan(offer.lead_time_days), np.array(days, float)[item], offer.lead_time_days)
    changes = {
        "vendor_id": offer.vendor_id,
        "unit_cost": np.where(offer.unit_cost > 0, offer.unit_cost, np.array(costs, float)[item]),
        "exchange_rate": offer.rate,
        "lead_time_days": np.nan_to_num(lead_time) + catalogue.inspection_days[rows],
        "minimum": offer.min_quantity,
        "maximum": offer.max_quantity,
        "multiple": offer.multiple,
        "pack_size": offer.pack_size,
        "joint_review_days": offer.review_days,
    }
    columns = {name: getattr(catalogue, name).copy() for name in changes}
    for name, values in changes.items():
        columns[name][rows] = np.nan_to_num(values)
    return replace(catalogue, **columns)
