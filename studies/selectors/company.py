"""Company data in the shapes that studies ask for."""

from dataclasses import dataclass

import numpy as np
from django.utils import timezone

from common.methods.arrays import Floats
from common.methods.errors import Refused
from common.models import User
from common.selectors.access import allowed_locations
from forecasting.methods.forecasts import Forecasts
from forecasting.selectors.forecasts import forecasts_load
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue, load_catalogue


@dataclass(frozen=True)
class Facts:
    """One item. `row` is the chosen location's, and `rows` those with a forecast that the person may see."""

    catalogue: Catalogue
    forecasts: Forecasts
    row: int
    rows: list[int]

    @property
    def monthly(self) -> Floats:
        return self.forecasts.monthly.mean(axis=1)

    @property
    def sigma(self) -> Floats:
        return self.forecasts.cumulative_sigma[:, 0]

    @property
    def unit_cost(self) -> float:
        return float(self.catalogue.unit_cost[self.row])

    @property
    def lead_time_days(self) -> float:
        return float(self.catalogue.lead_time_days[self.row])

    def setting(self, name: str) -> float:
        return float(getattr(self.catalogue.settings, name)[self.row])


def item_facts(user: User, where: ItemLocation) -> Facts:
    catalogue, allowed = load_catalogue([where.item_id]), allowed_locations(user)
    forecasts, row = forecasts_load(catalogue, timezone.localdate(), 12), int(catalogue.rows_of([where.pk])[0])
    if row < 0 or not forecasts.monthly[row].any():
        raise Refused(f"{where} has no forecast. Choose a location that sells it, or run the plan.")
    sold = np.flatnonzero(forecasts.monthly.any(axis=1)).tolist()
    return Facts(catalogue, forecasts, row, [at for at in sold if not allowed or catalogue.location_id[at] in allowed])
