"""Evening out a balance, without lengthening its longest station."""

import numpy as np

from assembly.methods.precedence import Stations, Work
from common.methods.arrays import Floats

MOST_PASSES = 30
#: A pass may try every pair of elements, so a very long line gets fewer passes.
MOST_PAIRS = 3_000_000


def spread_over(work: Work, stations: Stations, count: int) -> Stations:
    """Give work to `count` operators, where fewer would do, by halving the longest stations that no pin holds."""
    stations = work.in_working_order(stations)
    held = max(work.pins.values(), default=-1)
    while len(stations) < count:
        loads = work.loads(stations)
        divisible = [at for at, station in enumerate(stations) if len(station) > 1 and at > held]
        if not divisible:
            return stations + [[] for _ in range(count - len(stations))]
        at = max(divisible, key=loads.__getitem__)
        halves = ([stations[at][:cut], stations[at][cut:]] for cut in range(1, len(stations[at])))
        evenest = min(halves, key=lambda pair: max(work.loads(pair)))
        stations[at : at + 1] = evenest
    return stations


def even_out(work: Work, stations: Stations, products: Floats) -> Stations:
    """Move and swap elements while that lowers the sum, over the stations, of the mean squared time on a unit.

    `products[i, j]` is the mean, over the units built, of element i's time × element j's. With one model the sum
    is that of the squared loads. With several it also counts how much a station's time varies from unit to unit.
    """
    times, way, last = work.times, work.forward, len(stations) - 1
    stations = [list(station) for station in stations]
    place = {element: at for at, station in enumerate(stations) for element in station}
    loads = work.loads(stations)
    cycle, noise = max(loads), 1e-9 * float(products.max())
    shared = np.array([products[station].sum(axis=0) for station in stations])

    def window(element: int) -> range:
        if element in work.pins:
            return range(0)
        first = max((place[earlier] for earlier in way.before[element]), default=0)
        return range(first, min((place[later] for later in way.after[element]), default=last) + 1)

    def cost(element: int, to: int) -> float:
        return shared[to, element] - shared[place[element], element] + products[element, element]

    def move(element: int, to: int) -> None:
        for station, sign in (place[element], -1), (to, 1):
            loads[station] += sign * times[element]
            shared[station] += sign * products[element]
        stations[place[element]].remove(element)
        stations[to].append(element)
        place[element] = to

    def improve(element: int) -> bool:
        here, linked = place[element], way.followers[element] | work.backward.followers[element]
        offers = []
        for to in window(element):
            if to == here:
                continue
            if loads[to] + times[element] <= cycle:
                offers.append((cost(element, to), to, -1))
            for other in stations[to]:
                gain = times[element] - times[other]
                if loads[to] + gain <= cycle >= loads[here] - gain and not linked >> other & 1:
                    change = cost(element, to) + cost(other, here) - 2 * products[element, other]
                    if change < -noise and here in window(other):
                        offers.append((change, to, other))
        change, to, other = min(offers, default=(0, here, -1))
        if change >= -noise:
            return False
        move(element, to)
        if other >= 0:
            move(other, here)
        return True

    for _ in range(min(MOST_PASSES, MOST_PAIRS // len(times) ** 2 + 1)):
        if not sum(improve(element) for element in way.longest_first):
            break
    return work.in_working_order(stations)
