"""Demand read into a history matrix, a slice of the catalogue at a time."""

from datetime import date
from typing import Any

import numpy as np
from django.db.models import Count, FloatField, IntegerField
from django.db.models.functions import Cast, Coalesce
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints
from common.selectors.bulk import Joined, listed, raw_rows
from forecasting.methods.calendar import Calendar, calendar_months
from forecasting.methods.estimates import LONGEST_HISTORY
from forecasting.models import ForecastOptions
from inventory.models import Demand
from inventory.selectors.catalogue import Catalogue

ROWS_AT_ONCE = 500


def calendar_load() -> Calendar:
    options = ForecastOptions.current()
    return Calendar(options.weeks, options.week_start)


def _demand(ids: Ints, end: date, field: str, *, grain: bool) -> NDArray[Any]:
    """The rows before `end`. With `grain`, also whether each stands for its whole month."""
    columns = [Joined("date"), Joined(Coalesce(field, 0, output_field=FloatField()))]
    columns += [Joined(Cast("whole_month", IntegerField()))] * grain
    rows = Demand.objects.filter(item_location_id__in=listed(ids.tolist()), date__lt=end).order_by()
    series = raw_rows(
        rows.values_list("item_location_id").annotate(count=Count("*"), **dict(zip("abc", columns, strict=False)))
    )
    found = np.zeros(sum(row[1] for row in series), [("id", "i8"), ("day", "M8[D]"), ("value", "f8"), ("whole", "?")])
    if series:
        pks, counts, days, *figures = zip(*series, strict=True)
        found["id"] = np.repeat(pks, counts)
        found["day"] = np.frombuffer(",".join([*days, ""]).encode(), [("day", "S10"), ("comma", "S1")])["day"]
        for name, texts in zip(("value", "whole"), figures, strict=False):
            found[name] = np.fromstring(",".join(texts), sep=",")
    return found


def demand_matrix(
    ids: Ints, before: int, calendar: Calendar, *, months: int = LONGEST_HISTORY, field: str = "quantity"
) -> Floats:
    """Up to `months` months before month `before`, for item-locations in any order. NaN precedes a row's first."""
    # A fiscal month may end a few days into the next calendar month.
    end = (Calendar().starts(np.array([before]))[0] + (14 if calendar.weeks else 0)).item()
    parts = []
    for start in range(0, len(ids), ROWS_AT_ONCE):
        some = ids[start : start + ROWS_AT_ONCE]
        found = _demand(some, end, field, grain=bool(calendar.weeks))
        month = calendar.months_of(found["day"])
        if calendar.weeks:
            month = np.where(found["whole"], calendar_months(found["day"]), month)
        found, back = found[month < before], before - month[month < before]
        order = np.argsort(some)
        width = int(min(back.max(initial=1), months))
        row = order[np.searchsorted(some, found["id"], sorter=order)]
        cell, shape = row * width + np.maximum(width - back, 0), (len(some), width)
        totals = np.bincount(cell, found["value"] * (back <= width), len(some) * width).reshape(shape)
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
