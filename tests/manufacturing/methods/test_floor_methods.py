from dataclasses import astuple
from itertools import pairwise, permutations
from math import comb

import numpy as np
import pytest

from manufacturing.methods import remanufacturing as reman
from manufacturing.methods.dispatching import RULES, Calendar, Job, Operation, dispatch, finishes, measure
from manufacturing.methods.kanban import kanban_cards

ALWAYS = Calendar(np.ones(0, bool))
WEEKDAYS = Calendar(np.arange(700) % 7 < 5)


def floats(*values):
    return np.array(values, float)


def one_centre(rows, rule):
    """Rows of days since arrival, days of work, and days until due."""
    jobs = [Job([Operation(0, days)], due, age, -age) for age, days, due in rows]
    slots = dispatch(jobs, {0: rule}, {0: ALWAYS})
    return "".join("ABCDEFG"[slot.job] for slot in slots), measure(jobs, finishes(slots))


@pytest.mark.parametrize(
    ("rule", "sequence", "flow", "late"),
    [("first_come", "ABDCE", 60.2, 3.4), ("shortest", "DECBA", 47.8, 14.6), ("due_date", "BADCE", 58.4, 3.0)],
)
def test_the_five_consulting_jobs(rule, sequence, flow, late):
    """Krajewski's example 10.3 and its solved problem."""
    found, measures = one_centre([(15, 25, 29), (12, 16, 27), (5, 14, 68), (10, 10, 48), (0, 12, 80)], rule)
    assert (found, measures.mean_flow, measures.mean_late) == (sequence, pytest.approx(flow), pytest.approx(late))


def test_the_critical_ratio_is_taken_afresh_at_each_choice():
    # Today: 11/10, 30/10 and 13/2. On day 10: 20/10 for B, but 3/2 for C.
    assert one_centre([(0, 10, 11), (0, 10, 30), (0, 2, 13)], "critical_ratio")[0] == "ACB"


@pytest.mark.parametrize("seed", range(5))
def test_shortest_time_has_the_least_flow_and_due_date_the_least_worst_lateness(seed):
    rows = np.random.default_rng(seed).integers([0, 1, 1], [9, 20, 50], (6, 3))
    every = [(np.cumsum(order[:, 1]), order) for order in map(np.array, permutations(rows))]
    least_flow = min((finish + order[:, 0]).mean() for finish, order in every)
    least_worst = min(max((finish - order[:, 2]).max(), 0) for finish, order in every)
    assert one_centre(rows.tolist(), "shortest")[1].mean_flow == pytest.approx(least_flow)
    assert one_centre(rows.tolist(), "due_date")[1].most_late == pytest.approx(least_worst)


def test_work_stops_for_the_weekend_and_a_running_job_keeps_its_place():
    jobs = [Job([Operation(0, 1.5)], due=1), Job([Operation(0, 5), Operation(1, 0)], due=9, running=True)]
    slots = dispatch(jobs, {0: "due_date", 1: "due_date"}, {0: WEEKDAYS, 1: WEEKDAYS})
    assert [astuple(slot) for slot in slots] == [(1, 0, 0, 0, 5), (0, 0, 0, 7, 8.5), (1, 1, 1, 7, 7)]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(5))
def test_a_random_shop_is_feasible_and_never_idles_while_work_waits(rule, seed):
    random, calendars = np.random.default_rng(seed), {0: WEEKDAYS, 1: WEEKDAYS, 2: ALWAYS}
    jobs = [
        Job([Operation(int(c), random.integers(9) / 4) for c in random.integers(3, size=n)], random.integers(-3, 30))
        for n in random.integers(1, 5, 25)
    ]

    def open_time(centre, start, finish):
        return sum(0.25 for time in np.arange(start, finish, 0.25) if centre == 2 or time % 7 < 5)

    slots = dispatch(jobs, dict.fromkeys(calendars, rule), calendars)

    done = {(slot.job, slot.operation): slot for slot in slots}
    assert len(slots) == len(done) == sum(len(job.operations) for job in jobs)
    for centre in calendars:
        here = [slot for slot in slots if slot.centre == centre]
        assert all(first.finish <= second.start for first, second in pairwise(here))
        for slot in here:
            ready = done[slot.job, slot.operation - 1].finish if slot.operation else 0
            busy = sum(open_time(centre, max(other.start, ready), min(other.finish, slot.start)) for other in here)
            assert ready <= slot.start and busy == open_time(centre, ready, slot.start)
            assert open_time(centre, slot.start, slot.finish) == jobs[slot.job].operations[slot.operation].days


def test_cards_round_up_exactly_and_are_at_least_two():
    # 100 x 3 x 1.1 / 30 is 11 exactly, though not in floating point; 40 x 2 x 1.2 / 25 is 3.84.
    cards = kanban_cards(floats(100, 40, 0), floats(3, 2, 5), floats(0.1, 0.2, 0.1), floats(30, 25, 10))
    assert cards.tolist() == [11, 4, 2]


@pytest.mark.parametrize(
    ("on_hand", "cores", "lot"), [(62, 44, 0), (41, 53, 0), (23, 62, 50), (30, 50, 50), (0, 49, 0)]
)
def test_when_a_lot_is_rebuilt(on_hand, cores, lot):
    """Thomopoulos's example 14.1, then its two boundaries."""
    assert reman.rebuild_schedule(on_hand, cores, floats(20), 50, 0.5).tolist() == [lot]


def test_the_schedule_ends_with_the_cores():
    # Stock before each month: 23, 53, 33, 13, 43, 23. The last would need a lot, but 10 cores are left.
    assert reman.rebuild_schedule(23, 110, np.full(6, 20.0), 50, 0.5).tolist() == [50, 0, 0, 50, 0, 0]
    assert not reman.rebuild_schedule(0, 110, np.zeros(6), 50, 0.5).any()


def test_buys_and_the_chance_of_a_fallout():
    """Thomopoulos's example 14.2. He counts an exact match as a shortage, and safety stock as if it were bought."""
    needed, usable, on_hand = np.full(3, 10.0), np.full(3, 0.5), np.full(3, 6.0)
    buys = reman.buy_quantity(needed, usable, on_hand, floats(0, 1, 2))
    assert buys.tolist() == [0, 0, 1]
    assert reman.fallout_chance(needed, usable, on_hand + buys).round(3).tolist() == [0.172, 0.172, 0.055]


@pytest.mark.parametrize("usable", [0, 0.3, 0.5, 1])
def test_the_fallout_is_the_binomial_sum(usable):
    have = np.arange(12.0)
    expected = [sum(comb(10, x) * usable**x * (1 - usable) ** (10 - x) for x in range(11) if x + n < 10) for n in have]
    assert reman.fallout_chance(np.full(12, 10.0), np.full(12, usable, float), have) == pytest.approx(expected)
    assert reman.any_fallout(floats(0.5, 0.2)) == pytest.approx(0.6)
