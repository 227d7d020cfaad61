"""Reading the published MRP records."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.arrays import Floats, unpack
from common.methods.months import is_current
from common.selectors.bulk import raw_rows
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.positions import only
from manufacturing.methods.mrp import Orders
from manufacturing.models import MrpRecord
from manufacturing.selectors.inputs import days_from


@dataclass(frozen=True)
class Record:
    """As `MrpRecord`, with days counted from the date that was asked for."""

    orders: Floats
    demands: Floats
    safety_stock: float = 0
    supply: float = 0


NO_RECORD = Record(np.zeros((0, 4)), np.zeros((0, 3)))


def records_load(catalogue: Catalogue, as_of: date) -> dict[int, Record]:
    """By catalogue row."""
    found = raw_rows(
        only(MrpRecord.objects.all(), catalogue).values_list(
            "pk", "as_of", "orders", "demands", "safety_stock", "supply"
        )
    )
    rows, shifts = catalogue.rows_of([one[0] for one in found]).tolist(), days_from(as_of, [one[1] for one in found])
    return {
        row: Record(
            unpack(orders).reshape(-1, 4) + np.array([shift, shift, 0, 0]),
            unpack(demands).reshape(-1, 3) + np.array([shift, 0, 0]),
            *figures,
        )
        for row, shift, (_, _, orders, demands, *figures) in zip(rows, shifts, found, strict=True)
        if row >= 0
    }


def all_orders(records: dict[int, Record]) -> Orders:
    due, start, quantity, kind = np.concatenate([NO_RECORD.orders, *(record.orders for record in records.values())]).T
    row = np.repeat(np.array(list(records), np.int64), [len(record.orders) for record in records.values()])
    return Orders(row, due.astype(np.int64), start.astype(np.int64), quantity, kind.astype(np.int64))


def plan_date(today: date) -> date:
    """Pages show the plant as of its last MRP run if that was long ago or is ahead, as on trial data; else today."""
    as_of = MrpRecord.objects.values_list("as_of", flat=True).first()
    return as_of if as_of and not is_current(as_of, today) else today
