"""A vendor's limits on one order, in decimals so that multiples are exact."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from common.methods.amounts import exact

ZERO = Decimal(0)


@dataclass(frozen=True)
class Limits:
    """In stock units; zero means no limit."""

    minimum: Decimal = ZERO
    maximum: Decimal = ZERO
    multiple: Decimal = ZERO
    pack_size: Decimal = ZERO

    @property
    def step(self) -> Decimal:
        """The smallest quantity that is both a multiple and whole packs."""
        if not (self.multiple and self.pack_size):
            return self.multiple or self.pack_size
        larger, smaller = self.multiple, self.pack_size
        while smaller:
            larger, smaller = smaller, larger % smaller
        return self.multiple * self.pack_size / larger


@dataclass(frozen=True)
class Constrained:
    quantity: Decimal
    #: Each limit that changed the quantity: its name and the quantity after it.
    changes: tuple[tuple[str, Decimal], ...]


def to_multiple(quantity: Decimal, step: Decimal, rounding: str) -> Decimal:
    return (quantity / step).to_integral_value(rounding) * step if step else quantity


def constrain(need: Decimal, limits: Limits, *, exceed: Decimal = ZERO) -> Constrained:
    """Round `need` to the nearest multiple, then raise it to the minimum and cut it to the maximum.

    It rounds up instead where the nearest multiple would not be above `exceed`: an order that left the position
    at the order point would be proposed again at once. Minimum and maximum are first rounded inward to multiples.
    """
    step, changes = limits.step, []
    quantity = to_multiple(need, step, ROUND_HALF_UP)
    if quantity <= max(exceed, ZERO):
        quantity = to_multiple(need, step, ROUND_CEILING)
    if quantity != need:
        changes.append((f"{'Packs' if step == limits.pack_size else 'Multiple'} of {exact(step)}", quantity))
    least = to_multiple(limits.minimum, step, ROUND_CEILING)
    if quantity < least:
        quantity = least
        changes.append((f"Minimum of {exact(limits.minimum)}", quantity))
    most = max(to_multiple(limits.maximum, step, ROUND_FLOOR), least, step)
    if limits.maximum and quantity > most:
        quantity = most
        changes.append((f"Maximum of {exact(limits.maximum)}", quantity))
    return Constrained(quantity, tuple(changes))


def to_job_sets(quantity: Decimal, position: Decimal, job: Decimal) -> Decimal:
    """The order that brings the position to the nearest whole number of sets, at least one."""
    return max(max(to_multiple(quantity + position, job, ROUND_HALF_UP), job) - position, ZERO)


def within_bin(quantity: Decimal, position: Decimal, most: Decimal, limits: Limits) -> Decimal:
    """Cut an order, in whole multiples, to what fits in the bin. If that is below the vendor's minimum, wait."""
    room = to_multiple(max(most - position, ZERO), limits.step, ROUND_FLOOR)
    return quantity if quantity <= room else room * (room >= limits.minimum)
