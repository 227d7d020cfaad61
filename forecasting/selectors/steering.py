"""Overrides, other requirements and advance demand, read as matrices that line up with a catalogue."""

from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, sum_by
from common.methods.months import month_from_number
from common.selectors.bulk import raw_columns
from forecasting.methods.calendar import Calendar, calendar_months
from forecasting.methods.requirements import Steering
from forecasting.models import Adjustment
from inventory.models import CustomerOrderLine
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only


def adjustments_load(catalogue: Catalogue, kind: str, first: int, months: int) -> Floats:
    """(rows, months) from month `first`; NaN where there is none."""
    span = month_from_number(first), month_from_number(first + months - 1)
    found = only(Adjustment.objects.filter(kind=kind, month__range=span), catalogue)
    ids, days, quantities = raw_columns(found, "item_location_id", "month", "quantity")
    row, column = catalogue.rows_of(ids), calendar_months(np.array(days, "datetime64[D]")) - first
    matrix = np.full((len(catalogue), months), np.nan)
    matrix[row[row >= 0], column[row >= 0]] = np.array(quantities, float)[row >= 0]
    return matrix


def steering_load(catalogue: Catalogue, as_of: date, horizon: int, calendar: Calendar) -> Steering:
    """An order that was due before `as_of` is a backorder, which belongs to no coming month."""
    first = calendar.month_of(as_of)
    booked = only(CustomerOrderLine.objects.filter(status="open", due_on__gte=as_of), catalogue)
    ids, days, ordered, shipped, marked = raw_columns(
        booked, "item_location_id", "due_on", "quantity", "shipped_quantity", "extra"
    )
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
