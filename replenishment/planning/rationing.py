from collections import defaultdict
from decimal import Decimal

import numpy as np

from common.methods.amounts import exact, to_decimal
from common.methods.arrays import Floats
from inventory.selectors.prices import PriceList
from replenishment.methods.fair_share import fair_share
from replenishment.methods.needs import Step
from replenishment.planning.drafts import Draft
from replenishment.planning.situation import Situation


def _for_orders(now: Situation, rows: list[int], wanted: Floats, free: float, pack: float) -> Floats:
    """What each branch gets first, for its orders, the earliest first."""
    lack = now.shortfalls.where(np.isin(now.shortfalls.row, rows))
    given, owed = np.zeros(len(rows)), np.zeros(len(rows))
    for row, quantity in lack.sorted_by(lack.day).records("row", "quantity"):
        owed[at := rows.index(row)] += quantity
        most = np.floor((free - given.sum() + given[at]) / pack + 1e-9)
        given[at] = min(min(np.ceil(owed[at] / pack - 1e-9), most) * pack, wanted[at])
    return given


def ration(now: Situation, transfers: list[Draft], prices: PriceList) -> list[Draft]:
    """Cut transfers to what their supplying location has free: first for branches' orders, then by fair share."""
    by_supplier = defaultdict(list)
    for draft in transfers:
        by_supplier[int(now.catalogue.source_row[draft.row])].append(draft)
    for supplier, drafts in by_supplier.items():
        free, unclaimed = (max(one[supplier], 0) if supplier >= 0 else 0 for one in (now.free, now.unclaimed))
        wanted = np.array([float(draft.quantity) for draft in drafts])
        if round(wanted.sum(), 6) <= unclaimed:
            continue
        rows, source_id = [draft.row for draft in drafts], drafts[0].source_id or 0
        pack = prices.usual(int(now.catalogue.item_id[rows[0]])).pack_size or Decimal(1)
        first = _for_orders(now, rows, wanted, free, float(pack))
        if round((wanted - first).sum(), 6) <= (shared := min(unclaimed, free - first.sum())):
            continue
        spare = now.position[rows] + first - np.nan_to_num(now.policies.safety_stock[rows])
        note = (
            f"{now.places[source_id]} has {exact(free)} free and is asked for {exact(wanted.sum())}. "
            + "Branches' orders come first. " * bool(unclaimed < free)
            + "What there is evens out its branches' months of supply."
        )
        tells_of = (source_id, *now.catalogue.location_id[rows].tolist())
        shares = fair_share(shared, spare, now.rate[rows], float(pack), wanted - first)
        for draft, own, packs in zip(drafts, first, shares, strict=True):
            draft.quantity = to_decimal(own) + int(packs) * pack
            draft.working = [*draft.working, Step("Fair share", exact(draft.quantity), note, tells_of)]
    return [draft for draft in transfers if draft.quantity]
