"""Whether a schedule can be worked. It reads the shop's data, and calls none of the code that makes schedules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from manufacturing.methods.finite.shop import Machine, Shop


class Booking(NamedTuple):
    step: int
    machine: int
    start: int
    end: int


class Fault(NamedTuple):
    step: int
    what: str


def _changeover(machine: Machine, before: str | None, after: str) -> int:
    """The listed pair that names most, and rather the family that is left. Only a named pair holds within a family."""
    fitting = [
        (bool(left) + bool(taken), bool(left), seconds)
        for (left, taken), seconds in machine.changeovers.items()
        if left in (before, "") and taken in (after, "") and (before != after or (left and taken))
    ]
    return max(fitting)[2] if fitting and before is not None else 0


def _on_machine(shop: Shop, machine: Machine, bookings: list[Booking]) -> Iterator[Fault]:
    opens, closes = np.array(machine.clock.spans, np.int64).T
    family, free = machine.family, 0
    for booking in bookings:
        step = shop.steps[booking.step]
        needed = step.takes[booking.machine]
        if not machine.outside:
            if booking.start < free:
                yield Fault(booking.step, "overlaps the step before it on its machine")
            needed += 0 if step.running else _changeover(machine, family, step.family)
            family, free = step.family, booking.end
        near = slice(closes.searchsorted(booking.start), opens.searchsorted(booking.end, "right"))
        if (np.minimum(closes[near], booking.end) - np.maximum(opens[near], booking.start)).sum() != needed:
            yield Fault(booking.step, "does not get the open hours that it takes")
        if not ((opens[near] <= booking.start) & (booking.start < closes[near])).any():
            yield Fault(booking.step, "starts while its machine is closed")
    begun = [shop.steps[booking.step].running for booking in bookings]
    if not machine.outside and begun != sorted(begun, reverse=True):
        yield Fault(bookings[0].step, "goes before a step that has begun")


def faults(shop: Shop, bookings: Sequence[Booking]) -> list[Fault]:
    """Steps of no time that start together are taken in the order in which they are listed."""
    of_step, of_machine = defaultdict(list), defaultdict(list)
    for booking in bookings:
        of_step[booking.step].append(booking)
    if found := [Fault(at, "is not there just once") for at in range(len(shop.steps)) if len(of_step[at]) != 1]:
        return found
    for booking in sorted(bookings, key=lambda one: (one.start, one.end)):
        step = shop.steps[booking.step]
        if booking.machine not in step.takes:
            found.append(Fault(booking.step, "is on a machine that cannot do it"))
            continue
        of_machine[booking.machine].append(booking)
        if booking.start < max(step.release, step.pin or 0, 0):
            found.append(Fault(booking.step, "starts before its parts are there, or before its pin"))
        if any(booking.start < of_step[earlier][0].end + lag for earlier, lag in step.after):
            found.append(Fault(booking.step, "starts too soon after a step that it waits for"))
    for on, own in of_machine.items():
        found += _on_machine(shop, shop.machines[on], own)
    return found
