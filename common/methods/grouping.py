from typing import Generic, TypeVar

import numpy as np

from common.methods.arrays import Ints
from common.methods.columns import Columns

Table = TypeVar("Table", bound=Columns)


class Grouped(Generic[Table]):
    """A table sorted once, so that the rows with one key can be taken without a search through all of it."""

    def __init__(self, table: Table, key: Ints, *then: Ints) -> None:
        order = np.lexsort((*then[::-1], key))
        self._table, self._keys = table.where(order), key[order]

    def __getitem__(self, key: int) -> Table:
        return self._table.where(slice(*np.searchsorted(self._keys, [key, key + 1])))
