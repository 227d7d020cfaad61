"""Demand read into a history matrix, a slice of the catalogue at a time."""

from datetime import date

import numpy as np
from django.db.models import FloatField, TextField
from django.db.models.functions import Cast

from common.bulk import raw_rows
from common.methods.arrays import Floats, Ints
from forecasting.methods.calendar import Calendar, calendar_months
from forecasting.methods.estimates import LONGEST_HISTORY
from forecasting.models import ForecastOptions
from inventory.catalogue import Catalogue
from inventory.models import Demand

ROWS_AT_ONCE = 500


def calendar_load() -> Calendar:
    options = ForecastOptions.current()
    return Calendar(options.weeks, options.week_start)


def demand_matrix(
    ids: Ints, before: int, calendar: Calendar, *, months: int = LONGEST_HISTORY, field: str = "quantity"
) -> Floats:
    """Up to `months` months before month `before`, for item-locations in any order. NaN precedes a row's first."""
    # Text and floats are several times cheaper to fetch and convert than dates and decimals.
    columns: list[object] = ["item_location_id", Cast("date", TextField()), Cast(field, FloatField())]
    layout = [("id", "i8"), ("day", "M8[D]"), ("value", "f8")]
    if calendar.weeks:
        columns.append(Cast("whole_month", TextField()))
        layout.append(("whole", "U1"))
    # A fiscal month may end a few days into the next calendar month.
    end = (Calendar().starts(np.array([before]))[0] + (14 if calendar.weeks else 0)).item()
    parts = []
    for start in range(0, len(ids), ROWS_AT_ONCE):
        some = ids[start : start + ROWS_AT_ONCE]
        query = Demand.objects.filter(item_location_id__in=some.tolist(), date__lt=end).order_by()
        found = np.array(raw_rows(query.values_list(*columns)), layout)  # type: ignore[arg-type]
        month = calendar.months_of(found["day"])
        if calendar.weeks:
            month = np.where(np.isin(found["whole"], ["1", "t"]), calendar_months(found["day"]), month)
        found, back = found[month < before], before - month[month < before]
        order = np.argsort(some)
        width = int(min(back.max(initial=1), months))
        row = order[np.searchsorted(some, found["id"], sorter=order)]
        cell, shape = row * width + np.maximum(width - back, 0), (len(some), width)
        totals = np.bincount(cell, np.nan_to_num(found["value"]) * (back <= width), len(some) * width).reshape(shape)
        started = np.maximum.accumulate(np.bincount(cell, minlength=len(some) * width).reshape(shape) > 0, axis=1)
        parts.append(np.where(started, np.round(totals, 6), np.nan))
    matrix = np.full((len(ids), max((part.shape[1] for part in parts), default=1)), np.nan)
    for at, part in enumerate(parts):
        matrix[at * ROWS_AT_ONCE : (at + 1) * ROWS_AT_ONCE, -part.shape[1] :] = part
    return matrix


def history_load(catalogue: Catalogue, as_of: date, months: int = LONGEST_HISTORY) -> Floats:
    """Demand as imported in the complete months before `as_of`: (rows, months), and NaN before a row's first month."""
    calendar = calendar_load()
    return demand_matrix(catalogue.ids, calendar.month_of(as_of), calendar, months=months)
