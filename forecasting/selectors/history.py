"""Demand read into a history matrix, a slice of the catalogue at a time."""

from dataclasses import dataclass, replace
from datetime import date
from functools import reduce
from typing import Any

import numpy as np
from django.db.models import IntegerField, Max
from django.db.models.functions import Cast, Coalesce
from numpy.typing import NDArray

from common.methods.arrays import Bools, Floats, Ints
from common.methods.columns import Columns
from common.selectors.bulk import Joined, listed, raw_columns, raw_rows
from forecasting.methods.calendar import Calendar, calendar_months
from forecasting.methods.dated import NEVER, Sales, day_number, day_of_month
from forecasting.methods.estimates import LONGEST_HISTORY
from forecasting.models import ForecastOptions
from inventory.models import Demand
from inventory.selectors.catalogue import Catalogue

ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class _Rows(Columns):
    id: Ints
    day: NDArray[np.datetime64]
    value: Floats
    whole: Bools


def calendar_load() -> Calendar:
    options = ForecastOptions.current()
    return Calendar(options.weeks, options.week_start)


def _days(joined: str) -> NDArray[np.datetime64]:
    """Dates as YYYY-MM-DD, each followed by a comma. NumPy's own reading of them is several times slower."""
    digits = np.frombuffer(joined.encode(), np.uint8).reshape(-1, 11) - ord("0")
    year, month, day = (
        reduce(lambda so_far, place: so_far * 10 + digits[:, place], places, np.zeros(len(digits), np.int32))
        for places in ((0, 1, 2, 3), (5, 6), (8, 9))
    )
    months = year * 12 + month - 1
    return Calendar().starts(np.arange(first := months.min(), months.max() + 1))[months - first] + (day - 1)


def _numbers(joined: str) -> NDArray[Any]:
    # PostgreSQL writes every decimal place, and whole numbers are read far more quickly.
    joined = joined.replace(".000000,", ",")
    return np.fromstring(joined, float if "." in joined or "e" in joined else np.int64, sep=",")


def _demand(ids: Ints, end: date, field: str, *, grain: bool) -> _Rows:
    """The rows before `end`. With `grain`, also whether each stands for its whole month."""
    value = field if field == "quantity" else Coalesce(field, 0)
    columns = [Joined("date"), Joined(value), *[Joined(Cast("whole_month", IntegerField()))] * grain]
    rows = Demand.objects.filter(item_location_id__in=listed(ids.tolist()), date__lt=end).order_by()
    if not (
        series := raw_rows(rows.values_list("item_location_id").annotate(**dict(zip("abc", columns, strict=False))))
    ):
        return _Rows.of(id=[], day=np.array([], "M8[D]"), value=0, whole=False)
    pks, days, values, *whole = zip(*series, strict=True)
    return _Rows.of(
        id=np.repeat(pks, [(len(own) + 1) // 11 for own in days]),
        day=_days(",".join([*days, ""])),
        value=_numbers(",".join([*values, ""])),
        whole=_numbers(",".join(whole[0])) if grain else False,
    )


def _dated(found: _Rows, ids: Ints, row: Ints) -> Sales:
    """The rows that follow each item-location's last whole month, for those with any but firsts of months."""
    day = found.day.astype(np.int64)
    span = np.arange(day.min(initial=NEVER), day.max(initial=0) + 1)
    by_days = np.unique(row[day_of_month(span)[day - day.min(initial=NEVER)] > 0])
    if not len(by_days):
        return Sales.of()
    months = Demand.objects.filter(item_location_id__in=listed(ids[by_days].tolist()), whole_month=True)
    pks, last = raw_columns(months.values("item_location_id").annotate(last=Max("date")), "item_location_id", "last")
    after, order = np.full(len(ids), NEVER), np.argsort(ids)
    after[by_days] = -NEVER
    after[order[np.searchsorted(ids, pks, sorter=order)]] = np.array(last, "datetime64[D]").astype(np.int64)
    sales = Sales.of(row=row, day=day, quantity=found.value).where(day > after[row])
    return sales.where(np.argsort(sales.row * NEVER + sales.day, kind="stable"))


def demand_matrix(
    ids: Ints, before: int, calendar: Calendar, *, months: int = LONGEST_HISTORY, field: str = "quantity"
) -> Floats:
    """Up to `months` months before month `before`, for item-locations in any order. NaN precedes a row's first."""
    return demand_read(ids, before, calendar, months=months, field=field)[0]


def demand_read(
    ids: Ints, before: int, calendar: Calendar, *, months: int, field: str = "quantity", until: date | None = None
) -> tuple[Floats, Sales]:
    """`demand_matrix`, and from the same read the rows by day or week that are dated before `until`."""
    # A fiscal month may end a few days into the next calendar month.
    end = (Calendar().starts(np.array([before]))[0] + (14 if calendar.weeks else 0)).item()
    parts, sales = [], []
    for start in range(0, len(ids), ROWS_AT_ONCE):
        some = ids[start : start + ROWS_AT_ONCE]
        found, order = _demand(some, max(end, until or end), field, grain=bool(calendar.weeks)), np.argsort(some)
        row = order[np.searchsorted(some, found.id, sorter=order)]
        if until:
            dated = _dated(found, some, row)
            sales.append(replace(dated, row=dated.row + start).where(dated.day < day_number(until)))
        month = calendar.months_of(found.day)
        if calendar.weeks:
            month = np.where(found.whole, calendar_months(found.day), month)
        if not (past := month < before).all():
            found, row, month = found.where(past), row[past], month[past]
        back = before - month
        width = int(min(back.max(initial=1), months))
        cell, shape = row * width + np.maximum(width - back, 0), (len(some), width)
        totals = np.bincount(cell, found.value * (back <= width), len(some) * width).reshape(shape)
        started = np.maximum.accumulate(np.bincount(cell, minlength=len(some) * width).reshape(shape) > 0, axis=1)
        parts.append(np.where(started, np.round(totals, 6), np.nan))
    matrix = np.full((len(ids), max((part.shape[1] for part in parts), default=1)), np.nan)
    for at, part in enumerate(parts):
        matrix[at * ROWS_AT_ONCE : (at + 1) * ROWS_AT_ONCE, -part.shape[1] :] = part
    return matrix, Sales.joined(sales)


def history_load(catalogue: Catalogue, as_of: date, months: int = LONGEST_HISTORY) -> Floats:
    """Demand as imported in the complete months before `as_of`: (rows, months), and NaN before a row's first month."""
    calendar = calendar_load()
    return demand_matrix(catalogue.ids, calendar.month_of(as_of), calendar, months=months)
