"""Costs, terms and vendors' punctuality, as a policy needs them."""

from collections import defaultdict
from dataclasses import fields, replace
from datetime import date

import numpy as np

from common.methods.arrays import Floats
from common.selectors.bulk import raw_rows
from inventory.models import PriceBreak
from inventory.selectors.about import few_items
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.punctuality import Punctuality, punctuality
from replenishment.methods.circumstances import Circumstances, Lateness
from replenishment.selectors.goals import service_groups

#: With fewer receipts than this, a vendor is taken to be punctual.
FEWEST_RECEIPTS = 5
PUNCTUAL = Punctuality(lines=0, on_time_share=1, mean_lateness=0, mean_delay=0, delay_sigma=0)


def _tiers(catalogue: Catalogue) -> dict[int, Floats]:
    breaks = PriceBreak.objects.order_by("from_quantity")
    breaks = breaks if (items := few_items(catalogue)) is None else breaks.filter(item__in=items)
    offered = defaultdict(list)
    for vendor, item, *tier in raw_rows(
        breaks.values_list("vendor", "item", "from_quantity", "unit_cost", "setup_cost")
    ):
        offered[vendor, item].append(tier)
    tiers = {}
    for row, key in enumerate(zip(catalogue.vendor_id.tolist(), catalogue.item_id.tolist(), strict=True)):
        if (found := offered.get(key)) and np.isfinite(rate := catalogue.exchange_rate[row]):
            below = [[0, catalogue.unit_cost[row] / rate, 0]] * (found[0][0] > 1)
            tiers[row] = np.array(below + found, float) * [1, rate, rate]
    return tiers


def circumstances_load(catalogue: Catalogue, as_of: date) -> Circumstances:
    vendors, vendor = np.unique(catalogue.vendor_id, return_inverse=True)
    known = {pk: one for pk, one in punctuality(as_of, vendors.tolist()).items() if one.lines >= FEWEST_RECEIPTS}
    records = [known.get(pk, PUNCTUAL) for pk in vendors.tolist()]
    lateness = Lateness.of(**{field.name: [getattr(one, field.name) for one in records] for field in fields(Lateness)})
    target, method = catalogue.settings.service_target.copy(), catalogue.settings.service_method.copy()
    for group, rows in service_groups(catalogue):
        target[rows], method[rows] = float(group.target), "fill_rate"
    return Circumstances(
        settings=replace(catalogue.settings, service_target=target, service_method=method),
        unit_cost=catalogue.unit_cost,
        lead_time_days=catalogue.lead_time_days,
        minimum=catalogue.minimum,
        maximum=catalogue.maximum,
        multiple=catalogue.multiple,
        stocked=catalogue.stocked,
        lateness=lateness.where(vendor),
        tiers=_tiers(catalogue),
        insurance=catalogue.insurance,
        shelf_life_days=catalogue.shelf_life_days,
    )
