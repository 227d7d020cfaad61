import numpy as np

from common.methods.arrays import Floats


def economic_order_quantity(annual_demand: Floats, order_cost: Floats, holding_cost: Floats) -> Floats:
    """Return sqrt(2 A Co / H), the lot that minimises ordering plus holding cost.

    `holding_cost` is money per unit per year and must be positive.
    """
    return np.sqrt(2 * annual_demand * order_cost / holding_cost)
