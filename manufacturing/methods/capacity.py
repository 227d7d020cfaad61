"""Load on one work centre. Quantities have a row per item and a column per week."""

import numpy as np

from common.methods.arrays import Floats


def weekly_load(quantity: Floats, setup: Floats, per_unit: Floats) -> Floats:
    return per_unit @ quantity + setup @ (quantity > 1e-9)


def level_load(quantity: Floats, setup: Floats, per_unit: Floats, free: Floats, step: Floats) -> Floats:
    """Move work out of weeks that exceed their `free` hours, in whole `step`s, keeping each item's total.

    Work moves earlier wherever it can, so that nothing is late. What still does not fit then moves later.
    """
    quantity, weeks = quantity.copy(), quantity.shape[1]
    for week, to in [*((w, w - 1) for w in range(weeks - 1, 0, -1)), *((w, w + 1) for w in range(weeks - 1))]:
        # Joining a lot that is there already saves a setup.
        for item in np.lexsort((-quantity[:, week] * per_unit, quantity[:, to] <= 0)):
            over = weekly_load(quantity[:, [week]], setup, per_unit)[0] - free[week]
            if over <= 1e-9:
                break
            enough = np.ceil(over / per_unit[item] / step[item] - 1e-9) * step[item] if per_unit[item] else np.inf
            moved = min(quantity[item, week], enough)
            quantity[item, week] -= moved
            quantity[item, to] += moved
    return quantity
