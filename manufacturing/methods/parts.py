"""How much of a part an order needs, and whole pieces."""

from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import Any

import numpy as np

from common.methods.arrays import Floats
from inventory.methods.projection import DUST


@dataclass(frozen=True)
class PartUse:
    """Decimals for one part, or arrays for many."""

    #: In the units that are done; for the whole order; and what has yet to leave the shelf.
    used: Any
    required: Any
    to_issue: Any


def part_use(
    quantity: Any, issued: Any, used: Any, open_then: Any, done_then: Any, open_now: Any, done_now: Any
) -> PartUse:
    """A list said `quantity` in all and `used` so far, when the order had so many units open and done.

    Each unit since has taken an equal share of the rest, and has had it issued, whether or not that was recorded.
    """
    rest = quantity - used
    used = np.maximum(used + rest * (done_now - done_then) / open_then, 0 * used)
    required = used + rest * open_now / open_then
    return PartUse(used, required, np.maximum(required - np.maximum(issued, used), 0 * used))


def whole(quantity: Decimal) -> Decimal:
    """Rounded up, but not for the last decimal of a bill's two thirds."""
    return Decimal(max(ceil(quantity - Decimal(str(DUST))), 0))


def in_whole_pieces(needs: Floats, remainder: Floats | float = 0) -> Floats:
    """Needs in order along the first axis, each whole, so that their running total is the exact one rounded up.

    `remainder` is the fraction of a piece that earlier needs have left.
    """
    running = np.maximum(np.ceil(np.cumsum(needs, axis=0) - remainder - DUST), 0)
    return np.diff(running, axis=0, prepend=0) + 0.0
