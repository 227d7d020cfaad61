"""Scoring the kept forecasts of the last year, as part of the forecast step."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats
from forecasting.methods.accuracy import exceptions, override_gain, score
from forecasting.methods.cleaning import place_returns
from forecasting.methods.estimates import YEAR
from forecasting.methods.inputs import Inputs
from forecasting.models import Adjustment
from forecasting.services.kept import Kept
from forecasting.services.steering import adjustments_load
from inventory.catalogue import Catalogue


def last_months(history: Floats, months: int) -> Floats:
    """The last `months` columns, with NaN in front where there are fewer."""
    return np.pad(history[:, -months:], ((0, 0), (max(months - history.shape[1], 0), 0)), constant_values=np.nan)


def scored_demand(inputs: Inputs, months: int) -> Floats:
    """Demand net of returns and as corrected, outliers and all. A stock-out's demand is unknown, so it is NaN."""
    demand = last_months(place_returns(inputs.history), months)
    for correction in inputs.corrections:
        if -months <= (column := correction.month - inputs.first) < 0:
            demand[correction.row, column] = np.nan if correction.quantity is None else correction.quantity
    return demand[: len(inputs.ids)]


def score_columns(
    catalogue: Catalogue, inputs: Inputs, cleaned: Floats, kept: Kept, sigma: Floats
) -> dict[str, NDArray[Any]]:
    """The accuracy and exception fields of `Forecast`, by name."""
    demand, statistical = scored_demand(inputs, YEAR), kept.window(inputs.first, YEAR)
    overrides = adjustments_load(catalogue, Adjustment.Kind.OVERRIDE, inputs.first - YEAR, YEAR)
    final = np.where(np.isnan(overrides), statistical, overrides)
    scores, gain = vars(score(demand, final)), override_gain(demand, statistical, overrides)
    pulled_in = np.nansum(np.maximum(demand - last_months(cleaned[: len(demand)], YEAR), 0)[:, -3:], axis=1)
    flag, units = exceptions(demand, final, gain, pulled_in, sigma)
    value = np.where(catalogue.unit_cost > 0, catalogue.unit_cost, catalogue.unit_price)
    return {
        "scored_months": scores.pop("months").astype(int),
        **scores,
        "scored_demand": np.nansum(np.where(np.isnan(final), 0, demand), axis=1),
        "total_error": np.nansum(demand - final, axis=1),
        "override_gain": gain,
        "unit_value": value,
        "flag": flag,
        "at_stake": units * value,
    }
