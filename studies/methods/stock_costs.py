"""The stock that a lead time and a lot size imply."""

import numpy as np
from scipy.special import ndtri

from common.methods.arrays import Floats


def safety_stock(
    service_level: float,
    sigma: Floats | float,
    lead_time: Floats | float,
    demand: float = 0,
    lead_sigma: Floats | float = 0,
) -> Floats:
    """Return z sqrt(L sigma^2 + d^2 s_L^2). Demand, its deviation and lead time share one period."""
    return ndtri(service_level) * np.sqrt(lead_time * np.square(sigma) + np.square(demand * lead_sigma))


def pipeline_cost(yearly_demand: float, unit_value: float, holding_rate: float, days: Floats) -> Floats:
    """Return I C D t / 365, the yearly cost of the goods that are in transit."""
    return holding_rate * unit_value * yearly_demand * days / 365
