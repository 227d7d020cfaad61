"""The finite scheduler, against enumeration hour by hour and against published optima."""

import csv
import os
from dataclasses import replace
from itertools import permutations, product
from random import Random

import pytest

from manufacturing.methods.finite.checking import Booking, faults
from manufacturing.methods.finite.clock import NEVER, Clock
from manufacturing.methods.finite.refit import refit
from manufacturing.methods.finite.search import solve
from manufacturing.methods.finite.shop import MAKESPAN, TARDINESS, Machine, Order, Place, Shop, Step
from manufacturing.methods.finite.timing import aim_of

SEEDS = int(os.environ.get("FILLRATE_SEEDS", 1))


def bookings(timing):
    return [Booking(at, timing.machine[at], timing.start[at], timing.end[at]) for at in timing.sequence]


def random_shop(random, orders, length, objective, *, awkward=False):
    """Three machines with calendars of their own, changeovers on one, and orders that may wait for each other."""

    def clock():
        first, hours = random.randint(0, 3), random.randint(4, 7)
        return Clock([*((10 * day + first, 10 * day + first + hours) for day in range(300)), (3100, NEVER)])

    changes = {("a", "b"): 3, ("", ""): 1}
    machines = [Machine(0, clock(), changes, "a"), Machine(1, clock()), Machine(2, clock(), outside=awkward)]
    steps, ends = [], []
    for order in range(orders):
        for number in range(length):
            takes = {on: random.randint(0, 8) for on in random.sample(range(3), random.randint(1, 2))}
            after = ((len(steps) - 1, random.randint(0, 3)),) if number or (order and random.random() < 0.2) else ()
            step = Step(order, takes, after, random.randint(0, 6) * (not number), random.choice("abc"))
            if awkward and random.random() < 0.15:
                fixed = {"pin": random.randint(0, 90)} if after or random.random() < 0.5 else {"running": True}
                step = replace(step, takes=dict([takes.popitem()]), release=0, **fixed)
            steps.append(step)
        ends.append(Order(len(steps) - 1, random.randint(-3, 12 * length), random.randint(1, 4)))
    return Shop(machines, steps, ends, objective)


def by_enumeration(shop):
    """Every sequence on every choice of machines, with the hours counted one by one."""
    is_open = [[any(a <= hour < b for a, b in one.clock.spans) for hour in range(300)] for one in shop.machines]
    found = []
    for sequence in permutations(range(len(shop.steps))):
        if any(sequence.index(earlier) > sequence.index(at) for at in sequence for earlier, _ in shop.steps[at].after):
            continue
        for machine in product(*(step.takes for step in shop.steps)):
            end, free, family = {}, [0, 0, 0], "a"
            for at in sequence:
                step, on = shop.steps[at], machine[at]
                left = step.takes[on]
                if on == 0:
                    left, family = left + {"ab": 3}.get(family + step.family, family != step.family), step.family
                hour = max([step.release, free[on], *(end[earlier] + lag for earlier, lag in step.after)])
                hour = is_open[on].index(True, hour)
                while left:
                    hour, left = hour + 1, left - is_open[on][hour]
                end[at] = free[on] = hour
            late = sum(order.weight * max(end[order.last] - order.due, 0) for order in shop.orders)
            found.append(max(end.values()) if shop.objective == MAKESPAN else late)
    return min(found)


@pytest.mark.parametrize("objective", [TARDINESS, MAKESPAN])
@pytest.mark.parametrize("seed", range(6 * SEEDS))
def test_a_small_shop_is_solved_and_proved(seed, objective):
    shop = random_shop(Random(seed), 3, 2, objective)
    solved, best = solve(shop, 30), by_enumeration(shop)
    assert (aim_of(shop, solved.timing.end), solved.bound, solved.optimal) == (best, best, True)
    assert faults(shop, bookings(solved.timing)) == []


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_windows_of_a_larger_shop_keep_it_workable_and_no_worse_than_the_rules(seed, monkeypatch):
    monkeypatch.setattr("manufacturing.methods.finite.windows.WIDEST", 40)
    shop = random_shop(Random(seed), 25, 4, [TARDINESS, MAKESPAN][seed % 2], awkward=True)
    by_rules, solved = solve(shop, 0), solve(shop, 0.7)
    assert faults(shop, bookings(by_rules.timing)) == faults(shop, bookings(solved.timing)) == []
    assert solved.timing.cost <= by_rules.timing.cost and solved.bound <= aim_of(shop, solved.timing.end)


@pytest.mark.parametrize("seed", range(30 * SEEDS))
def test_a_refit_is_workable_and_changes_nothing_where_nothing_changed(seed):
    random = Random(seed)
    shop = random_shop(random, 8, 3, TARDINESS, awkward=True)
    timing = solve(shop, 0).timing
    places = {at: Place(timing.machine[at], timing.start[at]) for at in timing.sequence}
    same = refit(shop, places, held=places)
    assert (same.machine, same.start) == (timing.machine, timing.start)
    some = {at: place for at, place in places.items() if random.random() < 0.7}
    other = random_shop(random, 8, 3, TARDINESS, awkward=True)
    for changed, first in product((shop, other), ((), places)):
        assert faults(changed, bookings(refit(changed, some, held=some, first=first))) == []


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        ((1, 0, 6, 12), None),
        ((1, 0, 5, 11), "too soon after"),
        ((1, 0, 6, 11), "open hours"),
        ((1, 0, 9, 14), "is closed"),
        ((1, 1, 6, 9), "cannot do it"),
        ((1, 0, 3, 7), "overlaps"),
        ((0, 0, 6, 12), "just once"),
    ],
)
def test_the_checker_names_each_kind_of_fault(second, fault):
    """The machine closes from 8 to 10. The second step waits 2, and takes 3 after a changeover of 1."""
    machine = Machine(0, Clock([(0, 8), (10, NEVER)]), {("a", "b"): 1})
    shop = Shop([machine, machine], [Step(0, {0: 4}, family="a"), Step(0, {0: 3}, ((0, 2),), family="b")], [])
    found = [one.what for one in faults(shop, [Booking(0, 0, 0, 4), Booking(*second)])]
    assert any(fault in what for what in found) if fault else found == []


@pytest.mark.parametrize(("name", "kind"), [("ft06", ""), ("la05", ""), ("mk01", "flexible_")])
def test_published_optima_are_reached_and_proved(reference_data, name, kind):
    def rows(table):
        lines = (reference_data / "jobshop" / f"{kind}{table}.csv").read_text().splitlines()
        return [row for row in csv.DictReader(lines) if row["instance"] == name]

    takes, steps, last = {}, [], {}
    for row in rows("operations"):
        takes.setdefault((int(row["job"]) - 1, int(row["step"])), {})[int(row["machine"])] = int(row["time"])
    for (job, _), own in sorted(takes.items()):
        steps.append(Step(job, own, ((last[job], 0),) if job in last else ()))
        last[job] = len(steps) - 1
    clock = Clock()
    shop = Shop([Machine(on, clock) for on in range(7)], steps, [Order(at, 0) for at in last.values()], MAKESPAN)
    solved = solve(shop, 60)
    assert (max(solved.timing.end), solved.optimal) == (int(rows("optima")[0]["upper"]), True)
