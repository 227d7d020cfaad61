from datetime import date

import numpy as np

from common.bulk import raw_columns
from common.methods.arrays import Floats
from inventory.catalogue import Catalogue
from inventory.models import Demand
from inventory.positions import only


def history_load(catalogue: Catalogue, as_of: date) -> Floats:
    """Demand in the complete months before `as_of`: (rows, months), and NaN before a row's first month."""
    rows = only(Demand.objects.filter(date__lt=as_of.replace(day=1)), catalogue)
    ids, days, quantities = raw_columns(rows, "item_location_id", "date", "quantity")
    row = catalogue.rows_of(ids)
    back = (np.datetime64(as_of, "M") - np.array(days, "datetime64[M]")).astype(int)[row >= 0]
    shape = len(catalogue), int(back.max(initial=1))
    totals, seen = np.zeros(shape), np.zeros(shape, bool)
    np.add.at(totals, (row[row >= 0], -back), np.array(quantities, float)[row >= 0])
    seen[row[row >= 0], -back] = True
    return np.where(np.maximum.accumulate(seen, axis=1), totals, np.nan)
