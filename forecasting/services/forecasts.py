"""The forecast step of a plan: compute in memory, publish, and load what was published."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.bulk import batches, delete_rows, insert_rows, raw_rows
from common.jobs import Job
from common.locks import serialize
from common.methods.arrays import Floats, pack, unpack
from common.methods.months import month_from_number, month_number
from forecasting.methods.calendar import Calendar
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.requirements import total_requirements
from forecasting.models import METHOD_NAMES, Forecast
from forecasting.services.history import calendar_load
from forecasting.services.inputs import inputs_load
from forecasting.services.kept import kept_load
from forecasting.services.scoring import score_columns
from forecasting.services.steering import steering_load
from inventory.catalogue import Catalogue
from inventory.positions import only

LOCK = "forecasts"


@dataclass(frozen=True)
class ForecastResult:
    #: Total requirements: what the later steps plan for.
    forecasts: Forecasts
    statistical: Forecasts
    as_of: date
    kept: list[bytes]
    scores: dict[str, NDArray[Any]]


def forecasts_compute(job: Job | None, catalogue: Catalogue, as_of: date, horizon: int) -> ForecastResult:
    """Forecast every row and score its earlier forecasts. Nothing is written."""
    inputs = inputs_load(catalogue, as_of)
    cleaned = inputs.cleaned()
    statistical = inputs.fit(cleaned, horizon).forecasts(catalogue.ids, inputs.first, inputs.calendar)
    if job:
        _warn_of_fallbacks(job, catalogue, statistical)
    kept = kept_load(catalogue)
    return ForecastResult(
        forecasts=total_requirements(statistical, steering_load(catalogue, as_of, horizon, inputs.calendar)),
        statistical=statistical,
        as_of=as_of,
        kept=kept.packed_with(inputs.first, np.where(statistical.method == "none", np.nan, statistical.monthly[:, 0])),
        scores=score_columns(catalogue, inputs, cleaned, kept, statistical.cumulative_sigma[:, 0]),
    )


def _warn_of_fallbacks(job: Job, catalogue: Catalogue, forecasts: Forecasts) -> None:
    pinned, used = catalogue.settings["forecast_method"], forecasts.method
    fell_back = (
        (pinned != "auto") & (pinned != used) & (used != "none") & (used != "like_item") & (used != "superseded")
    )
    for name, place in sorted(set(zip(pinned[fell_back], catalogue.location_id[fell_back].tolist(), strict=True))):
        rows = np.flatnonzero(fell_back & (pinned == name) & (catalogue.location_id == place))
        others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        job.warn(
            f"{METHOD_NAMES.get(name, name)} lacks the data that it needs for {catalogue.name(rows[0])}{others}. "
            "The automatic forecast was used.",
            place,
        )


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
            *result.scores.values(),
        ]
        plain = [[None if value != value else value for value in column[part].tolist()] for column in columns]
        for row in zip(map(pack, series), result.kept[part], *plain, strict=True):
            yield result.as_of, new.first_month, *row


def forecasts_publish(result: ForecastResult) -> None:
    """Replace the result's rows and no others. Call it inside a transaction."""
    serialize(LOCK)
    delete_rows(Forecast, result.statistical.ids.tolist())
    fields = ["as_of", "first_month", "series", "kept", "item_location", "method", "pattern", "next_month", "sigma"]
    insert_rows(Forecast, [*fields, *result.scores], _rows(result))


def _lined_up(stored: Floats, shift: int, horizon: int) -> Floats:
    """(rows, 3, months) moved on by `shift` months. Past its end the last month repeats, and so does its error."""
    months, ahead = stored.shape[2], np.arange(horizon)
    steps = np.diff(stored[:, 2] ** 2, axis=1, prepend=0)[:, np.minimum(ahead, months - 1)]
    moved = stored[:, :2, np.clip(ahead + shift, 0, months - 1)]
    return np.concatenate([moved, np.sqrt(np.maximum(steps.cumsum(axis=1), 0))[:, None]], axis=1)


def statistical_load(catalogue: Catalogue, as_of: date, horizon: int, calendar: Calendar) -> Forecasts:
    """The published forecasts before any override, starting at the month of `as_of`."""
    size, first = len(catalogue), calendar.month_of(as_of)
    series = np.zeros((3, size, horizon))
    method, pattern = np.full(size, "none", object), np.full(size, "new", object)
    found = raw_rows(
        only(Forecast.objects.all(), catalogue).values_list("pk", "first_month", "series", "method", "pattern")
    )
    alike: dict[tuple[date, int], list[tuple[Any, ...]]] = defaultdict(list)
    for row, (_, month, cell, *names) in zip(catalogue.rows_of([one[0] for one in found]).tolist(), found, strict=True):
        if row >= 0:
            alike[month, len(cell)].append((row, cell, *names))
    for (month, _), members in alike.items():
        for batch in batches(members):
            rows, cells, methods, patterns = map(list, zip(*batch, strict=True))
            stored = unpack(b"".join(cells)).reshape(len(rows), 3, -1)
            series[:, rows] = _lined_up(stored, first - month_number(month), horizon).swapaxes(0, 1)
            method[rows], pattern[rows] = methods, patterns
    edges = calendar.edges(first, horizon)
    return Forecasts(catalogue.ids, edges, series[0], series[2], method, pattern, series[1], month_from_number(first))


def forecasts_load(catalogue: Catalogue, as_of: date, horizon: int) -> Forecasts:
    """The published forecasts with today's overrides and orders, lined up with the catalogue."""
    calendar = calendar_load()
    statistical = statistical_load(catalogue, as_of, horizon, calendar)
    return total_requirements(statistical, steering_load(catalogue, as_of, horizon, calendar))
