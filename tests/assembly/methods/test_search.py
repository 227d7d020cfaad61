import random
from itertools import islice

import numpy as np
import pytest

from assembly.methods import search
from assembly.methods.balancing import fewest_stations, pursue, shortest_cycle
from assembly.methods.bounds import programmed_weighing, weighings
from assembly.methods.layout import lay_out
from assembly.methods.precedence import Work
from assembly.methods.smoothing import even_out, spread_over
from benchmarks.balancing import instances
from tests.assembly import reference


def random_work(seed, most=10):
    """Small lines of every shape: ties, zero times, times too fine for the solver's bit sets, and pins."""
    draw = random.Random(seed)
    count, longest, density = draw.randint(1, most), draw.choice([4, 12, 60, 10**7]), draw.choice([0.08, 0.2, 0.45])
    names = draw.sample(range(count), count)
    before = [[] for _ in names]
    for at, name in enumerate(names):
        before[name] = [earlier for earlier in names[:at] if draw.random() < density]
    times = [draw.randint(0 if at else 1, longest) for at in range(count)]
    pinned = draw.sample(range(count), min(count, draw.choice([0, 0, 1, 2])))
    pins = {element: names.index(element) * 5 // count for element in pinned}
    return Work(times, before, pins), draw.randint(max(times), 2 * max(times))


def finish(generator):
    try:
        while True:
            next(generator)
    except StopIteration as stop:
        return stop.value


def test_the_fewest_stations_are_those_of_an_exhaustive_search():
    impossible = 0
    for seed in range(300):
        work, cycle = random_work(seed)
        optimum, standings = reference.fewest_stations(work, cycle), list(fewest_stations(work, cycle))
        assert standings[-1].settled
        if optimum is None:
            impossible += 1
            assert standings[-1].stations is None, seed
            continue
        assert len(standings[-1].stations) == optimum, seed
        for standing in standings:
            assert standing.bound <= optimum, seed
            if standing.stations:
                reference.assert_work_feasible(work, standing.stations, cycle)
    assert impossible


@pytest.mark.parametrize("start", ["front", "back", "narrower"])
def test_each_direction_alone_finds_the_optimum_and_rules_out_one_fewer(start):
    for seed in range(300, 450):
        work, cycle = random_work(seed)
        if (optimum := reference.fewest_stations(work, cycle)) is None:
            continue
        for stations in range(max(optimum - 1, max(work.pins.values(), default=0) + 1), optimum + 1):
            question = search.Question(work, cycle, stations)
            found = finish(search._best_first(question, search.Scales(question, weighings(work.times, cycle)), start))
            assert (found is not None) == (stations == optimum), seed
            if found:
                reference.assert_work_feasible(work, found, cycle)


def test_the_shortest_cycle_fits_and_one_step_shorter_does_not():
    for seed in range(450, 600):
        work, _ = random_work(seed, most=9)
        count = max(seed % 4, *work.pins.values(), 0) + 1
        found = pursue(shortest_cycle(work, count), 60)
        assert found.settled and len(found.stations) <= count
        reference.assert_work_feasible(work, found.stations, found.value)
        assert (reference.fewest_stations(work, found.value - 1) or count + 1) > count, seed


def test_no_station_holds_more_than_a_weighing_allows():
    for seed in range(25):
        work, cycle = random_work(seed)
        subsets = np.array([[mask >> at & 1 for at in range(len(work.times))] for mask in range(2 ** len(work.times))])
        fitting = subsets[subsets @ work.times <= cycle]
        for weighing in [*weighings(work.times, cycle, keep=99), programmed_weighing(work.times, cycle, 50)]:
            assert (fitting @ weighing.weights).max() <= weighing.capacity, seed


def test_the_linear_programme_proves_what_the_total_time_cannot():
    # 300 units of time would fill three stations, but no 45 shares one with two 30s, nor a 30 with two 45s.
    assert programmed_weighing([45] * 4 + [30] * 4, 100, 100).stations == 4


def test_a_search_that_ran_out_of_memory_never_claims_a_proof(monkeypatch):
    # No three of these share a station, so five are too few; without bounds only a whole search shows it.
    # Each has a follower of its own, so that none is another's better.
    question = search.Question(Work([*range(34, 45), *[0] * 11], [[]] * 11 + [[at] for at in range(11)]), 100, 5)

    def efforts():
        return len(list(islice(search._best_first(question, search.Scales(question, []), "front"), 20_000)))

    assert efforts() < 20_000
    monkeypatch.setattr(search, "MOST_REMEMBERED", 3)
    assert efforts() == 20_000


def test_evening_out_keeps_a_balance_feasible_and_never_makes_it_less_even():
    gains = 0
    for seed in range(600, 750):
        work, cycle = random_work(seed, most=25)
        if not (quick := pursue(fewest_stations(work, cycle), 0).stations):
            continue
        spread = spread_over(work, quick, len(quick) + seed % 3)
        even = even_out(work, spread, np.outer(work.times, work.times).astype(float))
        assert len(even) == len(quick) + seed % 3
        reference.assert_work_feasible(work, even, max(work.loads(quick)))
        gain = sum(load**2 for load in work.loads(spread)) - sum(load**2 for load in work.loads(even))
        assert gain >= 0
        gains += gain > 0
    assert gains > 30


def test_evening_out_pairs_work_that_different_models_need():
    # Elements 0 and 1 are for one model and 2 and 3 for another. Each takes 2, on half of the units.
    products = np.kron(np.eye(2), np.full((2, 2), 2.0))
    stations = even_out(Work([1] * 4, [[]] * 4), [[0, 1], [2, 3]], products)
    assert [[element // 2 for element in station] for station in stations] == [[0, 1], [0, 1]]


def test_the_diagram_runs_left_to_right_and_no_boxes_overlap():
    for seed in range(40):
        work, _ = random_work(seed, most=30)
        layout = lay_out(work.forward)
        boxes = layout.places[: len(work.times)]
        assert all(boxes[earlier][0] < boxes[at][0] for at, own in enumerate(work.before) for earlier in own)
        assert all(a[0] != b[0] or abs(a[1] - b[1]) > 0.999 for at, a in enumerate(boxes) for b in boxes[:at])
        assert all(0.499 < row < layout.rows - 0.499 for _, row in boxes)


def test_a_sample_of_scholls_set_reaches_the_published_optima(reference_data):
    sample = [case for case in instances(reference_data / "salbp") if len(case[1].times) < 100][::10]
    assert len(sample) > 15
    for name, work, cycle, optimum in sample:
        found = pursue(fewest_stations(work, cycle), 120)
        reference.assert_work_feasible(work, found.stations, cycle)
        assert (len(found.stations), found.bound) == (optimum, optimum), (name, cycle)
