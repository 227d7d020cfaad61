"""Publishing forecasts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from common.methods.arrays import pack
from common.models.locks import serialize
from common.services.bulk import delete_rows, insert_rows
from forecasting.models import Forecast
from forecasting.planning.forecasts import ForecastResult

LOCK = "forecasts"


def _rows(result: ForecastResult) -> Iterator[tuple[Any, ...]]:
    new = result.statistical
    assert new.monthly_sigma is not None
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
            yield result.as_of, new.first_month, *row


def forecasts_publish(result: ForecastResult) -> None:
    """Replace the result's rows and no others. Call it inside a transaction."""
    serialize(LOCK)
    delete_rows(Forecast, result.statistical.ids.tolist())
    fields = [
        "as_of",
        "first_month",
        "series",
        "shape",
        "kept",
        "item_location",
        "method",
        "pattern",
        "next_month",
        "sigma",
    ]
    insert_rows(Forecast, [*fields, *vars(result.scores)], _rows(result))
