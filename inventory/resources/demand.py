from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import numpy as np

from common.documents.tables import limits
from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column, DayOrMonth, Number, Whole
from common.documents.tables.frame import CodedFrame
from common.methods.amounts import LARGEST
from common.methods.arrays import Ints
from inventory.models import Demand
from inventory.resources.columns import LOCATION, SKU
from inventory.selectors.access import within
from inventory.services.demand import NO_LINES, UNIT, DemandRows, demand_key, demand_store, month_keys
from inventory.services.item_locations import item_locations_ensure
from inventory.services.ledger import lock_stock


def _item_location_ids(frame: CodedFrame) -> Ints:
    item, place = (frame.columns[name] for name in ("sku", "location"))
    pairs, at = np.unique(item.codes.astype(np.int64) << 32 | place.codes, return_inverse=True)
    named = [(item.values[pair >> 32], place.values[pair & (2**32 - 1)]) for pair in pairs.tolist()]
    ids = item_locations_ensure(named)
    return np.array([ids[pair] for pair in named], np.int64)[at]


@register
class DemandHistory(Table):
    name = "demand"
    description = "What customers asked for, by day, week or month. It may also come with a column for each month."
    also_called = ["sales", "history", "usage"]
    after = ["item_locations"]
    wide, wide_key = ("date", "quantity"), ("sku", "location")
    columns = [
        SKU,
        LOCATION,
        Column("date", DayOrMonth(), required=True, aliases=["month", "period", "day", "order date", "sales date"]),
        Column(
            "quantity",
            Number(),
            required=True,
            aliases=["demand", "sales", "usage", "units sold", "qty sold", "quantity sold"],
            help="Negative is a return.",
        ),
        Column("lines", Whole(), aliases=["order lines", "hits"], help="How many order lines asked for it."),
    ]

    def load_coded(self, frame: CodedFrame, *, replace: bool) -> None:
        # Shipping a customer order adds to demand too.
        lock_stock()
        rows = self._added_up(frame)
        if not frame.outcome.faults:
            demand_store(rows, frame.outcome, replace=replace)

    def _added_up(self, frame: CodedFrame) -> DemandRows:
        dates, quantities, lines = frame.columns["date"], frame.columns["quantity"], frame.columns.get("lines")
        days = [value or (date.min, False) for value in dates.values]
        key = demand_key(_item_location_ids(frame), dates.spread([day.toordinal() for day, _ in days], np.int64))
        order = np.argsort(key, kind="stable")
        key, whole = key[order], dates.spread([whole for _, whole in days], bool)[order]

        def refuse(wrong: Ints, column: str, cause: str) -> None:
            for at in order[wrong[: limits.PROBLEMS]].tolist():
                frame.outcome.error(int(frame.numbers[at]), column, f"{days[dates.codes[at]][0]:%Y-%m} {cause}")

        mixed = np.flatnonzero(whole[1:] != whole[:-1])
        mixed = mixed[month_keys(key[mixed]) == month_keys(key[mixed + 1])]
        refuse(
            np.where(order[mixed] > order[mixed + 1], mixed, mixed + 1), "date", "is given both as a month and by day"
        )
        starts = np.flatnonzero(np.diff(key, prepend=-1))
        millionths = quantities.spread([int((value or 0) * UNIT) for value in quantities.values], np.int64)[order]
        too_large = np.abs(np.add.reduceat(millionths, starts, dtype=float)) > float(LARGEST) * UNIT
        refuse(starts[too_large], "quantity", f"adds up to more than the limit of {LARGEST:,}")
        counts = None
        if lines is not None:
            each = lines.spread([NO_LINES if value is None else value for value in lines.values], np.int64)[order]
            counts = np.where(np.maximum.reduceat(each, starts) < 0, NO_LINES, np.add.reduceat(each.clip(0), starts))
            refuse(starts[counts > 2**31 - 1], "lines", "adds up to too many lines")
        return DemandRows(key[starts], whole[starts], np.add.reduceat(millionths, starts), counts)

    def rows(self) -> Iterable[Sequence[Any]]:
        names = "item_location__item__sku", "item_location__location__code", "date"
        stored = within(Demand.objects.order_by(*names), self.user)
        for sku, location, day, whole, *rest in stored.values_list(*names, "whole_month", "quantity", "lines").iterator(
            20_000
        ):
            yield sku, location, f"{day:%Y-%m}" if whole else day, *rest
