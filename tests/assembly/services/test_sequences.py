import random
from collections import Counter
from datetime import date
from itertools import combinations

import numpy as np
import pytest

from assembly.methods.sequencing import furthest_behind, sequence_jobs, sequence_models, spacing, unevenness
from assembly.planning.solving import Goal
from assembly.planning.spread import spread_of
from assembly.services.balances import balance_now, balance_use
from assembly.services.sequences import jobs_sequence, models_sequence, sequence_withdraw
from common.methods.errors import Refused

DAY = date(2026, 3, 2)


def test_example_9_2_begins_a_b_c_a_a(mixed):
    sequence = models_sequence(user=None, line=mixed, day=DAY, units={"A": 50, "b": 29, "C": 21})

    order = [unit["model"] for unit in sequence.units]
    assert order[:5] == list("ABCAA")
    assert Counter(order) == {"A": 50, "B": 29, "C": 21}
    spread = spread_of(sequence)
    assert max(trait.spacing.most_drift for trait in spread.traits) < 1
    assert spread.listed_unevenness == pytest.approx(unevenness(np.repeat(np.eye(3), [50, 29, 21], axis=0)))


def test_a_model_with_no_units_is_left_out_and_ties_go_to_the_first():
    assert sequence_models([2, 0, 2]) == [0, 2, 0, 2]


def test_the_measures_of_a_short_sequence_worked_by_hand():
    # The drift after each unit is 0.5, 1, 0.5 and 0.
    trait = np.array([1.0, 1, 0, 0])
    assert unevenness(np.c_[trait, np.ones(4)]) == pytest.approx((1.5 / 4) ** 0.5)
    assert vars(spacing(trait)) == {"units": 2, "ideal_gap": 2, "least_gap": 1, "most_gap": 1, "most_drift": 1}
    assert furthest_behind(np.array([[7.0, 7], [7, 3], [3, 7], [3, 3]]), 5).tolist() == [4, 2]


def test_no_swap_improves_a_job_sequence():
    traits = (np.random.default_rng(3).random((16, 5)) < 0.35).astype(float)
    order = sequence_jobs(traits)
    assert sorted(order) == list(range(16))
    for a, b in combinations(range(16), 2):
        swapped = list(order)
        swapped[a], swapped[b] = order[b], order[a]
        assert unevenness(traits[swapped]) >= unevenness(traits[order]) - 1e-12


def test_the_tallies_of_table_9_8_are_spread_and_rare_options_are_not_left_to_the_end():
    tallies = [[12], [8], [10], [48, 1, 13], [1], [3], [1], [30, 10, 7], [37]]
    draw, columns = random.Random(0), []
    for counts in tallies:
        chosen = [k for k, count in enumerate(counts) for _ in range(count)] + [-1] * (72 - sum(counts))
        draw.shuffle(chosen)
        columns += [[float(own == k) for own in chosen] for k in range(len(counts))]
    traits = np.array(columns).T

    ordered = traits[sequence_jobs(traits)]

    assert unevenness(ordered) < min(unevenness(traits[draw.sample(range(72), 72)]) for _ in range(200)) * 0.6
    for column in ordered.T:
        assert spacing(column).most_drift < 1.5
        assert column.sum() > 1 or 12 < column.argmax() < 60


def test_the_jobs_due_first_are_sequenced_and_leave_the_order_board(to_order):
    balance = balance_now(user=None, line=to_order, goal=Goal(operators=1)).balance
    balance_use(user=None, balance=balance, version=1)

    sequence = jobs_sequence(user=None, line=to_order, day=DAY, count=6)

    assert [job.code for job in to_order.jobs.filter(sequence=None)] == ["late"]
    spread = spread_of(sequence)
    assert [(trait.name, trait.spacing.units) for trait in spread.traits] == [("roof=sun", 2), ("tow=bar", 3)]
    assert spread.traits[0].spacing.least_gap > 1
    # By due date the first three take 131, 131 and 95, against an average unit of 92.
    assert spread.listed_behind == [81]
    assert spread.behind[0] < 81


def test_sequencing_a_day_again_replaces_it_and_withdrawing_frees_its_jobs(to_order):
    jobs_sequence(user=None, line=to_order, day=DAY, count=6)
    again = jobs_sequence(user=None, line=to_order, day=DAY, jobs=["j2", "late"])

    assert sorted(job.code for job in to_order.sequences.get().jobs.all()) == ["J2", "late"]
    with pytest.raises(Refused, match="not on the order board of line T: J2"):
        jobs_sequence(user=None, line=to_order, day=date(2026, 3, 3), jobs=["J1", "J2"])
    sequence_withdraw(user=None, sequence=again)
    assert to_order.jobs.filter(sequence=None).count() == 7


@pytest.mark.parametrize("units, words", [({"D": 1}, "no model D"), ({"A": 0}, "from 1 to"), ({"A": 5001}, "5,000")])
def test_a_bad_schedule_is_refused(mixed, units, words):
    with pytest.raises(Refused, match=words):
        models_sequence(user=None, line=mixed, day=DAY, units=units)
