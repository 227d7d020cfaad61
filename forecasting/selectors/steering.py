"""Overrides, other requirements and advance demand, read as matrices that line up with a catalogue."""

from datetime import date
from typing import Any

import numpy as np
from django.db.models import QuerySet

from common.methods.arrays import Bools, Floats, sum_by
from common.methods.months import month_from_number
from forecasting.methods.calendar import Calendar, calendar_months
from forecasting.methods.requirements import Steering
from forecasting.models import Adjustment
from inventory.models import CustomerOrderLine
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue


def _adjustments(kind: str, first: date, last: date) -> QuerySet[Any, Any]:
    found = Adjustment.objects.filter(kind=kind, month__gte=first, month__lte=last)
    return found.values_list("item_location_id", "month", "quantity")


def _booked(as_of: date) -> QuerySet[Any, Any]:
    lines = CustomerOrderLine.objects.filter(status="open", due_on__gte=as_of)
    return lines.values_list("item_location_id", "due_on", "quantity", "shipped_quantity", "extra")


def adjustments_load(catalogue: Catalogue, kind: str, first: int, months: int) -> Floats:
    """(rows, months) from month `first`; NaN where there is none."""
    span = month_from_number(first), month_from_number(first + months - 1)
    ids, days, quantities = about(catalogue, _adjustments, str(kind), *span).raw_columns()
    row, column = catalogue.rows_of(ids), calendar_months(np.array(days, "datetime64[D]")) - first
    matrix = np.full((len(catalogue), months), np.nan)
    matrix[row[row >= 0], column[row >= 0]] = np.array(quantities, float)[row >= 0]
    return matrix


def steering_load(catalogue: Catalogue, as_of: date, horizon: int, calendar: Calendar) -> Steering:
    """An order that was due before `as_of` is a backorder, which belongs to no coming month."""
    first = calendar.month_of(as_of)
    ids, days, ordered, shipped, marked = about(catalogue, _booked, as_of).raw_columns()
    row, column = catalogue.rows_of(ids), calendar.months_of(np.array(days, "datetime64[D]")) - first
    left, is_extra = np.maximum(np.array(ordered, float) - np.array(shipped, float), 0), np.array(marked, bool)

    def by_month(chosen: Bools) -> Floats:
        due = chosen & (row >= 0) & (column < horizon)
        return sum_by(row[due] * horizon + column[due], left[due], len(catalogue) * horizon).reshape(-1, horizon)

    return Steering(
        overrides=adjustments_load(catalogue, Adjustment.Kind.OVERRIDE, first, horizon),
        advance=by_month(~is_extra),
        extra=by_month(is_extra) if is_extra.any() else None,
        other=np.nan_to_num(adjustments_load(catalogue, Adjustment.Kind.OTHER, first, horizon)),
    )
