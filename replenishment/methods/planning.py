"""Policies from settings given by name. `policy_steps` has the calculation."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Bools, Floats
from forecasting.methods.forecasts import Forecasts
from inventory.methods.settings import Settings
from replenishment.methods.circumstances import Circumstances, Lateness
from replenishment.methods.policy import Policies
from replenishment.methods.policy_steps import lot, set_policies


@dataclass(frozen=True)
class Conditions:
    settings: Mapping[str, NDArray[Any]]
    unit_cost: Floats
    lead_time_days: Floats
    minimum: Floats
    maximum: Floats
    multiple: Floats
    stocked: Bools
    #: Columns of the vendor's on-time share, mean lateness, mean delay and its deviation, in days.
    lateness: Floats
    #: By row, for `order_quantity.best_tier`.
    tiers: Mapping[int, Floats] = field(default_factory=dict)

    def with_settings(self, **values: Any) -> "Conditions":
        changed = {
            name: np.broadcast_to(np.array(value, self.settings[name].dtype), self.unit_cost.shape)
            for name, value in values.items()
        }
        return replace(self, settings={**self.settings, **changed})


def _typed(c: Conditions) -> Circumstances:
    return Circumstances(
        settings=Settings.with_defaults(c.settings, len(c.unit_cost)),
        unit_cost=c.unit_cost,
        lead_time_days=c.lead_time_days,
        minimum=c.minimum,
        maximum=c.maximum,
        multiple=c.multiple,
        stocked=c.stocked,
        lateness=Lateness(*c.lateness.T),
        tiers=c.tiers,
    )


def order_quantities(c: Conditions, annual: Floats) -> Floats:
    return lot(_typed(c), annual)


def plan_policies(c: Conditions, forecasts: Forecasts, as_of: date) -> Policies:
    return set_policies(_typed(c), forecasts, as_of)
