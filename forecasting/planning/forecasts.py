"""The forecast step of a plan."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from common.methods.columns import Columns
from common.methods.warnings import Warnings
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.near_term import statistical_on
from forecasting.methods.requirements import total_requirements
from forecasting.models import METHOD_NAMES
from forecasting.planning.scoring import Scores, score_columns
from forecasting.selectors.inputs import inputs_load
from forecasting.selectors.kept import kept_load
from forecasting.selectors.steering import steering_load
from inventory.selectors.catalogue import Catalogue


@dataclass(frozen=True)
class ForecastResult(Columns):
    #: Total requirements: what the later steps plan for.
    forecasts: Forecasts
    statistical: Forecasts
    as_of: date
    #: Each row's cell of kept forecasts, as bytes.
    kept: NDArray[np.object_]
    scores: Scores


def forecasts_compute(catalogue: Catalogue, as_of: date, horizon: int) -> ForecastResult:
    """Forecast every row and score its earlier forecasts. Nothing is written."""
    inputs = inputs_load(catalogue, as_of, pooled=True)
    found = statistical_on(inputs, as_of, horizon)
    statistical, kept = found.forecasts, kept_load(catalogue)
    this_month = np.where(statistical.method == "none", np.nan, statistical.monthly[:, 0])
    # A forecast that has seen part of its month must not replace the one that will be scored.
    earlier = kept.window(inputs.first + 1, 1)[:, 0]
    this_month = np.where((statistical.method == "weekly_rate") & np.isfinite(earlier), earlier, this_month)
    return ForecastResult(
        forecasts=total_requirements(statistical, steering_load(catalogue, as_of, horizon, inputs.calendar)),
        statistical=statistical,
        as_of=as_of,
        kept=np.array(kept.packed_with(inputs.first, this_month), object),
        scores=score_columns(catalogue, inputs, found, kept, as_of),
    )


def fallbacks(catalogue: Catalogue, forecasts: Forecasts) -> Warnings:
    """Where a pinned model could not be used."""
    pinned, used = catalogue.settings.forecast_method, forecasts.method
    fell_back = (pinned != "auto") & (pinned != used) & ~np.isin(used, ["none", "like_item", "superseded"])
    groups = sorted(set(zip(pinned[fell_back], catalogue.location_id[fell_back].tolist(), strict=True)))
    messages = []
    for name, place in groups:
        first, *others = np.flatnonzero(fell_back & (pinned == name) & (catalogue.location_id == place)).tolist()
        named = catalogue.name(first) + f" and {len(others):,} more" * bool(others)
        messages.append(
            f"{METHOD_NAMES.get(name, name)} lacks the data that it needs for {named}. The automatic forecast was used."
        )
    return Warnings.of(message=messages, location_id=[place for _, place in groups])
