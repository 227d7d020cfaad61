"""The forecast that was made for each month as it began, kept so that it can be scored."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats, Ints, pack, unpack
from common.methods.columns import Columns
from common.methods.months import month_number
from common.selectors.bulk import raw_columns
from forecasting.models import Forecast
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only


@dataclass(frozen=True)
class Kept(Columns):
    """One entry for each kept month of each catalogue row."""

    SHARED = ("current",)

    row: Ints
    month: Ints
    quantity: Floats
    #: For each catalogue row, the first month of its current forecast; 0 for none.
    current: Ints

    def window(self, before: int, months: int) -> Floats:
        """(rows, months) up to month `before`; NaN where none was kept."""
        matrix, column = np.full((len(self.current), months), np.nan), self.month - before + months
        inside = (column >= 0) & (column < months)
        matrix[self.row[inside], column[inside]] = self.quantity[inside]
        return matrix

    def packed_with(self, month: int, quantities: Floats) -> list[bytes]:
        """Each row's pairs with one more month. A plan dated back does not rewrite what was forecast at the time."""
        stays = (self.month != month) | (self.current[self.row] != month)
        settled = np.zeros(len(quantities), bool)
        settled[self.row[stays & (self.month == month)]] = True
        fresh = np.flatnonzero(~settled & np.isfinite(quantities))
        rows = np.r_[self.row[stays], fresh]
        months = np.r_[self.month[stays], np.full(len(fresh), month)]
        pairs = np.column_stack([months, np.r_[self.quantity[stays], quantities[fresh]]])
        data = pack(pairs[np.argsort(rows, kind="stable")])
        ends = (np.cumsum(np.bincount(rows, minlength=len(quantities))) * 2 * pairs.itemsize).tolist()
        return [data[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def kept_load(catalogue: Catalogue) -> Kept:
    ids, firsts, stored = raw_columns(only(Forecast.objects.all(), catalogue), "pk", "first_month", "kept")
    rows, current = catalogue.rows_of(ids), np.zeros(len(catalogue), np.int64)
    current[rows[rows >= 0]] = np.array([month_number(day) for day in firsts], np.int64)[rows >= 0]
    pairs = unpack(b"".join(stored)).reshape(-1, 2)
    row = np.repeat(rows, np.array([len(cell) // (2 * pairs.itemsize) for cell in stored], np.int64))
    return Kept(row[row >= 0], pairs[row >= 0, 0].astype(np.int64), pairs[row >= 0, 1], current)
