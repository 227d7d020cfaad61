"""The ways to fill one station, fullest first."""

from collections.abc import Iterator

from assembly.methods.precedence import Direction, members

#: Reachable loads are kept as the bits of one integer; a longer cycle is looked at in coarser steps.
MOST_BITS = 8192
#: Steps between two pauses of a long enumeration.
PAUSE_AFTER = 300


def candidates(way: Direction, left: int, cycle: int, barred: int) -> list[int]:
    """The elements of `left` that could join the next station, each followed by those that it sets free."""
    times, needs, before, after = way.times, way.needs, way.before, way.after
    stack = [e for e in way.longest_first if not needs[e] & left and left >> e & 1][::-1]
    chain = {element: times[element] for element in stack}
    found, unseen = [], left
    while stack:
        element = stack.pop()
        if barred >> element & 1:
            continue
        found.append(element)
        unseen ^= 1 << element
        for later in reversed(after[element]):
            if not needs[later] & unseen and left >> later & 1:
                length = times[later] + max([chain.get(earlier, 0) for earlier in before[later]])
                if length <= cycle:
                    chain[later] = length
                    stack.append(later)
    return found


def _outlook(way: Direction, order: list[int], cycle: int, unit: int) -> tuple[list[int], list[int]]:
    """For each position: where to go on if its element is passed over, and the loads that can still be added."""
    count, within = len(order), (2 << cycle // unit) - 1
    skip, reach = [count] * count, [1] * (count + 1)
    for at in range(count - 1, -1, -1):
        followers, onward = way.followers[order[at]], at + 1
        while onward < count and followers >> order[onward] & 1:
            onward = skip[onward]
        steps, rest = divmod(way.times[order[at]], unit)
        taken = reach[at + 1] << steps
        skip[at], reach[at] = onward, (reach[onward] | taken | (taken << 1 if rest else 0)) & within
    return skip, reach


def fillings(
    way: Direction, order: list[int], left: int, cycle: int, most_idle: int, due: int
) -> Iterator[tuple[int, int] | None]:
    """Yield (idle time, the elements then left) for each load of `order` that holds all of `due`.

    Two kinds of load are left out, since another is always as good: one with room for a further element, and
    one that could swap an element for its better. `None` is a pause, in which the caller may turn elsewhere.
    """
    times, needs, betters = way.times, way.needs, way.betters
    unit, count, steps = cycle // MOST_BITS + 1, len(order), 0
    skip, reach = _outlook(way, order, cycle, unit)
    least_idle, most_idle = 0, min(most_idle, cycle)
    while least_idle <= most_idle:
        # Idle time is allowed in widening bands, so that the fullest loads come first.
        band_end = min(most_idle, 2 * least_idle + min(cycle // 500, most_idle // 64))
        high = cycle - least_idle
        stack = [(0, 0, cycle - band_end, left, 0)]
        least_idle = band_end + 1
        while stack:
            at, load, low, rest, passed = stack.pop()
            while low <= high and load <= high:
                steps += 1
                lacking = (low - load) // unit if low > load else 0
                if not reach[at] >> lacking & (2 << (high - load) // unit - lacking) - 1:
                    break
                if at == count:
                    if load >= low and not rest & due:
                        yield cycle - load, rest
                    break
                element = order[at]
                time, bit = times[element], 1 << element
                waits = needs[element] & rest
                if waits or load + time > cycle:
                    if due & bit:
                        break
                    at, passed = skip[at], passed if waits else passed | bit
                    continue
                if not due & bit:
                    stack.append((skip[at], load, low if low > cycle - time else cycle - time + 1, rest, passed | bit))
                if rivals := betters[element] & passed:
                    low = max(low, cycle + time + 1 - min([times[rival] for rival in members(rivals)]))
                at, load, rest = at + 1, load + time, rest ^ bit
            if steps > PAUSE_AFTER:
                steps = 0
                yield None
