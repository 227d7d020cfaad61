"""Checks and optima worked out apart from the solver, by the plainest means."""

from fractions import Fraction
from itertools import product


def assert_feasible(times, before, stations, cycle, pins=()):
    """`times` and `before` are keyed by element; pinned stations count from 0."""
    order = [element for station in stations for element in station]
    assert sorted(order) == sorted(times)
    place = {element: at for at, station in enumerate(stations) for element in station}
    for element in order:
        assert all(place[earlier] <= place[element] for earlier in before[element]), element
    assert max(sum(times[element] for element in station) for station in stations) <= cycle
    assert all(place[element] == station for element, station in dict(pins).items())


def assert_work_feasible(work, stations, cycle):
    assert_feasible(dict(enumerate(work.times)), dict(enumerate(work.before)), stations, cycle, work.pins)


def assert_line_feasible(line, stations, cycle, shares=None):
    """For a stored line. `shares` gives, by element, the share of units that need it."""
    elements = list(line.elements.all())
    times = {e.code: Fraction(e.time) * Fraction((shares or {}).get(e.code, 1)) for e in elements}
    before = {e.code: e.predecessors.split() for e in elements}
    pins = {e.code: e.station - 1 for e in elements if e.station}
    assert_feasible(times, before, stations, Fraction(str(cycle)), pins)
    order = [code for station in stations for code in station]
    assert all(order.index(earlier) < order.index(code) for code in order for earlier in before[code])


def fewest_stations(work, cycle):
    """Add elements in every allowed order, keeping for each set the earliest (station, load). None if none will do."""
    reached = {frozenset(): (0, 0)}
    for _ in work.times:
        further = {}
        for (done, (station, load)), (element, time) in product(reached.items(), enumerate(work.times)):
            if element in done or time > cycle or not done.issuperset(work.before[element]):
                continue
            end = (station, load + time) if load + time <= cycle else (station + 1, time)
            pin = work.pins.get(element, end[0])
            if pin >= end[0]:
                end = end if pin == end[0] else (pin, time)
                further[done | {element}] = min(further.get(done | {element}, end), end)
        reached = further
    return next((station + 1 for station, _ in reached.values()), None)
