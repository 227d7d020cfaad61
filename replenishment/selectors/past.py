"""Order lines and real stock by period, for a replay. `edges` are days, as `day_number` counts them."""

from typing import Any

import numpy as np
from django.db.models import FloatField, QuerySet, Sum
from django.db.models.functions import Cast, Coalesce, TruncDate

from common.methods.arrays import Floats, Ints
from common.selectors.bulk import raw_chunks
from inventory.models import Demand, LedgerEntry
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only


def _by_period(rows: QuerySet[Any, Any], catalogue: Catalogue, edges: Ints) -> tuple[Floats, Floats]:
    """Sums and counts of (id, day, value), with a column before the first period and one after the last."""
    sums, counts = np.zeros((2, len(catalogue) + 1, len(edges) + 1))
    for chunk in raw_chunks(rows):
        ids, days, values = zip(*chunk, strict=True)
        cell = catalogue.rows_of(ids), np.searchsorted(edges, np.array(days, "datetime64[D]").astype(np.int64), "right")
        np.add.at(sums, cell, np.array(values, float))
        np.add.at(counts, cell, 1)
    return sums[:-1], counts[:-1]


def lines_by_period(catalogue: Catalogue, edges: Ints) -> Floats:
    """A row of demand that does not give its lines counts as one."""
    sold = only(Demand.objects.filter(quantity__gt=0, date__gte=edges.astype("datetime64[D]")[0].item()), catalogue)
    return _by_period(sold.values_list("item_location_id", "date", Coalesce("lines", 1)), catalogue, edges)[0][:, 1:-1]


def stock_by_period(catalogue: Catalogue, edges: Ints) -> Floats:
    """On hand at each period's end; NaN for a row whose ledger starts after the first period."""
    entries = only(LedgerEntry.objects.order_by(), catalogue).values_list("item_location_id", TruncDate("at"))
    moved, count = _by_period(entries.annotate(moved=Sum(Cast("quantity", FloatField()))), catalogue, edges)
    return np.where(count[:, :2].any(axis=1, keepdims=True), np.maximum(moved.cumsum(axis=1)[:, 1:-1], 0), np.nan)
