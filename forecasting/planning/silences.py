"""Steady sellers that have stopped, where an empty shelf may be the reason and no one has said so."""

from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints
from common.methods.batches import batches
from common.methods.months import DAYS_PER_MONTH
from common.methods.warnings import Warnings
from common.selectors.bulk import listed, raw_columns
from forecasting.methods.dated import NEVER, Sales, Spans, day_number
from forecasting.methods.inputs import Inputs
from forecasting.methods.signals import silent_since
from inventory.models import Stock
from inventory.selectors.catalogue import Catalogue


def unexplained_since(inputs: Inputs, as_of: date) -> Ints:
    """The first day of each row's silence, or `NEVER`."""
    width = inputs.history.shape[1]
    months = inputs.calendar.edges(inputs.first - width, width).astype(np.int64)
    since = silent_since(inputs.history, months, inputs.dated.sales if inputs.dated else Sales.of(), day_number(as_of))
    told = Spans.joined([inputs.stockouts, inputs.corrected()])
    # An answer holds for a month, and the question is then asked again.
    since[
        told.row[(told.last >= np.maximum(since[told.row], day_number(as_of) - 31)) & (told.first < day_number(as_of))]
    ] = NEVER
    since[[row for row, _, _ in inputs.stops]] = NEVER
    return since[: len(inputs.ids)]


def perhaps_missed(catalogue: Catalogue, inputs: Inputs, as_of: date) -> tuple[Floats, Bools]:
    """The units that each silent row would have sold meanwhile, at its earlier rate; and those that have stock."""
    since, missed = unexplained_since(inputs, as_of), np.zeros(len(catalogue))
    silent, in_stock = since < NEVER, np.zeros(len(catalogue), bool)
    for batch in batches(catalogue.ids[silent].tolist()):
        (stocked,) = raw_columns(
            Stock.objects.filter(item_location_id__in=listed(batch), on_hand__gt=0), "item_location_id"
        )
        in_stock[catalogue.rows_of(stocked)] = True
    for row in np.flatnonzero(silent).tolist():
        sold = inputs.history[row][inputs.history[row] > 0][-6:]
        missed[row] = np.median(sold) * (day_number(as_of) - since[row]) / DAYS_PER_MONTH if len(sold) else 1
    return missed, in_stock


def questions(catalogue: Catalogue, asked: Ints) -> Warnings:
    """One for each location, about its rows among `asked`."""
    places, first, counts = np.unique(catalogue.location_id[asked], return_index=True, return_counts=True)
    messages = [
        catalogue.name(row)
        + f" and {count - 1:,} more" * (count > 1)
        + " stopped selling, with no stock. Was it out of stock? Answer under Forecast exceptions, or import stockouts."
        for row, count in zip(asked[first].tolist(), counts.tolist(), strict=True)
    ]
    return Warnings.of(message=messages, location_id=places)
