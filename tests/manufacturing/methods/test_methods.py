from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from manufacturing.methods import aggregate
from manufacturing.methods.capacity import level_load, weekly_load
from manufacturing.methods.lot_sizing import Lots, least_unit_cost, size_lots, split_lots, wagner_whitin
from manufacturing.methods.mps import cumulative_atp, discrete_atp
from manufacturing.methods.mrp import FIRM, Orders, net, run_mrp
from tests.manufacturing.reference import as_plant, plain_mrp


def floats(*values):
    return np.array(values, float)


@pytest.mark.parametrize("seed", range(40))
def test_mrp_equals_a_plain_loop_on_random_bills(seed):
    random, size = np.random.default_rng(seed), 25
    needs = [
        {int(random.integers(90)): float(random.integers(1, 60)) for _ in range(random.integers(5))}
        for _ in range(size)
    ]
    bills = [
        [(int(p), random.choice([0.5, 1, 2])) for p in set(random.integers(item + 1, size, 2))] for item in range(15)
    ] + [[]] * 10
    columns = [
        random.choice(values, size).tolist() for values in ([0, 40, 300], range(12), [0, 0, 15], [0, 0, 50], [0, 1, 12])
    ]
    model = needs, *columns[:2], bills, *columns[2:]

    orders, _ = run_mrp(as_plant(*model, days=90))

    found = sorted(zip(orders.row, orders.due, orders.start, orders.quantity, strict=True))
    assert np.array(found) == pytest.approx(np.array(plain_mrp(*model)), abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_leaving_out_idle_days_changes_no_lot_rule_or_firm_week(seed):
    random, rules = np.random.default_rng(seed), ["lot_for_lot", "fixed_quantity", "periodic", "order_up_to", "eoq"]
    rules += ["least_unit_cost", "wagner_whitin"]
    rows, none = np.arange(len(rules)), [0] * len(rules)
    needs = [{int(day): float(random.integers(1, 60)) for day in random.integers(0, 200, 6)} for _ in rows]
    plant = as_plant(needs, none, none, [[(1, 1)]] + [[]] * 6, none, none, none, days=200)
    week = 7 * random.integers(-1, 30, len(rows))
    plant = replace(
        plant,
        lots=Lots(np.array(rules), floats(0, 45, 3, 80, 0, 0, 0), *(np.full(7, n) for n in (30.0, 0.05, 4, 10, 2, 70))),
        fixed=Orders(rows, week + 2, week + 2, np.full(len(rows), 20.0), np.full(len(rows), FIRM)),
        firm_weeks=np.column_stack([rows, week, week + 7]),
    )

    orders, dependent = run_mrp(plant)

    every_day, planned = net(plant, rows, plant.independent + dependent, np.arange(200)), orders.where(orders.kind == 0)
    found, expected = (sorted(zip(o.row, o.due, o.quantity, strict=True)) for o in (planned, every_day))
    assert np.array(found) == pytest.approx(np.array(expected))


def test_a_lot_above_the_maximum_is_cut_and_no_piece_is_below_the_minimum():
    lot, quantity = split_lots(floats(250, 100, 110, 900), floats(0, 0, 20, 0), floats(100, 100, 100, 0))
    assert (lot.tolist(), quantity.tolist()) == ([0, 0, 0, 1, 2, 2, 3], [100, 100, 50, 100, 90, 20, 900])
    assert split_lots(floats(1e9), floats(0), floats(1))[1].tolist() == [1] * 49 + [1e9 - 49]


def weekly_lots(rule, gross, stock=0, size=0, order_cost=0, holding=0, safety=0, multiple=0):
    daily = np.zeros((1, 7 * len(gross)))
    daily[0, ::7] = gross
    lots = Lots(np.array([rule]), *map(floats, (size, order_cost, holding, safety, 0, multiple, 0)))
    need = np.maximum(daily.cumsum(axis=1) + safety - stock, 0)
    return np.diff(size_lots(need, lots, np.arange(daily.size), daily.size)[0], prepend=0)[::7].tolist()


@pytest.mark.parametrize(
    ("rule", "size", "expected"),
    [
        ("fixed_quantity", 230, [230, 0, 0, 230]),
        ("periodic", 3, [153, 0, 0, 120]),
        ("lot_for_lot", 0, [3, 0, 150, 120]),
    ],
)
def test_lot_rules_on_the_seat_assembly(rule, size, expected):
    assert weekly_lots(rule, [150, 0, 0, 120, 0, 150, 120, 0], 37 + 230, size) == [0, 0, 0, *expected, 0]


def test_order_up_to_rounds_up():
    assert weekly_lots("order_up_to", [120, 100, 100, 100, 100, 130], 255, 200, safety=30, multiple=50) == [
        0,
        0,
        300,
        0,
        0,
        300,
    ]


def test_economic_lots():
    # 10 a day, at 20 an order and 0.01 a unit a day: the square root of 2 x 10 x 20 / 0.01 is 200.
    assert weekly_lots("eoq", [70] * 6, order_cost=20, holding=0.01) == [200, 0, 200, 0, 0, 200]


def test_wagner_whitin_sets_up_only_where_there_is_an_order():
    assert weekly_lots("wagner_whitin", [0, 0, 0, 0, 0, 7], order_cost=110, holding=1) == [0, 0, 0, 0, 0, 7]


def test_least_unit_cost():
    assert least_unit_cost(np.array([0, 1, 2, 3, 5]), floats(10, 30, 60, 20, 40), 60, 3)[0] == 40


@pytest.mark.parametrize("seed", range(10))
def test_wagner_whitin_matches_trying_every_plan(seed):
    random = np.random.default_rng(seed)
    days, needs = np.sort(random.choice(60, 7, replace=False)), random.integers(1, 90, 7).astype(float)

    def cost(ordered):
        return 100 * sum(ordered) + 0.2 * needs @ (days - np.maximum.accumulate(days * np.array(ordered)))

    best = min(cost([True, *rest]) for rest in product([True, False], repeat=6))
    assert cost(wagner_whitin(days, needs, 100, 0.2) > 0) == pytest.approx(best)


def test_available_to_promise():
    atp = discrete_atp(55, floats(0, 150, 0, 0, 0, 0, 150, 0), floats(38, 27, 24, 8, 0, 0, 0, 0))
    assert atp[[0, 1, 6]].tolist() == [17, 91, 150]
    lots, booked = floats(0, 0, 250, 0, 200, 0), floats(85, 70, 55, 35, 28, 10)
    assert discrete_atp(255, lots, booked)[::2].tolist() == [100, 160, 162]
    assert cumulative_atp(255, lots, booked)[::2].tolist() == [100, 260, 422]


def test_a_load_is_levelled_without_losing_work():
    units = np.array([[0, 250, 0, 200, 0, 0], [100] * 6, [300, 400, 200, 0, 500, 400], [200] * 6], float)
    hours = np.zeros(4), floats(0.4, 0.5, 0.8, 0.3)
    assert weekly_load(units, *hours) == pytest.approx([350, 530, 270, 190, 510, 430])
    level = level_load(units, *hours, np.full(6, 400.0), np.ones(4))
    assert weekly_load(level, *hours).max() <= 400 + 1e-9
    assert level.sum(axis=1) == pytest.approx(units.sum(axis=1))


def test_make_to_stock_and_make_to_order_plans():
    stock, backlog = floats(200, 180, 180, 190, 200, 200, 190), floats(6000, 6200, 6200, 6400, 6400, 6600, 6600)
    to_stock = aggregate.production_plan(floats(100, 100, 120, 120, 120, 110), stock, np.zeros(7))
    to_order = aggregate.production_plan(floats(4000, 4200, 4400, 4400, 4600, 4600), np.zeros(7), backlog)
    assert to_stock.tolist() == [80, 100, 130, 130, 120, 100]
    assert to_order.tolist() == [3800, 4200, 4200, 4400, 4400, 4600]


def test_a_mixed_production_plan():
    stock, backlog = floats(16, 17, 17, 16, 16, 15, 15), floats(3, 3.5, 4, 4, 3.5, 3, 3)
    assert aggregate.production_plan(floats(10, 11, 11, 10, 10, 9), stock, backlog).tolist() == [
        10.5,
        10.5,
        10,
        10.5,
        9.5,
        9,
    ]


def test_costing_with_mean_stock():
    rates, need, none = (
        aggregate.Rates(30, 1, 100, 0, 0, 150, 0, 200, 0, 20, 80, True),
        floats(20, 24, 60, 80, 40, 20),
        np.zeros(6),
    )
    first = aggregate.cost_plan(
        need, rates, none + 30, none + 30, floats(0, 0, 6, 6, 6, 0), floats(0, 0, 20, 20, 0, 0), 10
    )
    assert (first.total, aggregate.cost_plan(need, rates, none + 43, none + 43, none, none, 10).total) == (
        30_840,
        28_720,
    )


def test_chase_level_and_least_cost_staffing():
    need, rates = floats(35, 30, 50, 20), aggregate.Rates(40, 1, 6000, 8000, 2000, 9000, 1 / 6, 0, 0, 1e6, 1e6)
    assert [
        plan(need, rates).total for plan in (aggregate.chase, aggregate.level, aggregate.least_cost)
    ] == pytest.approx([1_050_000, 1_119_000, 981_000])
    assert aggregate.least_cost(need, replace(rates, holding=100)).stock.any()
