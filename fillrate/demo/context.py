import zlib
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from common.models import User
from inventory.models import Item, ItemLocation, Location, Vendor

SEED = 2026


@dataclass
class Demo:
    """What the parts of the demo hand on to each other, by role, code and SKU."""

    today: date
    users: dict[str, User] = field(default_factory=dict)
    locations: dict[str, Location] = field(default_factory=dict)
    vendors: dict[str, Vendor] = field(default_factory=dict)
    items: dict[str, Item] = field(default_factory=dict)
    #: By (SKU, location code).
    item_locations: dict[tuple[str, str], ItemLocation] = field(default_factory=dict)

    def random(self, part: str) -> np.random.Generator:
        """Each part draws from its own stream, so that changing one leaves the others as they were."""
        return np.random.default_rng([SEED, zlib.crc32(part.encode())])

    def day(self, offset: float) -> date:
        return self.today + timedelta(days=int(offset))
