"""Overrides, other requirements and advance demand, read as matrices that line up with a catalogue."""

from datetime import date

import numpy as np

from common.methods.arrays import Floats
from common.methods.months import month_from_number
from common.selectors.bulk import raw_columns
from forecasting.methods.calendar import Calendar, calendar_months
from forecasting.methods.requirements import Steering
from forecasting.models import Adjustment
from inventory.models import CustomerOrderLine
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.positions import only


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
    """An order that was due before `as_of` is a backorder, which the stock position holds already."""
    first = calendar.month_of(as_of)
    booked = only(CustomerOrderLine.objects.filter(status="open", due_on__gte=as_of), catalogue)
    ids, days, ordered, shipped = raw_columns(booked, "item_location_id", "due_on", "quantity", "shipped_quantity")
    row, column = catalogue.rows_of(ids), calendar.months_of(np.array(days, "datetime64[D]")) - first
    due, advance = (row >= 0) & (column < horizon), np.zeros((len(catalogue), horizon))
    np.add.at(advance, (row[due], column[due]), np.maximum(np.array(ordered, float) - np.array(shipped, float), 0)[due])
    return Steering(
        overrides=adjustments_load(catalogue, Adjustment.Kind.OVERRIDE, first, horizon),
        advance=advance,
        other=np.nan_to_num(adjustments_load(catalogue, Adjustment.Kind.OTHER, first, horizon)),
    )
