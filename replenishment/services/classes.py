from datetime import date

import numpy as np
from django.db.models import Sum

from common.bulk import batches, listed, raw_columns, raw_rows
from common.methods.arrays import Floats, ratio
from common.methods.months import add_months
from inventory.models import Demand, ItemLocation

#: A is the items that make the first 80% of demand at cost, and B the next 15%.
SHARES = 0.8, 0.95


def abc_classes(value: Floats) -> np.ndarray:
    order = np.argsort(-value, kind="stable")
    before = np.empty(len(value))
    before[order] = ratio(value[order].cumsum() - value[order], np.array(value.sum()))
    return np.array(list("ABC"))[np.where(value > 0, np.digitize(before + 1e-12, SHARES), 2)]


def classes_resolve(as_of: date) -> None:
    """Class by the last twelve complete months, so that a class's settings apply in the same plan."""
    year = Demand.objects.filter(date__gte=add_months(as_of, -12), date__lt=add_months(as_of, 0))
    sold = dict(raw_rows(year.values_list("item_location_id").annotate(total=Sum("quantity"))))
    ids, costs, stored = raw_columns(ItemLocation.objects.order_by("pk"), "pk", "item__unit_cost", "abc_class")
    found = abc_classes(
        np.maximum(np.array([sold.get(pk, 0) for pk in ids], float) * np.nan_to_num(np.array(costs, float)), 0)
    )
    for name in "ABC":
        for batch in batches(np.array(ids)[(found == name) & (np.array(stored, str) != name)].tolist()):
            ItemLocation.objects.filter(pk__in=listed(batch)).update(abc_class=name)
