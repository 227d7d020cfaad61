"""Which item-locations a network needs, and the ABC class of each."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from django.db.models import Exists, OuterRef, Sum

from common.methods.arrays import Floats, ratio
from common.methods.months import add_months
from common.selectors.bulk import raw_columns, raw_rows
from inventory.models import Demand, ItemLocation
from inventory.selectors.catalogue import Pair
from inventory.selectors.pairs import StoredPairs
from replenishment.models import StockingRules

#: A is the items that make the first 80% of demand at cost, and B the next 15%.
SHARES = 0.8, 0.95


def abc_classes(value: Floats) -> np.ndarray:
    order = np.argsort(-value, kind="stable")
    before = np.empty(len(value))
    before[order] = ratio(value[order].cumsum() - value[order], np.array(value.sum()))
    return np.array(list("ABC"))[np.where(value > 0, np.digitize(before + 1e-12, SHARES), 2)]


def class_changes(missing: Sequence[Pair], as_of: date) -> dict[Pair, str]:
    """Class by the last twelve complete months, so that a class's settings apply in the same plan."""
    year = Demand.objects.filter(date__gte=add_months(as_of, -12), date__lt=add_months(as_of, 0))
    sold = dict(raw_rows(year.values_list("item_location_id").annotate(total=Sum("quantity"))))
    ids, items, places, costs, stored = raw_columns(
        ItemLocation.objects.order_by("pk"), "pk", "item_id", "location_id", "item__unit_cost", "abc_class"
    )
    value = np.array([sold.get(pk, 0) for pk in ids], float) * np.nan_to_num(np.array(costs, float))
    found = abc_classes(np.maximum(value, 0))
    changed = np.flatnonzero(found != np.array(stored, str)).tolist()
    return {(items[at], places[at]): str(found[at]) for at in changed} | dict.fromkeys(missing, "C")


def suppliers_add(pairs: StoredPairs) -> None:
    """Every item that a branch keeps must exist at the locations that supply it, and at the master."""
    if rules := StockingRules.objects.first():
        sold = pairs.stored.filter(Exists(Demand.objects.filter(item_location=OuterRef("pk"))), active=True)
        items = sold.filter(mode="order_point", item__source="buy").values_list("item_id", flat=True)
        pairs.require((item, rules.master_id) for item in items)
    new = pairs.active()
    while new:
        new = pairs.require((item, supplier) for item, place in new if (supplier := pairs.supplier(item, place)))
