import json
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.management import CommandError

from assembly.methods.staffing import line_measures, operators_needed
from assembly.models import Balance, Element, Line
from assembly.planning.review import Review
from assembly.planning.solving import Goal, solve
from assembly.selectors.design import Design
from assembly.selectors.parts import parts_of
from assembly.services import balances
from assembly.services.lines import row_delete, row_save
from common.methods.errors import Conflict, Refused
from common.services.runs import run_execute
from tests import make
from tests.assembly.reference import assert_line_feasible, fewest_stations

BOOK = [["1", "2", "3"], ["4", "5", "6", "7"], ["8", "9", "11"], ["10", "12"]]
# Ranked positional weights take the two 4s first and need a third station; 4 + 3 + 3 twice needs two.
TRAP = "line,task,time\nX,a,4\nX,b,4\nX,c,3\nX,d,3\nX,e,3\nX,f,3"


def command(*args):
    return json.loads(make.command("balance", *args))


def review(balance):
    balance = Balance.objects.get(pk=balance.pk)
    return Review(Design.of(balance.line), balance)


def change(line, element, **values):
    line.refresh_from_db()
    return row_save(user=None, row=line.elements.get(code=element), version=line.version, **values)


@pytest.fixture
def book(twelve):
    """Table 9.2's balance, for a cycle of 8.2."""
    balance = balances.balance_now(user=None, line=twelve, goal=Goal(Decimal("8.2"))).balance
    balance.stations = BOOK
    balance.save()
    return balance


def move(balance, element, station):
    version = Balance.objects.get(pk=balance.pk).version
    return balances.balance_move(user=None, balance=balance, version=version, element=element, station=station)


def test_example_9_1_has_a_cycle_of_8_2_with_four_operators(twelve):
    result = command("k", "--stations", 4)

    assert (result["cycle_time"], result["lower_bound"], result["optimal"]) == (8.2, 8.2, True)
    assert len(result["stations"]) == 4
    assert result["efficiency"] == pytest.approx(0.960, abs=5e-4)
    assert_line_feasible(twelve, result["stations"], "8.2")


@pytest.mark.parametrize("cycle, count", [("8.2", 4), ("8.199999", 5), ("31.5", 1)])
def test_decimal_times_are_compared_exactly(twelve, cycle, count):
    result = command("K", "--cycle-time", cycle)

    assert (len(result["stations"]), result["lower_bound"], result["optimal"]) == (count, count, True)
    assert_line_feasible(twelve, result["stations"], cycle)


def test_loads_are_evened_out_under_a_loose_cycle(twelve):
    result = command("K", "--cycle-time", "10.4")

    assert (result["cycle_time"], max(result["loads"])) == (10.4, 8.2)
    assert_line_feasible(twelve, result["stations"], "8.2")


def test_every_operator_gets_work_while_there_are_elements_enough(twelve):
    for operators, used in (9, 9), (20, 12):
        result = command("K", "--stations", operators)
        assert (len(result["stations"]), result["cycle_time"]) == (used, 7.1) and all(result["stations"])
        assert_line_feasible(twelve, result["stations"], "7.1")


def test_a_pin_is_kept_even_at_the_cost_of_a_station(twelve):
    change(twelve, "2", station=3)

    result = command("K", "--cycle-time", "8.2")

    assert len(result["stations"]) == fewest_stations(Design.of(twelve).work, 82) > 4 and result["optimal"]
    assert_line_feasible(twelve, result["stations"], "8.2")


@pytest.mark.parametrize(
    "pins, args, words",
    [
        ({}, ["K", "--cycle-time", "3.5"], "element 2 takes 4, element 12 takes 7.1"),
        ({}, ["K", "--cycle-time", "0"], "must be above 0"),
        ({}, ["K", "--cycle-time", "NaN"], "must be above 0"),
        ({}, ["K", "--stations", "0"], "from 1 to 500"),
        ({}, ["K", "--stations", "4", "--seconds", "nan"], "from 0 to"),
        ({}, ["Q", "--stations", "4"], "no assembly line 'Q'"),
        ({"12": 6}, ["K", "--stations", "4"], "12 to station 6"),
        ({"2": 4, "12": 4}, ["K", "--cycle-time", "9"], "2, 12 are pinned to station 4 and take 11.1"),
        ({"12": 2}, ["K", "--cycle-time", "9"], r"keeps to the pins \(12 at station 2\)"),
    ],
)
def test_what_cannot_be_balanced_is_refused_and_named(twelve, pins, args, words):
    for code, station in pins.items():
        change(twelve, code, station=station)
    with pytest.raises(CommandError, match=words):
        command(*args)
    assert not Balance.objects.exists()


def test_average_times_of_table_9_3(mixed):
    design = Design.of(mixed)

    assert [round(float(time) + 1e-9, 1) for time in design.times] == [2.4, 0.8, 2.5, 1.3, 2.6, 4.0]
    assert (design.kind, design.takt) == ("Mixed model", Fraction(9, 2))
    assert [(p.code, p.quantity, p.model, p.per_shift) for p in parts_of(design, 0) + parts_of(design, 2)] == [
        ("BOLT", 4, "", 400),
        ("LID", 1, "B", 30),
        ("CLIP", 1, "", 70),
    ]
    result = command("Z", "--cycle-time", "4.5")
    assert len(result["stations"]) == 4
    assert_line_feasible(mixed, result["stations"], "4.5", {"2": "0.8", "3": "0.7", "4": "0.5", "5": "0.5"})


def test_options_weigh_by_their_share_and_exclude_each_other(to_order):
    design = Design.of(to_order)

    assert design.times == [40, 8, 4, 15, 25]
    assert design.longest_unit([1, 2, 3]) == 66
    # Every unit with a sunroof has its roof cut; a tow bar is independent of both.
    assert design.time_products()[2].tolist() == [160, 80, 64, 60, 100]
    assert design.share_needing((frozenset(), "roof=sun"), (frozenset(), "roof=rack")) == 0


@pytest.mark.parametrize(
    "work, units, needed, stations, cycle, efficiency, output",
    [("105.4", 100, 23.4, 24, "5", 0.878, 90), ("262", 72, 41.92, 42, "7.1", 0.879, 63.4)],
)
def test_the_staffing_of_examples_9_2_and_9_3(work, units, needed, stations, cycle, efficiency, output):
    work, cycle = Fraction(work), Fraction(cycle)
    measures = line_measures([cycle] + [(work - cycle) / (stations - 1)] * (stations - 1), Fraction(450))

    assert float(operators_needed(work, Fraction(units), Fraction(450))) == pytest.approx(needed, abs=0.03)
    assert float(measures.efficiency) == pytest.approx(efficiency, abs=5e-4)
    assert float(measures.output) == pytest.approx(output, abs=0.05)


def test_the_quick_answer_comes_first_and_the_run_improves_it(db):
    make.load(assembly_tasks=TRAP)
    line = Line.objects.get()

    balance = balances.balance_start(user=None, line=line, cycle_time=Decimal(10))

    quick = review(balance)
    assert (len(quick.stations), quick.bound, quick.optimal, balance.searching) == (3, 2, False, True)
    assert_line_feasible(line, quick.codes, 10)
    with pytest.raises(Conflict, match="still running"):
        move(balance, "a", 2)
    run_execute(balance.run_id)
    best = review(balance)
    assert (len(best.stations), best.optimal) == (2, True)
    assert best.balance.run.outcome == "2 stations, the longest 10 min; proved optimal."
    assert_line_feasible(line, best.codes, 10)


def test_a_stopped_search_keeps_its_answer_and_does_not_call_it_optimal(db):
    make.load(assembly_tasks=TRAP)
    line, steps = Line.objects.get(), []

    found = solve(Design.of(line), Goal(Decimal(10)), 60, lambda _, step: steps.append(step) or True)
    assert (len(found.stations), found.bound) == (3, 2)
    assert steps[0] == "Best so far: 3 stations. Nothing below 2 is possible."
    assert_line_feasible(line, found.stations, 10)

    balance = balances.balance_start(user=None, line=line, cycle_time=Decimal(10))
    balances.balance_stop(user=None, balance=balance)
    assert not review(balance).balance.searching and not review(balance).optimal


def test_a_move_is_checked_against_the_order_and_the_cycle(book):
    moves = review(book).moves(7)

    assert moves[0].refusal == "8 must follow 6, which is at station 2."
    assert (moves[1].load, moves[1].over, moves[1].refusal) == (Fraction("9.1"), True, "")
    assert moves[3].refusal == "8 must come before 11, which is at station 3."
    with pytest.raises(Refused, match="8 must follow 6"):
        move(book, "8", 1)


def test_a_swap_may_pass_over_the_cycle_but_cannot_be_used_halfway(book):
    move(book, "8", 2)
    assert review(book).faults == ["Station 2 takes 9.1, which is 0.9 over the cycle."]
    assert not review(book).optimal
    with pytest.raises(Refused, match="Station 2 takes"):
        balances.balance_use(user=None, balance=book, version=2)

    move(book, "7", 3)

    assert review(book).optimal
    assert_line_feasible(book.line, review(book).codes, "8.2")
    with pytest.raises(Conflict, match="Moved 7 from station 2 to station 3"):
        balances.balance_use(user=None, balance=book, version=2)


def test_moving_in_the_balance_in_use_makes_a_copy(book):
    balances.balance_use(user=None, balance=book, version=1)

    copy = move(book, "12", 5)

    assert review(book).codes == BOOK
    assert (review(copy).codes[3:], review(copy).optimal) == ([["10"], ["12"]], False)
    balances.balance_use(user=None, balance=copy, version=copy.version)
    assert Balance.objects.get(in_use=True) == copy


def test_a_changed_line_voids_the_proof_but_a_new_pin_or_name_does_not(book, twelve):
    change(twelve, "12", station=4, name="Pack")
    assert review(book).optimal

    change(twelve, "9", time=Decimal(1))
    assert (review(book).bound, review(book).optimal, review(book).faults) == (None, False, [])

    row_save(user=None, row=Element(line=twelve), code="13", time=Decimal(1), predecessors="11")
    assert review(book).faults == ["These elements have no station: 13."]
    move(book, "13", 3)
    assert_line_feasible(twelve, review(book).codes, "8.2")


def test_renaming_or_deleting_an_element_keeps_the_order_of_the_rest(book, twelve):
    change(twelve, "4", code="four")
    assert twelve.elements.get(code="10").predecessors == "four"
    assert not review(book).faults

    row_delete(user=None, row=twelve.elements.get(code="four"), version=twelve.version)
    assert twelve.elements.get(code="10").predecessors == "2 3"
    with pytest.raises(Refused, match="loop"):
        change(twelve, "1", predecessors="12")
    assert twelve.elements.get(code="1").predecessors == ""
