"""Publishing forecasts."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from common.methods.arrays import pack
from common.models.locks import serialize
from common.services.bulk import delete_rows, insert_rows
from forecasting.models import Forecast
from forecasting.planning.forecasts import ForecastResult
from forecasting.planning.scoring import Scores

LOCK = "forecasts"
FORECAST_FIELDS = ["as_of", "first_month", "series", "shape", "kept", "item_location", "method", "pattern"]
FORECAST_FIELDS += ["next_month", "sigma", *(field.name for field in fields(Scores))]


def forecast_rows(result: ForecastResult) -> Iterator[tuple[Any, ...]]:
    new = result.statistical
    assert new.monthly_sigma is not None and new.first_month
    dates = result.as_of.isoformat(), new.first_month.isoformat()
    for start in range(0, len(new.ids), 5000):
        part = slice(start, start + 5000)
        series = np.hstack([new.monthly[part], new.monthly_sigma[part], new.cumulative_sigma[part]])
        columns = [
            new.ids,
            new.method,
            new.pattern,
            new.monthly[:, 0],
            new.monthly_sigma[:, 0],
            *vars(result.scores).values(),
        ]
        plain = [[None if value != value else value for value in column[part].tolist()] for column in columns]
        days = (
            [b""] * len(series)
            if new.shape is None
            else [one.astype("<f4").tobytes() * bool(one.any()) for one in new.shape[part]]
        )
        for row in zip(map(pack, series), days, result.kept[part], *plain, strict=True):
            yield dates + row


def forecasts_publish(result: ForecastResult) -> None:
    """Replace the result's rows and no others. Call it inside a transaction."""
    serialize(LOCK)
    delete_rows(Forecast, result.statistical.ids.tolist())
    insert_rows(Forecast, FORECAST_FIELDS, forecast_rows(result))
