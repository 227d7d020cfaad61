"""Scoring the kept forecasts of the last year, as part of the forecast step."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, Texts
from common.methods.columns import Columns
from forecasting.methods.accuracy import exceptions, override_gain, score
from forecasting.methods.cleaning import place_returns
from forecasting.methods.estimates import YEAR
from forecasting.methods.inputs import Inputs
from forecasting.methods.near_term import Statistical
from forecasting.models import Adjustment
from forecasting.planning.silences import perhaps_missed
from forecasting.selectors.kept import Kept
from forecasting.selectors.steering import adjustments_load
from inventory.selectors.catalogue import Catalogue


@dataclass(frozen=True)
class Scores(Columns):
    """The accuracy and exception fields of `Forecast`."""

    scored_months: Ints
    mad: Floats
    mse: Floats
    mape: Floats
    mapd: Floats
    bias: Floats
    tracking_signal: Floats
    scored_demand: Floats
    total_error: Floats
    override_gain: Floats
    unit_value: Floats
    flag: Texts
    at_stake: Floats
    borrowed_season: Bools


def last_months(history: Floats, months: int) -> Floats:
    """The last `months` columns, with NaN in front where there are fewer."""
    return np.pad(history[:, -months:], ((0, 0), (max(months - history.shape[1], 0), 0)), constant_values=np.nan)


def scored_demand(inputs: Inputs, months: int) -> Floats:
    """Demand net of returns and as corrected, outliers and all. A stock-out's demand is unknown, so it is NaN."""
    demand = last_months(place_returns(inputs.history), months)
    for correction in inputs.corrections:
        if -months <= (column := correction.month - inputs.first) < 0:
            demand[correction.row, column] = np.nan if correction.quantity is None else correction.quantity
    if len(inputs.stockouts):
        demand[inputs.share_out_of_stock(inputs.first - months, months) > 0.25] = np.nan
    return demand[: len(inputs.ids)]


def score_columns(catalogue: Catalogue, inputs: Inputs, found: Statistical, kept: Kept, as_of: date) -> Scores:
    cleaned, sigma = found.cleaned, found.forecasts.cumulative_sigma[:, 0]
    demand, statistical = scored_demand(inputs, YEAR), kept.window(inputs.first, YEAR)
    overrides = adjustments_load(catalogue, Adjustment.Kind.OVERRIDE, inputs.first - YEAR, YEAR)
    final = np.where(np.isnan(overrides), statistical, overrides)
    scores, gain = vars(score(demand, final)), override_gain(demand, statistical, overrides)
    pulled_in = np.nansum(np.maximum(demand - last_months(cleaned[: len(demand)], YEAR), 0)[:, -3:], axis=1)
    flag, units = exceptions(demand, final, gain, np.round(pulled_in, 6), sigma)
    missed, in_stock = perhaps_missed(catalogue, inputs, as_of)
    signals = {
        "few": found.few_sales * found.forecasts.monthly[:, 0],
        "surge": found.surge,
        "slump": -found.surge,
        "stopped": missed * in_stock,
        "stockout": missed * ~in_stock,
    }
    for name, size in signals.items():
        flag, units = np.where(size > 0, name, flag), np.where(size > 0, size, units)
    value = np.where(catalogue.unit_cost > 0, catalogue.unit_cost, catalogue.unit_price)
    return Scores.of(
        scored_months=scores.pop("months").astype(int),
        **scores,
        scored_demand=np.nansum(np.where(np.isnan(final), 0, demand), axis=1),
        total_error=np.nansum(demand - final, axis=1),
        override_gain=gain,
        unit_value=value,
        flag=flag,
        at_stake=units * value,
        borrowed_season=found.borrowed,
    )
