"""Why each step of a schedule starts when it does, and where each order's time goes."""

from collections import Counter
from dataclasses import dataclass

from manufacturing.methods.finite.shop import Shop, Timing

#: What a step can wait for: its parts or the order that makes them, its machine, the step before, a pin, or the time
#: that it was given.
PART, MACHINE, STEP, PIN, KEPT = "part", "machine", "step", "pin", "kept"


@dataclass(frozen=True)
class Wait:
    kind: str
    seconds: int
    #: The step that waited, and the one that it waited for or -1.
    step: int
    other: int = -1


def waits_of(shop: Shop, timing: Timing) -> list[list[Wait]]:
    """By step, in order of time. Hours in which its machine is closed anyway are no wait for that machine."""
    found: list[list[Wait]] = [[] for _ in shop.steps]
    last: dict[int, int] = {}
    for at in timing.sequence:
        step, on, start = shop.steps[at], timing.machine[at], timing.start[at]
        clock, ahead = shop.machines[on].clock, -1 if shop.machines[on].outside else last.get(on, -1)
        last[on] = at
        ready, other = max([(step.release, -1), *((timing.end[one] + lag, one) for one, lag in step.after)])
        own = other >= 0 and shop.steps[other].order == step.order
        if ready:
            found[at].append(Wait(STEP if own else PART, ready, at, other))
        opens = clock.run(ready, 0)[0]
        free = max(clock.run(timing.end[ahead], 0)[0], opens) if ahead >= 0 else opens
        if step.pin is not None and start > opens and start == clock.run(step.pin, 0)[0]:
            found[at].append(Wait(PIN, start - ready, at))
            continue
        if free > opens:
            found[at].append(Wait(MACHINE, free - ready, at, ahead))
        if start > free:
            found[at].append(Wait(KEPT, start - free, at))
    return found


def longest_wait(waits: list[list[Wait]], steps: range, machine_of: list[int]) -> Wait | None:
    """Of one order, but for its own steps. Waits for one group in `machine_of`, such as a centre, add up."""
    total, example = Counter[tuple[str, int]](), dict[tuple[str, int], Wait]()
    for wait in (wait for at in steps for wait in waits[at] if wait.kind != STEP):
        key = wait.kind, machine_of[wait.step] if wait.kind == MACHINE else 0
        total[key] += wait.seconds
        example[key] = max(example.get(key, wait), wait, key=lambda one: one.seconds)
    if not total:
        return None
    key, seconds = total.most_common(1)[0]
    return Wait(key[0], seconds, example[key].step, example[key].other)
