"""What no schedule can beat."""

from collections import defaultdict

from manufacturing.methods.finite.shop import MAKESPAN, Shop
from manufacturing.methods.finite.timing import aim_of


def alone(shop: Shop) -> tuple[list[int], list[int]]:
    """When each step would be ready, and would end, with the machines to itself."""
    ready, end = [0] * len(shop.steps), [0] * len(shop.steps)
    for at in shop.in_order:
        step = shop.steps[at]
        ready[at] = max([step.earliest, *(end[earlier] + lag for earlier, lag in step.after)])
        end[at] = min(shop.machines[on].clock.run(ready[at], seconds)[1] for on, seconds in step.takes.items())
    return ready, end


def lower_bound(shop: Shop) -> int:
    """Each order alone; and for makespan, the work that only one group of machines can do."""
    ready, end = alone(shop)
    bound = aim_of(shop, end)
    if shop.objective != MAKESPAN:
        return bound
    least, tail = [min(step.takes.values()) for step in shop.steps], [0] * len(shop.steps)
    groups: dict[frozenset[int], list[int]] = defaultdict(list)
    for at in reversed(shop.in_order):
        tail[at] = max((lag + least[later] + tail[later] for later, lag in shop.followers[at]), default=0)
        groups[frozenset(shop.steps[at].takes)].append(at)
    for group, steps in groups.items():
        machines, work = [shop.machines[on] for on in group], sum(least[at] for at in steps)
        if not any(one.outside for one in machines):
            # One of them does at least an even share.
            first, share = min(ready[at] for at in steps), -(-work // len(machines))
            bound = max(bound, min(one.clock.run(first, share)[1] for one in machines) + min(tail[at] for at in steps))
    return bound
