"""The policy step of a plan."""

from dataclasses import replace
from datetime import date

import numpy as np

from common.methods.amounts import LARGEST
from common.methods.warnings import Warnings
from forecasting.methods.forecasts import Forecasts
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.echelon import roll_up
from replenishment.methods.policy import Policies
from replenishment.methods.policy_steps import set_policies
from replenishment.selectors.circumstances import circumstances_load


def echelon_forecasts(catalogue: Catalogue, forecasts: Forecasts) -> Forecasts:
    """Forecasts in which a supplying location also carries its branches' demand, with independent errors.

    Booked orders are left out: they count on their own dates, and must not raise the order point or the lot.
    """
    forecasts = forecasts.without_orders()
    return replace(
        forecasts,
        before_orders=None,
        monthly=roll_up(forecasts.monthly, catalogue.source_row),
        cumulative_sigma=np.sqrt(roll_up(forecasts.cumulative_sigma**2, catalogue.source_row)),
    )


def policies_compute(catalogue: Catalogue, forecasts: Forecasts, as_of: date) -> tuple[Policies, Warnings]:
    policies = set_policies(circumstances_load(catalogue, as_of), echelon_forecasts(catalogue, forecasts), as_of)
    unusable = np.flatnonzero(~(np.abs(policies.order_level) + policies.order_quantity < float(LARGEST)))
    policies.order_point[unusable] = policies.order_level[unusable] = np.nan
    why = "has no policy: its demand or settings give no usable order level."
    messages = [f"{catalogue.name(row)} {why}" for row in unusable.tolist()]
    return policies, Warnings.of(message=messages, location_id=catalogue.location_id[unusable])
