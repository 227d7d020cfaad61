"""How far apart locations are."""

import numpy as np

from inventory.models import Location
from replenishment.methods.rebalance import great_circle_km


def distance_km(start: Location, end: Location) -> float:
    """Infinite where coordinates are missing, so that known distances come first."""
    if start.latitude is None or start.longitude is None or end.latitude is None or end.longitude is None:
        return np.inf
    return great_circle_km((start.latitude, start.longitude), (end.latitude, end.longitude))


USUAL_TRANSFER_DAYS = 3


def transfer_days(sender: Location, receiver: Location) -> int:
    known = [days for days in (receiver.transfer_days, sender.transfer_days) if days is not None]
    return known[0] if known else USUAL_TRANSFER_DAYS
