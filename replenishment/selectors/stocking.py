"""The catalogue as plans see it: with usual vendors, stocking rules, joint reviews and order days applied."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Min, Q, Sum
from django.db.models.functions import Coalesce

from common.methods.arrays import Floats
from common.methods.months import add_months
from common.selectors.bulk import raw_rows
from common.selectors.prepared import prepared
from inventory.models import Demand, Location
from inventory.selectors.catalogue import Arrangement, Catalogue, load_catalogue
from inventory.selectors.narrowing import only
from inventory.selectors.vendor_days import VendorDays
from replenishment.methods.network import stocked_where
from replenishment.models import StockingRules
from replenishment.selectors.places import transfer_days
from replenishment.selectors.usual_vendors import with_usual_vendors


def yearly_lines(catalogue: Catalogue, as_of: date) -> Floats:
    """Order lines in the last twelve complete months, scaled up for a shorter history; NaN without any history.

    A demand row that does not give its lines counts as one.
    """
    recent = Q(date__gte=add_months(as_of, -12), quantity__gt=0)
    rows = only(Demand.objects.filter(date__lt=add_months(as_of, 0)), catalogue).values_list("item_location_id")
    found = raw_rows(rows.annotate(n=Sum(Coalesce("lines", 1), filter=recent, default=0), first=Min("date")))
    lines = np.full(len(catalogue), np.nan)
    if found:
        ids, counts, first = zip(*found, strict=True)
        months = (np.datetime64(as_of, "M") - np.array(first, "datetime64[M]")).astype(float)
        row = catalogue.rows_of(ids)
        lines[row[row >= 0]] = (np.array(counts, float) * 12 / np.minimum(months, 12))[row >= 0]
    return lines


def _with_rules(catalogue: Catalogue, rules: StockingRules, as_of: date) -> Catalogue:
    lines, at_master = yearly_lines(catalogue, as_of), catalogue.location_id == rules.master_id
    item = np.unique(catalogue.item_id, return_inverse=True)[1]
    anywhere, here = stocked_where(item, np.nan_to_num(lines), at_master, rules.rules)
    # Rules cannot judge a new item, a component, or a location that keeps stock for its branches.
    judged = (np.bincount(item, np.isfinite(lines))[item] > 0) & ~catalogue.by_mrp
    supplies = np.isin(np.arange(len(catalogue)), catalogue.source_row)
    stocked = ~judged | here | (supplies & anywhere)
    master_row = catalogue.rows_at(catalogue.item_id, rules.master_id)
    served = ~stocked & anywhere & (catalogue.source_id == 0) & (master_row >= 0)
    days = {place.pk: transfer_days(rules.master, place) for place in Location.objects.all()}
    bought = ("vendor_id", "minimum", "maximum", "multiple", "joint_review_days")
    unbought: dict[str, Any] = {name: np.where(served, 0, getattr(catalogue, name)) for name in bought}
    return replace(
        catalogue,
        stocked=stocked,
        source_id=np.where(served, rules.master_id, catalogue.source_id),
        source_row=np.where(served, master_row, catalogue.source_row),
        lead_time_days=np.where(served, [days[pk] for pk in catalogue.location_id.tolist()], catalogue.lead_time_days),
        **unbought,
    )


def planning_catalogue(
    as_of: date, items: Collection[int] | None = None, arrangement: Arrangement | None = None
) -> Catalogue:
    catalogue = with_usual_vendors(load_catalogue(items, arrangement, as_of), as_of)
    rules = prepared(
        lambda: StockingRules.objects.select_related("master").filter(master__active=True).order_by("pk")[:1]
    ).first()
    if rules and len(catalogue):
        catalogue = _with_rules(catalogue, rules, as_of)
    # Under a joint review every item is topped up each time, so it has no lot of its own.
    joint, settings = catalogue.joint_review_days > 0, catalogue.settings
    review_days, vendors = np.where(joint, catalogue.joint_review_days, settings.review_days), VendorDays(as_of)
    for vendor in vendors.weekdays:
        theirs = catalogue.vendor_id == vendor
        review_days[theirs] = np.maximum(review_days[theirs], vendors.shortest_gap(vendor))
    reviewed = replace(settings, review_days=review_days, order_cost=np.where(joint, 0, settings.order_cost))
    return replace(catalogue, settings=reviewed)
