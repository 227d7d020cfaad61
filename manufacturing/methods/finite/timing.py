"""From a sequence to exact times, and what those cost."""

from collections.abc import Mapping, Sequence

from manufacturing.methods.finite.clock import HOUR
from manufacturing.methods.finite.shop import MAKESPAN, Cost, Shop, Timing

#: A second by which a pin is missed counts as so many of lateness, which is more than any order's weight.
PIN_WEIGHT = 10_000
#: To move a step of the near term must save this much lateness.
MOVE_SECONDS = 600
#: In the second cost, against a second of an order's time in the shop.
CHANGEOVER_WEIGHT, SHIFT_WEIGHT = 20, 50
#: A step of the near term that changes its machine counts as shifted by this much.
OTHER_MACHINE = 8 * HOUR


def timed(shop: Shop, sequence: Sequence[int], machine: list[int], holds: Mapping[int, int]) -> Timing:
    """Start each step as soon as it can, in the order of `sequence` on each machine."""
    size, steps, machines = len(shop.steps), shop.steps, shop.machines
    start, end, changeover, cause = [0] * size, [0] * size, [0] * size, [-1] * size
    last, family = [-1] * len(machines), [one.family for one in machines]
    for at in sequence:
        step, on = steps[at], machine[at]
        ready, own = max(step.earliest, holds.get(at, 0)), machines[on]
        for earlier, lag in step.after:
            if end[earlier] + lag >= ready:
                ready, cause[at] = end[earlier] + lag, earlier
        if not own.outside:
            if (ahead := last[on]) >= 0 and end[ahead] > ready:
                ready, cause[at] = end[ahead], ahead
            if own.changeovers and not step.running:
                changeover[at] = own.changeover(family[on], step.family)
            last[on], family[on] = at, step.family
        start[at], end[at] = own.clock.run(ready, changeover[at] + step.takes[on])
    by_start = sorted(sequence, key=lambda at: -1 if steps[at].running else start[at])
    return Timing(by_start, machine, start, end, changeover, cause, holds, _cost(shop, machine, start, end, changeover))


def tardiness(shop: Shop, end: Sequence[int]) -> int:
    """The sum over orders of weight × seconds late."""
    return sum(order.weight * max(end[order.last] - order.due, 0) for order in shop.orders)


def aim_of(shop: Shop, end: Sequence[int]) -> int:
    return max(end, default=0) if shop.objective == MAKESPAN else tardiness(shop, end)


def _cost(shop: Shop, machine: list[int], start: list[int], end: list[int], changeover: list[int]) -> Cost:
    missed = moved = shifted = 0
    for at, step in enumerate(shop.steps):
        if step.pin is None and step.was is None:
            continue
        clock = shop.machines[machine[at]].clock
        if step.pin is not None:
            missed += clock.worked(start[at]) - clock.worked(step.pin)
        elif step.was and step.was != (machine[at], start[at]):
            moved += shop.objective != MAKESPAN
            same = step.was.machine == machine[at]
            shifted += abs(clock.worked(start[at]) - clock.worked(step.was.start)) if same else OTHER_MACHINE
    in_shop = sum(end[order.last] for order in shop.orders)
    return Cost(
        aim_of(shop, end) + PIN_WEIGHT * missed + MOVE_SECONDS * moved,
        in_shop + CHANGEOVER_WEIGHT * sum(changeover) + SHIFT_WEIGHT * shifted,
    )
