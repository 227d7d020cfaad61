"""Reading the published forecasts."""

from collections import defaultdict
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, unpack
from common.methods.batches import batches
from common.methods.months import month_from_number, month_number
from forecasting.methods.calendar import Calendar
from forecasting.methods.forecasts import SHAPED_MONTHS, Forecasts
from forecasting.methods.requirements import total_requirements
from forecasting.models import Forecast
from forecasting.selectors.history import calendar_load
from forecasting.selectors.steering import steering_load
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue


def _lined_up(stored: Floats, shift: int, horizon: int) -> Floats:
    """(rows, 3, months) moved on by `shift` months. Past its end the last month repeats, and so does its error."""
    months, ahead = stored.shape[2], np.arange(horizon)
    steps = np.diff(stored[:, 2] ** 2, axis=1, prepend=0)[:, np.minimum(ahead, months - 1)]
    moved = stored[:, :2, np.clip(ahead + shift, 0, months - 1)]
    return np.concatenate([moved, np.sqrt(np.maximum(steps.cumsum(axis=1), 0))[:, None]], axis=1)


def _place_days(shape: NDArray[np.float32], rows: list[int], cells: list[bytes], passed: int) -> None:
    """Stored days, less those of the months that have passed."""
    for row, cell in zip(rows, cells, strict=True):
        if cell and passed >= 0:
            days = np.frombuffer(cell, "<f4").reshape(2, -1)[:, passed : passed + shape.shape[2]]
            shape[row, :, : days.shape[1]] = days


def statistical_load(catalogue: Catalogue, as_of: date, horizon: int, calendar: Calendar) -> Forecasts:
    """The published forecasts before any override, starting at the month of `as_of`."""
    size, first = len(catalogue), calendar.month_of(as_of)
    series = np.zeros((3, size, horizon))
    method, pattern = np.full(size, "none", object), np.full(size, "new", object)
    found = about(
        catalogue, lambda: Forecast.objects.values_list("pk", "first_month", "series", "method", "pattern", "shape")
    ).raw_rows()
    edges, shape = calendar.edges(first, horizon), None
    width = int((edges[min(SHAPED_MONTHS, horizon)] - edges[0]).astype(int))
    alike: dict[tuple[date, int], list[tuple[Any, ...]]] = defaultdict(list)
    for row, (_, month, cell, *names) in zip(catalogue.rows_of([one[0] for one in found]).tolist(), found, strict=True):
        if row >= 0:
            alike[month, len(cell)].append((row, cell, *names))
    for (month, _), members in alike.items():
        for batch in batches(members):
            rows, cells, methods, patterns, shapes = map(list, zip(*batch, strict=True))
            stored = unpack(b"".join(cells)).reshape(len(rows), 3, -1)
            series[:, rows] = _lined_up(stored, first - month_number(month), horizon).swapaxes(0, 1)
            method[rows], pattern[rows] = methods, patterns
            if any(shapes):
                shape = np.zeros((size, 2, width), np.float32) if shape is None else shape
                _place_days(
                    shape, rows, shapes, int((edges[0] - calendar.edges(month_number(month), 0)[0]).astype(int))
                )
    return Forecasts(
        catalogue.ids, edges, series[0], series[2], method, pattern, series[1], month_from_number(first), shape=shape
    )


def forecasts_load(catalogue: Catalogue, as_of: date, horizon: int) -> Forecasts:
    """The published forecasts with today's overrides and orders, lined up with the catalogue."""
    calendar = calendar_load()
    statistical = statistical_load(catalogue, as_of, horizon, calendar)
    return total_requirements(statistical, steering_load(catalogue, as_of, horizon, calendar))
