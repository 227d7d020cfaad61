"""All that a policy depends on, apart from the forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from common.methods.arrays import Bools, Floats, Ints
from common.methods.columns import Columns
from inventory.methods.settings import Settings
from replenishment.methods.sharing import Terms


@dataclass(frozen=True)
class Lateness(Columns):
    """How punctual each row's vendor has been, in days. An early delivery counts as no delay."""

    on_time_share: Floats
    #: Over the deliveries that were late.
    mean_lateness: Floats
    #: Over all deliveries.
    mean_delay: Floats
    delay_sigma: Floats


@dataclass(frozen=True)
class Circumstances:
    settings: Settings
    unit_cost: Floats
    lead_time_days: Floats
    #: The vendor's limits on one order, in stock units; 0 for none.
    minimum: Floats
    maximum: Floats
    multiple: Floats
    stocked: Bools
    lateness: Lateness
    #: Price breaks by row, for `order_quantity.best_tier`.
    tiers: Mapping[int, Floats] = field(default_factory=dict)
    #: Spares that are kept although they may never have sold.
    insurance: Bools | None = None
    #: 0 for an item that keeps.
    shelf_life_days: Floats | None = None
    #: Without these, each row meets its own target, uncorrected.
    terms: Terms | None = None

    def where(self, rows: Ints) -> "Circumstances":
        own = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray | Columns)}
        taken: dict[str, Any] = {name: v.where(rows) if isinstance(v, Columns) else v[rows] for name, v in own.items()}
        tiers = {at: self.tiers[row] for at, row in enumerate(rows.tolist()) if row in self.tiers}
        return replace(self, tiers=tiers, **taken)

    @property
    def review_days(self) -> Floats:
        return np.maximum(self.settings.review_days, 1)

    @property
    def yearly_holding_cost(self) -> Floats:
        return self.unit_cost * self.settings.holding_rate

    def with_settings(self, **values: Any) -> "Circumstances":
        return replace(self, settings=self.settings.changed(**values))
