"""Sizing a kanban loop."""

import numpy as np

from common.methods.arrays import Floats, Ints


def kanban_cards(daily_demand: Floats, lead_days: Floats, safety: Floats, container: Floats) -> Ints:
    """Return d L (1 + a) / c rounded up, and at least 2: one container in use while the other is away.

    d is demand a day, L the days from an empty container to a full one, a the safety share, and c a container's units.
    """
    return np.ceil(daily_demand * lead_days * (1 + safety) / container - 1e-9).clip(2, 1e15).astype(np.int64)
