"""The forecast step of a plan: compute in memory, publish, and load what was published."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.bulk import delete_all, insert_rows
from common.jobs import Job
from common.methods.arrays import pack, ratio, unpack
from common.methods.months import add_months, month_number
from forecasting.methods.forecasts import Forecasts
from forecasting.models import Forecast
from forecasting.services.history import history_load
from inventory.catalogue import Catalogue
from inventory.positions import only


@dataclass(frozen=True)
class ForecastResult:
    forecasts: Forecasts


def _empty(catalogue: Catalogue, as_of: date, horizon: int) -> Forecasts:
    size = len(catalogue)
    return Forecasts(
        ids=catalogue.ids,
        edges=np.array([add_months(as_of, at) for at in range(horizon + 1)], "datetime64[D]"),
        monthly=np.zeros((size, horizon)),
        cumulative_sigma=np.zeros((size, horizon)),
        method=np.full(size, "none", object),
        pattern=np.full(size, "new", object),
    )


def forecasts_compute(job: Job, catalogue: Catalogue, as_of: date, horizon: int) -> ForecastResult:
    """Forecast every row by the average of its last twelve months."""
    recent = history_load(catalogue, as_of)[:, -12:]
    months = np.isfinite(recent).sum(axis=1).astype(float)
    mean = np.maximum(ratio(np.nansum(recent, axis=1), months), 0)
    variance = ratio(np.nansum((recent - mean[:, None]) ** 2, axis=1), np.maximum(months - 1, 0))
    ahead = np.arange(1, horizon + 1)
    forecasts = _empty(catalogue, as_of, horizon)
    forecasts.monthly[:] = mean[:, None]
    forecasts.cumulative_sigma[:] = np.sqrt(variance[:, None] * (ahead + ahead**2 / np.maximum(months, 1)[:, None]))
    forecasts.method[months > 0], forecasts.pattern[months > 0] = "moving_average", "steady"
    return ForecastResult(forecasts)


def forecasts_publish(result: ForecastResult) -> None:
    new = result.forecasts
    delete_all(Forecast)
    columns = (
        new.ids.tolist(),
        map(pack, new.monthly),
        map(pack, new.cumulative_sigma),
        new.method,
        new.pattern,
    )
    insert_rows(
        Forecast,
        ["first_month", "item_location", "monthly", "cumulative_sigma", "method", "pattern"],
        ((new.edges[0].item(), *row) for row in zip(*columns, strict=True)),
    )


def forecasts_load(catalogue: Catalogue, as_of: date, horizon: int) -> Forecasts:
    """The published forecasts, lined up with the catalogue and starting at the month of `as_of`."""
    forecasts = _empty(catalogue, as_of, horizon)
    stored = list(only(Forecast.objects.all(), catalogue))
    for row, found in zip(catalogue.rows_of([found.pk for found in stored]), stored, strict=True):
        if row >= 0:
            monthly, ahead = unpack(found.monthly), np.arange(horizon)
            shift = month_number(as_of) - month_number(found.first_month)
            forecasts.monthly[row] = monthly[np.clip(ahead + shift, 0, len(monthly) - 1)]
            forecasts.cumulative_sigma[row] = unpack(found.cumulative_sigma)[np.minimum(ahead, len(monthly) - 1)]
            forecasts.method[row], forecasts.pattern[row] = found.method, found.pattern
    return forecasts
