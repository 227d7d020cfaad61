"""The forecast and policy steps. Policies follow terms that the whole company has agreed first."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from common.methods.arrays import Floats, Ints
from common.methods.warnings import Warnings
from forecasting.methods.forecasts import Forecasts
from forecasting.planning.forecasts import ForecastResult, fallbacks, forecasts_compute
from forecasting.planning.silences import questions
from forecasting.selectors.forecasts import forecasts_load
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.policy import Policies
from replenishment.planning.policies import Agreed, policies_compute, terms_agree
from replenishment.selectors.policies import policies_load

STEPS = ("forecast", "policy", "mrp", "proposals")


@dataclass(frozen=True)
class Brief:
    """What to plan. A step that is left out is read as it was last published."""

    catalogue: Catalogue
    as_of: date
    horizon: int
    steps: list[str]
    #: For the policy step.
    agreed: Agreed | None = None
    #: Stock of retired item-locations is counted with one part of the company.
    with_retired: bool = False

    def only(self, rows: Ints) -> "Brief":
        agreed = None if self.agreed is None else self.agreed.where(rows)
        return replace(self, catalogue=self.catalogue.take(rows), agreed=agreed)


@dataclass(frozen=True)
class Stocking:
    """Each lines up with the brief's catalogue."""

    forecasts: Forecasts
    #: What the forecast step has to publish.
    renewed: ForecastResult | None
    policies: Policies
    warnings: Warnings


def _forecasts(brief: Brief) -> tuple[Forecasts, ForecastResult | None]:
    if "forecast" not in brief.steps:
        return forecasts_load(brief.catalogue, brief.as_of, brief.horizon), None
    renewed = forecasts_compute(brief.catalogue, brief.as_of, brief.horizon)
    return renewed.forecasts, renewed


def with_terms(brief: Brief, sold: Floats) -> Brief:
    """`brief` is the whole company's."""
    agreed = terms_agree(brief.catalogue, sold, lambda part: _forecasts(replace(brief, catalogue=part))[0], brief.as_of)
    return replace(brief, agreed=agreed)


def stocking_compute(brief: Brief) -> Stocking:
    catalogue, warnings, (forecasts, renewed) = brief.catalogue, [], _forecasts(brief)
    if renewed is not None:
        silent = np.flatnonzero(renewed.scores.flag == "stockout")
        warnings += [fallbacks(catalogue, renewed.statistical), questions(catalogue, silent)]
    if brief.agreed is None:
        return Stocking(forecasts, renewed, policies_load(catalogue), Warnings.joined(warnings))
    policies, unusable = policies_compute(catalogue, forecasts, brief.agreed, brief.as_of)
    return Stocking(forecasts, renewed, policies, Warnings.joined([*warnings, unusable]))
