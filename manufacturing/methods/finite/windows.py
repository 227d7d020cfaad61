"""A stretch of a schedule to be solved again, and what the rest of the schedule asks of it."""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random

from manufacturing.methods.finite.clock import NEVER
from manufacturing.methods.finite.shop import MAKESPAN, Shop, Timing
from manufacturing.methods.finite.timing import PIN_WEIGHT

KINDS = "time", "orders", "machines"
#: The most steps in one model.
WIDEST = 400


class Aim(Enum):
    """What a window is solved for. None may raise the first cost."""

    FIRST = auto()
    #: Where many schedules tie in the first cost, the one that leaves most room leads on to a better one.
    ROOM = auto()
    SECOND = auto()


@dataclass(frozen=True)
class Window:
    """Places `first` up to `after` of the sequence. Steps before keep their times, and those after their order."""

    first: int
    after: int
    #: These may change their machine and their turn. The others in the window keep both.
    free: frozenset[int]
    #: All that can move is free, so what is proved of the window holds for the shop.
    whole: bool = False


@dataclass(frozen=True)
class Edge:
    """Of a step or a machine: when it must be done for nothing later to get worse, and the weight that waits for it."""

    latest: int
    price: int


@dataclass(frozen=True)
class Edges:
    steps: dict[int, Edge] = field(default_factory=dict)
    machines: dict[int, Edge] = field(default_factory=dict)


def whole_window(shop: Shop, timing: Timing) -> Window:
    first = sum(step.running for step in shop.steps)
    return Window(first, len(shop.steps), frozenset(timing.sequence[first:]), whole=True)


def choose_window(shop: Shop, timing: Timing, kind: str, size: int, random: Random) -> Window:
    """About `size` free steps: all of a stretch of time, or those of some orders or centres over a longer one."""
    running, count = sum(step.running for step in shop.steps), len(shop.steps)
    if size >= count - running:
        return whole_window(shop, timing)
    width = min(size if kind == "time" else max(min(size * random.randint(2, 8), WIDEST), size), count - running)
    first = min(max(random.randint(running - width // 2, count - width // 2), running), count - width)
    inside = timing.sequence[first : first + width]
    groups = defaultdict(list)
    for at in inside:
        groups[shop.steps[at].order if kind == "orders" else shop.machines[timing.machine[at]].centre].append(at)
    free: list[int] = []
    for steps in random.sample(list(groups.values()), len(groups)):
        skip = random.randint(0, max(len(steps) - size, 0))
        free += steps[skip : skip + size] if len(free) < size else []
    # Where the rest is short, lateness is worked out through it rather than judged from the window's edge.
    exact = shop.objective != MAKESPAN and count - first <= WIDEST
    return Window(first, count if exact else first + width, frozenset(free))


def edges_of(shop: Shop, timing: Timing, window: Window) -> Edges:
    """Go back through the steps after the window."""
    later, makespan = timing.sequence[window.after :], max(timing.end)
    latest: dict[int, int] = defaultdict(lambda: NEVER)
    price: dict[int, int] = defaultdict(int)
    machines: dict[int, Edge] = {}
    for at in reversed(later):
        step, on, end = shop.steps[at], timing.machine[at], latest[at]
        machine = shop.machines[on]
        if order := shop.ending.get(at):
            end = min(end, makespan if shop.objective == MAKESPAN else max(order.due, timing.end[at]))
            price[at] += order.weight * (timing.end[at] > order.due)
        if on in machines:
            end = min(end, machines[on].latest)
        start = machine.clock.latest_start(end, timing.changeover[at] + step.takes[on])
        if step.pin is not None or (shop.objective != MAKESPAN and step.was == (on, timing.start[at])):
            start = timing.start[at]
            price[at] += PIN_WEIGHT * (step.pin is not None and start > step.pin)
        for earlier, lag in step.after:
            latest[earlier] = min(latest[earlier], start - lag)
        cause = timing.cause[at]
        queued = cause >= 0 and all(cause != earlier for earlier, _ in step.after)
        price[at] += machines[on].price if on in machines else 0
        if not queued:
            price[cause] += price[at]
        if not machine.outside:
            machines[on] = Edge(start, price[at] * queued)
    inside = timing.sequence[window.first : window.after]
    return Edges({at: Edge(latest[at], price[at]) for at in inside if at in latest}, machines)
