"""From a history matrix to forecasts. No row's result depends on the other rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints
from common.methods.months import month_from_number
from forecasting.methods.auto import auto, read, since_launch
from forecasting.methods.calendar import Calendar
from forecasting.methods.cleaning import clean
from forecasting.methods.estimates import Estimate, dense_batches
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.named import MODELS, Constants

Texts = NDArray[np.object_]
CALENDAR_MONTHS, DEFAULT_CONSTANTS = Calendar(), Constants()


@dataclass(frozen=True)
class Fitted:
    estimate: Estimate
    method: Texts
    pattern: Texts

    def forecasts(self, ids: Ints, first: int, calendar: Calendar) -> Forecasts:
        """The first `len(ids)` rows, with month `first` as the first forecast."""
        size, estimate = len(ids), self.estimate
        return Forecasts(
            ids=ids,
            edges=calendar.edges(first, estimate.mean.shape[1]),
            monthly=np.maximum(estimate.mean[:size], 0),
            cumulative_sigma=np.sqrt(estimate.cumulative_variance[:size]),
            method=self.method[:size],
            pattern=self.pattern[:size],
            monthly_sigma=np.sqrt(estimate.variance[:size]),
            first_month=month_from_number(first),
        )


def fit_models(
    cleaned: Floats, horizon: int, methods: Texts | None = None, constants: Mapping[int, Constants] | None = None
) -> Fitted:
    """Run each row's model. `auto` takes any row whose model is not a named one or lacks the months that it needs."""
    size, constants = len(cleaned), constants or {}
    estimate = Estimate(*np.zeros((3, size, horizon)))
    method, pattern = np.full(size, "none", object), np.full(size, "new", object)
    launched = since_launch(cleaned)
    if methods is not None:
        launched[methods != "auto"] = cleaned[methods != "auto"]
    for rows, series in dense_batches(launched):
        reading = read(series)
        pattern[rows] = reading.pattern
        pinned: dict[tuple[str, Constants], list[int]] = {}
        if methods is not None:
            for at in np.flatnonzero(methods[rows] != "auto"):
                if (name := methods[rows[at]]) in MODELS and series.shape[1] >= MODELS[name].shortest:
                    pinned.setdefault((name, constants.get(rows[at], DEFAULT_CONSTANTS)), []).append(int(at))
        if sum(map(len, pinned.values())) < len(rows):
            part, method[rows] = auto(series, reading, horizon)
            estimate.put(rows, part)
        for (name, chosen), members in pinned.items():
            estimate.put(rows[members], MODELS[name].run(series[members], horizon, chosen))
            method[rows[members]] = name
    np.maximum(estimate.mean, 0, out=estimate.mean)
    return Fitted(estimate, method, pattern)


def forecast_history(history: Floats, as_of: date, horizon: int, methods: Texts | None = None) -> Forecasts:
    """Clean and forecast a matrix of the calendar months before `as_of`. The ids are the row numbers."""
    fitted = fit_models(clean(history), horizon, methods)
    return fitted.forecasts(np.arange(len(history)), CALENDAR_MONTHS.month_of(as_of), CALENDAR_MONTHS)
