"""Which item-locations a network needs, and the ABC class of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db.models import Exists, FloatField, OuterRef, Sum
from django.db.models.functions import Cast

from common.methods.arrays import Floats, Ints, locate, ratio
from common.methods.columns import Columns
from common.methods.months import add_months
from common.selectors.bulk import raw_columns, read_columns
from inventory.models import Demand, ItemLocation
from inventory.selectors.catalogue import Pair
from inventory.selectors.pairs import StoredPairs
from replenishment.models import StockingRules

#: A is the items that make the first 80% of demand at cost, and B the next 15%.
SHARES = 0.8, 0.95


@dataclass(frozen=True)
class Sold(Columns):
    """In order of item-location."""

    item_location_id: Ints
    total: Floats

    def by(self, ids: Ints) -> Floats:
        return np.append(self.total, 0)[locate(ids, self.item_location_id)]


def sold_in_a_year(as_of: date) -> Sold:
    """In the last twelve complete months."""
    year = Demand.objects.filter(date__gte=add_months(as_of, -12), date__lt=add_months(as_of, 0))
    sums = year.values("item_location_id").annotate(total=Cast(Sum("quantity"), FloatField()))
    return read_columns(Sold, sums.order_by("item_location_id"))


def abc_classes(value: Floats) -> np.ndarray:
    order = np.argsort(-value, kind="stable")
    before = np.empty(len(value))
    before[order] = ratio(value[order].cumsum() - value[order], np.array(value.sum()))
    return np.array(list("ABC"))[np.where(value > 0, np.digitize(before + 1e-12, SHARES), 2)]


def class_changes(missing: Sequence[Pair], sold: Sold) -> dict[Pair, str]:
    """Before the plan, so that a class's settings apply in it."""
    ids, items, places, costs, stored = raw_columns(
        ItemLocation.objects.order_by("pk"), "pk", "item_id", "location_id", "item__unit_cost", "abc_class"
    )
    value = sold.by(np.array(ids, np.int64)) * np.nan_to_num(np.array(costs, float))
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
