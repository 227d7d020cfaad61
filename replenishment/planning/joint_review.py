"""Holding a vendor's items back until its review day, so that they are ordered together."""

from datetime import date, timedelta

import numpy as np
from django.db.models import Max

from common.methods.arrays import Bools
from inventory.models import OrderLine
from replenishment.selectors.situation import Situation


def last_reviews(as_of: date) -> dict[tuple[int, int], date]:
    """By (vendor id, location id): the last order that was not an emergency between two reviews."""
    lines = OrderLine.objects.filter(order__vendor__review_days__gt=0, ordered_on__lte=as_of).exclude(
        status="cancelled"
    )
    lines = lines.exclude(proposal__between_reviews=True).order_by()
    found = lines.values_list("order__vendor_id", "item_location__location_id").annotate(last=Max("ordered_on"))
    return {(vendor, location): last for vendor, location, last in found}


def between_reviews(now: Situation) -> Bools:
    """The rows whose own or vendor's next review has not come. A joint review's day itself stays open all day."""
    catalogue, waiting = now.catalogue, np.zeros(len(now.catalogue), bool)
    rows = np.flatnonzero(catalogue.joint_review_days > 0).tolist()
    last = last_reviews(now.as_of) if rows else {}
    for row in rows:
        if reviewed := last.get((catalogue.vendor_id[row], catalogue.location_id[row])):
            waiting[row] = reviewed < now.as_of < reviewed + timedelta(catalogue.joint_review_days[row])
    periodic = np.isin(catalogue.settings.control, ["periodic", "stock_to_demand"])
    if periodic.any():
        lines = (
            OrderLine.objects.filter(ordered_on__lte=now.as_of)
            .exclude(status="cancelled")
            .exclude(proposal__between_reviews=True)
        )
        ordered = dict(lines.order_by().values_list("item_location").annotate(last=Max("ordered_on")))
        for row in np.flatnonzero(periodic & (catalogue.joint_review_days == 0)).tolist():
            if reviewed := ordered.get(catalogue.ids[row]):
                waiting[row] = now.as_of < reviewed + timedelta(catalogue.settings.review_days[row])
    return waiting


def would_run_out(now: Situation) -> Bools:
    """The position does not cover even the lead time's demand, so the row cannot wait."""
    return now.position < now.rate * now.catalogue.lead_time_days / 30
