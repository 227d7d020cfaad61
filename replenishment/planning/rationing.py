from collections import defaultdict
from decimal import Decimal

import numpy as np

from common.methods.amounts import exact
from inventory.selectors.prices import PriceList
from replenishment.methods.fair_share import fair_share
from replenishment.methods.needs import Step
from replenishment.planning.drafts import Draft
from replenishment.planning.situation import Situation


def ration(now: Situation, transfers: list[Draft], prices: PriceList) -> list[Draft]:
    """Cut transfers to what their supplying location has free, by fair share."""
    by_supplier = defaultdict(list)
    for draft in transfers:
        by_supplier[int(now.catalogue.source_row[draft.row])].append(draft)
    for supplier, drafts in by_supplier.items():
        free = max(now.free[supplier], 0) if supplier >= 0 else 0
        wanted = np.array([float(draft.quantity) for draft in drafts])
        if round(wanted.sum(), 6) <= free:
            continue
        rows, source_id = [draft.row for draft in drafts], drafts[0].source_id or 0
        pack = prices.usual(int(now.catalogue.item_id[rows[0]])).pack_size or Decimal(1)
        spare = now.position[rows] - np.nan_to_num(now.policies.safety_stock[rows])
        note = (
            f"{now.places[source_id]} has {exact(free)} free and is asked for {exact(wanted.sum())}. "
            "What there is evens out its branches' months of supply."
        )
        tells_of = (source_id, *now.catalogue.location_id[rows].tolist())
        for draft, packs in zip(drafts, fair_share(free, spare, now.rate[rows], float(pack), wanted), strict=True):
            draft.quantity = int(packs) * pack
            draft.working = [*draft.working, Step("Fair share", exact(draft.quantity), note, tells_of)]
    return [draft for draft in transfers if draft.quantity]
