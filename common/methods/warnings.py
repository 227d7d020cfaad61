from dataclasses import dataclass

from common.methods.arrays import Ints, Texts
from common.methods.columns import Columns


@dataclass(frozen=True)
class Warnings(Columns):
    """What a step could not do, each with the id of the location that it tells of."""

    message: Texts
    location_id: Ints
