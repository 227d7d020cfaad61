"""Planning settings once they are resolved: one value for each item-location."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from common.methods.arrays import Floats, Texts
from common.methods.columns import Columns

#: Every inherited setting, with the value that applies when no one has set it.
DEFAULTS: dict[str, Any] = {
    "forecast_method": "auto",
    "service_method": "fill_rate",
    "service_target": 0.95,
    "review_days": 1,
    "order_cost": 50.0,
    "holding_rate": 0.24,
    "service_parameter": None,
    "distribution": "auto",
    "lateness": "variance",
    "control": "order_point",
    "quantity_method": "eoq",
    "quantity_parameter": None,
    "lot_factor": 1.0,
    "bin_maximum": None,
    "job_quantity": None,
    "lot_rule": "lot_for_lot",
    "lot_size": None,
    "shortage": "backorder",
}
#: Typed on one item-location in place of the calculated figure, and never inherited.
OVERRIDES = ("safety_stock", "order_point", "order_level")


@dataclass(frozen=True)
class Settings(Columns):
    """`inventory.models.PlanningSettings` says what each means. A number that is not set is NaN."""

    forecast_method: Texts
    service_method: Texts
    service_target: Floats
    review_days: Floats
    order_cost: Floats
    holding_rate: Floats
    service_parameter: Floats
    distribution: Texts
    lateness: Texts
    control: Texts
    quantity_method: Texts
    quantity_parameter: Floats
    lot_factor: Floats
    bin_maximum: Floats
    job_quantity: Floats
    lot_rule: Texts
    lot_size: Floats
    shortage: Texts
    safety_stock: Floats
    order_point: Floats
    order_level: Floats

    @classmethod
    def with_defaults(cls, given: Mapping[str, Any], size: int) -> "Settings":
        values = dict.fromkeys(OVERRIDES, np.full(size, np.nan)) | DEFAULTS
        return cls.of(**{name: given.get(name, default) for name, default in values.items()})

    def changed(self, **values: Any) -> "Settings":
        """With one value for every row, for each setting that is named."""
        return replace(
            self, **{name: np.full(len(self), value, getattr(self, name).dtype) for name, value in values.items()}
        )
