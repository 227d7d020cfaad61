"""The quick answer: ranked positional weights."""

from assembly.methods.precedence import Stations, Work, members


def ranked_positional_weights(work: Work, cycle: int) -> Stations | None:
    """Fill each station with the heaviest elements that are free and fit. `None` if that misses a pin.

    An element's weight is its time plus that of all its followers. Those that a pin waits for go first.
    """
    way, times, pins = work.forward, work.times, work.pins
    deadline = [
        min((pins[later] for later in members((followers | 1 << element) & way.pinned)), default=float("inf"))
        for element, followers in enumerate(way.followers)
    ]
    waiting = sorted(range(len(times)), key=lambda element: (deadline[element], -way.positional_weights[element]))
    left = (1 << len(times)) - 1
    stations: Stations = [[]]
    room = cycle
    while waiting:
        here = len(stations) - 1
        free = (e for e in waiting if times[e] <= room and not way.needs[e] & left and pins.get(e, here) == here)
        element = next(free, None)
        if element is not None:
            waiting.remove(element)
            stations[-1].append(element)
            left, room = left ^ 1 << element, room - times[element]
        elif deadline[waiting[0]] <= here or max(times) > cycle:
            return None
        else:
            stations.append([])
            room = cycle
    return stations
