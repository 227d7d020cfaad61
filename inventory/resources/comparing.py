"""A file's demand or stock beside what is stored, for the preview's chart and its doubts."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import FloatField, Sum
from django.db.models.functions import Cast

from common.documents.tables.base import Table
from common.documents.tables.frame import CodedFrame, Outcome
from common.methods.amounts import figure
from common.methods.arrays import Ints
from common.methods.months import add_months
from common.selectors.bulk import listed, raw_rows
from common.services.loading import AROUND_LOAD
from inventory.methods.plausibility import demand_doubt, giant_row, stock_doubt
from inventory.models import Assumption, Demand, Stock
from inventory.services.assumptions import assumptions_drop
from inventory.services.ledger import lock_stock

#: The chart starts so long before the file, and shows the latest months.
MONTHS_BEFORE, MOST_MONTHS = 12, 120
ByDate = dict[tuple[date, bool], float]


def doubt_giant(frame: CodedFrame, name: str) -> None:
    column = frame.columns[name]
    quantities = column.spread([value or 0 for value in column.values], float)
    if (at := giant_row(quantities)) is not None:
        cause = f"{figure(quantities[at])} is more than all the other rows together, and far beyond any of them"
        frame.outcome.doubt(int(frame.numbers[at]), name, cause)


def doubt_twins(frame: CodedFrame) -> None:
    """Rows of stock add up as bins do, but where no column tells them apart one may have been pasted twice."""
    if any(warning.kind == "column" for warning in frame.outcome.warnings):
        return
    first: dict[tuple[Any, ...], int] = {}
    for number, row in frame.decoded().rows():
        if row["on_hand"] and first.setdefault(tuple(row.values()), number) != number:
            frame.outcome.doubt(number, "", f"is just like row {first[tuple(row.values())]}, and the two were added up")
            return


def _by_month(by_date: ByDate) -> dict[str, float]:
    months: dict[str, float] = defaultdict(float)
    for (day, _), quantity in sorted(by_date.items()):
        months[f"{day:%Y-%m}"] += quantity
    return {month: round(quantity, 6) for month, quantity in list(months.items())[-MOST_MONTHS:]}


def compare_demand(frame: CodedFrame, item_locations: Ints, *, weekly: bool) -> list[int]:
    """Returns the days on which those item-locations have demand stored, from a year before the file."""
    dates, quantities = frame.columns["date"], frame.columns["quantity"]
    each = quantities.spread([value or 0 for value in quantities.values], float)
    sums, counts = (np.bincount(dates.codes, weights, len(dates.values)).tolist() for weights in (each, None))
    given: ByDate = defaultdict(float)
    for day, quantity, count in zip(dates.values, sums, counts, strict=True):
        if count:
            given[day] += quantity
    if not given:
        return []
    since = add_months(min(given)[0].replace(day=1), -MONTHS_BEFORE)
    stored = Demand.objects.filter(item_location__in=listed(item_locations.tolist()), date__gte=since).order_by()
    by_date = stored.values_list("date", "whole_month").annotate(sum=Sum(Cast("quantity", FloatField())))
    held: ByDate = {(day, whole): quantity for day, whole, quantity in by_date}
    stored_days = [day.toordinal() for day, whole in held if not whole]
    if weekly:
        # A week is held against all its days.
        start = next(day for day, whole in given if not whole)
        for day in [day for day, whole in held if not whole and (day - start).days % 7]:
            if (week := (day - timedelta((day - start).days % 7), False)) in given:
                held[week] = held.get(week, 0) + held.pop((day, False))
    totals, both = frame.outcome.totals, given.keys() & held.keys()
    totals.months, totals.stored_months = _by_month(given), _by_month(held)
    same = (sum(one[day] for day in both) for one in (given, held))
    if cause := demand_doubt(totals.months, totals.stored_months, *same):
        frame.outcome.doubt(None, "", cause)
    return stored_days


def _on_hand() -> dict[int, float]:
    return dict(raw_rows(Stock.objects.values_list("pk", Cast("on_hand", FloatField()))))


@contextmanager
def _comparing_stock(table: Table, outcome: Outcome) -> Iterator[None]:
    lock_stock()
    before = _on_hand()
    yield
    if outcome.errors:
        return
    assumptions_drop(Assumption.Topic.STOCK)
    if cause := stock_doubt(before, _on_hand()):
        outcome.doubt(None, "", cause)


AROUND_LOAD["stock"] = _comparing_stock
