import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.utils import timezone
from scipy import stats

from forecasting.methods.forecasts import Forecasts
from inventory.methods.settings import DEFAULTS
from inventory.models import Demand, Order, OrderLine, SettingsGroup
from inventory.selectors.catalogue import load_catalogue
from replenishment.methods import order_quantity as lots
from replenishment.methods.constraints import Limits, to_job_sets, within_bin
from replenishment.methods.distributions import Demand as Curve
from replenishment.methods.planning import Conditions, plan_policies
from replenishment.methods.replay import replay
from replenishment.methods.safety_stock import fill_rate, safety_time
from replenishment.models import Policy
from replenishment.planning import exchange
from replenishment.planning.replays import Replayer
from tests import make
from tests.replenishment.conftest import pending, run_plan, short
from tests.studies.planning.test_worked_examples import run as study

DAY = date(2026, 1, 1)


def one(*values):
    return np.array(values, float)


def conditions(size, target):
    values = DEFAULTS | {"service_target": target, "review_days": 30, "order_cost": 0}
    values |= dict.fromkeys(["safety_stock", "order_point", "order_level"])
    settings = {name: np.full(size, v, object if isinstance(v, str) else float) for name, v in values.items()}
    none = np.zeros(size)
    return Conditions(settings, none + 1, none + 61, none, none, none, none == 0, np.tile([1.0, 0, 0, 0], (size, 1)))


def policy(mean, sigma, lead_days, **settings):
    """For a demand that is known, in months of 30.4375 days."""
    edges = np.datetime64(DAY) + np.round(np.arange(19) * 30.4375).astype(int)
    known = Forecasts(
        one(1),
        edges,
        np.full((1, 18), mean, float),
        sigma * np.sqrt(np.arange(1, 19.0))[None],
        np.array(["x"]),
        np.array(["steady"]),
    )
    return plan_policies(
        replace(conditions(1, 0.95), lead_time_days=one(lead_days)).with_settings(**settings), known, DAY
    )


def test_order_quantities():
    assert lots.monthly_bucket(one(60), one(20), one(12)) == 15
    assert lots.yearly_cost(one(15), one(60), one(20), one(12)) == 170
    assert lots.best_tier(120, 20, 0.24, one([1, 10, 0], [25, 9.9, 0], [50, 9.75, 0])) == 50
    assert lots.best_tier(60, 10, 0.24, one([1, 20, 40], [50, 20, 0])) == 50
    assert lots.production_lot(one(100), one(75), one(100)) == 200


def test_bins_and_job_sets():
    assert within_bin(*map(Decimal, (9, 3, 10)), Limits()) == 7
    assert [to_job_sets(*map(Decimal, case)) for case in [(7, 2, 4), (1, 12, 10)]] == [6, 0]


def test_poisson_fill_is_the_exact_one():
    lead, cover = (Curve(np.array([2]), one(mean), one(mean)) for mean in (4, 4.0001))
    assert fill_rate(one(4), one(1), lead, cover) == pytest.approx(0.629, abs=0.001)


def test_the_truncated_normal_has_its_tabled_tail():
    assert Curve(np.array([1]), one(4), one(8)).chance_above(one(4 + 5.345)) == pytest.approx(0.05, abs=0.001)


def test_safety_time():
    assert safety_time(one(0.4, 1), one(0.4, 0.4)) * 10 == pytest.approx([3.876, 0], abs=0.001)


@pytest.mark.parametrize("lot", [0, 25])
@pytest.mark.parametrize(
    ("name", "curve"),
    [("normal", stats.norm(100, 20)), ("poisson", stats.poisson(30)), ("negative_binomial", stats.nbinom(2, 0.1))],
)
def test_simulation_delivers_the_fill_rate(name, curve, lot):
    found = policy(curve.mean(), curve.std(), 61, distribution=name, quantity_method="fixed", quantity_parameter=lot)
    demand = np.round(curve.rvs((300, 300), random_state=1)).astype(float)
    point, level = (np.full(demand.shape, value) for value in (found.order_point, found.order_level))
    record = replay(demand, point, level, np.full(300, 2), *np.zeros((2, 300)), lost_sales=False)
    delivered = record.filled[:, 5:].sum() / record.demand[:, 5:].sum()
    # A large lot can deliver more than the target by itself, since safety stock is never below zero.
    assert 0.945 < delivered < (0.98 if found.safety_stock >= 1 else 1)


@pytest.mark.parametrize(
    ("settings", "chance"),
    [
        ({"service_method": "cycle_service"}, 0.95),
        ({"service_method": "lagrange", "service_parameter": 0.4}, 1 - 0.4 / 4),
        ({"service_method": "stockout_cost", "service_parameter": 3}, 1 - 0.24 / 4 / 3),
    ],
)
def test_cycle_service_methods(settings, chance):
    found = policy(1000, 100, 92, quantity_method="months_in_buy", quantity_parameter=3, **settings)
    assert found.safety_stock == pytest.approx(stats.norm.ppf(chance) * 200, rel=0.01)


@pytest.mark.parametrize(
    ("control", "expected"),
    [("non_stock", (-1, 0)), ("base_stock", (69, 70)), ("stock_to_demand", (69, 70)), ("two_bin", (70, 140))],
)
def test_controls(control, expected):
    found = policy(
        10,
        1,
        153,
        control=control,
        service_method="months_of_supply",
        service_parameter=1,
        quantity_method="fixed",
        quantity_parameter=20,
    )
    assert (found.order_point[0], found.order_level[0]) == expected


@pytest.mark.django_db
def test_no_cost_no_lead_time_no_error_and_a_full_target_stay_finite():
    make.history(make.item_location(service_target=1), [10] * 24, DAY)
    run_plan(as_of=DAY)
    assert 0 < pending()[0].quantity < 40


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("settings", "quantity"), [({"control": "fixed_quantity"}, 20), ({"bin_maximum": 6}, 19), ({"job_quantity": 4}, 25)]
)
def test_settings_shape_the_order(settings, quantity):
    short()
    make.item_location(on_hand=-13, **settings)
    run_plan()
    assert pending()[0].quantity == quantity


@pytest.mark.django_db
@pytest.mark.parametrize("rule", ["variance", "safety_time"])
def test_a_late_vendor_raises_safety_stock(rule):
    vendor, where = make.terms(unit_cost=5, lead_time_days=30).vendor, make.item_location(order_cost=0, lateness=rule)
    make.history(where, [90, 110] * 12, DAY)
    run_plan(as_of=DAY)
    before, order = Policy.objects.get().safety_stock, Order.objects.create(number="1", kind="purchase", vendor=vendor)
    for line, late in enumerate([0, 0, 10, 20, 30]):
        due = DAY - timedelta(90)
        OrderLine.objects.create(
            order=order,
            line=line,
            item_location=where,
            quantity=1,
            status="received",
            due_on=due,
            received_on=due + timedelta(late),
        )
    run_plan(as_of=DAY)
    assert Policy.objects.get().safety_stock > before + 30


@pytest.fixture
def company(db):
    random = np.random.default_rng(3)
    for number, (mean, cost) in enumerate([(200, 50), (40, 30), (2, 5), (1, 5)]):
        make.terms(f"I{number}", unit_cost=cost, lead_time_days=61)
        make.item(f"I{number}", unit_cost=cost)
        make.history(
            make.item_location(f"I{number}", on_hand=1000 * (number == 3), order_cost=0),
            random.poisson(mean, 48).tolist(),
            timezone.localdate(),
        )
    run_plan()


def replayed(today):
    replayer = Replayer(load_catalogue(), today, 24)
    return replayer.run(*replayer.decisions([{}])[0])


def test_later_demand_changes_no_earlier_decision(company):
    today = timezone.localdate()
    before = replayed(today)
    Demand.objects.filter(
        date__gte=Demand.objects.order_by("-date").values_list("date", flat=True).distinct()[5]
    ).update(quantity=900)
    after = replayed(today)
    assert (after.stock[:, :18] == before.stock[:, :18]).all() and (after.stock != before.stock).any()


def test_the_replay_command_and_page(company, web, django_capture_on_commit_callbacks):
    printed = json.loads(make.command("replay", "--months", 24))
    assert printed["target"] == 0.95 and 0.93 < printed["fill_rate"] < 1 and printed["months_of_stock"] < 0.5
    with django_capture_on_commit_callbacks(execute=True):
        web("buyer").post("/replay/run/", {"months": 24, "service_target": 0.99})
    assert f"{printed['fill_rate']:.1%}" in web("viewer").get("/replay/").text


def test_a_large_groups_curve_is_estimated_from_a_sample(db, monkeypatch):
    random = np.random.default_rng(4)
    for number, rate in enumerate(random.lognormal(3, 1.2, 120)):
        make.terms(f"I{number}", unit_cost=3, lead_time_days=30)
        sold = random.poisson(rate * random.gamma(5, 0.2, 12)).tolist()
        make.history(make.item_location(f"I{number}", order_cost=1), sold, date(2026, 1, 1))
    make.command("plan", "--as-of", "2026-01-01", "--only", "forecast", "--only", "policy")
    whole = exchange.exchange_curve(date(2026, 1, 1), "")
    monkeypatch.setattr(exchange, "MOST_ROWS", 40)
    sampled = exchange.exchange_curve(date(2026, 1, 1), "")
    assert whole["sampled_items"] is None and sampled["sampled_items"] <= 40
    assert sampled["now"] == pytest.approx(whole["now"], rel=0.1)


@pytest.mark.parametrize("budget", [500, 620.5, 950, 963.5, 997, 5000])
def test_a_budget_buys_the_highest_target_that_it_affords(budget):
    def stock_at(target):
        """It rises in steps, as whole units do."""
        return int(round(1000 * target, 6))

    top = max(target / 10_000 for target in range(5000, 10_000) if stock_at(target / 10_000) <= budget)
    assert top - 0.0003 <= exchange._highest_within(budget, stock_at) <= top


def test_a_budget_on_the_exchange_curve_is_kept_once_applied(company, api):
    chosen = api("viewer").get("/api/v1/analysis/exchange/?budget=2000").json()["chosen"]
    assert api("manager").post("/api/v1/analysis/apply/", {"service_target": chosen["target"]}).json() == {
        "item_locations": 4
    }
    run_plan()
    assert 1800 < sum(p.safety_stock * p.item_location.item.unit_cost for p in Policy.objects.all()) <= 2000


def test_classes_carry_settings_and_the_overview_opens_to_items(company, api):
    SettingsGroup.objects.create(scope="class", key="A", service_target=Decimal("0.99"))
    run_plan()
    assert list(Policy.objects.order_by("pk").values_list("item_location__abc_class", "service_target")[:3]) == [
        ("A", 0.99),
        ("B", 0.95),
        ("C", 0.95),
    ]
    found = api("viewer").get("/api/v1/analysis/overview/").json()
    parts = found["totals"]["All"]
    assert parts["safety"] + parts["cycle"] + parts["excess"] == pytest.approx(parts["stock"]) == 5000
    assert [item["name"] for item in found["items"]] == ["I3 at MAIN"]


def test_a_second_writer_of_settings_is_told(company, api):
    url = f"/api/v1/settings/{Policy.objects.first().pk}/"
    change = {"version": api("buyer").get(url).json()["version"], "order_cost": 20}
    assert api("buyer").patch(url, change | {"quantity_method": "fixed"}).status_code == 400
    assert api("buyer").patch(url, change).json()["stocking_rate"] > 0
    assert api("buyer").patch(url, change | {"order_cost": 30}).status_code == 409


def test_initial_buy():
    like = [{"name": n, "demand": d} for n, d in enumerate([1.7, 0.5, 0.8, 1.9, 10.5])]
    found = study("initial_buy", like=like, lead_time=2, unit_cost=100, order_cost=20)
    assert (found["quantity"], found["expected_cost"]) == (11, pytest.approx(52.53, abs=0.2))


def test_final_buy_and_its_proposal(api):
    # The history that gives the text's forecast of 16.4 for year 12.
    inputs = {
        "history": "year,demand\n10,25.6",
        "years": 8,
        "production_years": 3,
        "scrap_free_years": 3,
        "scrap_rate": 0.2,
    }
    inputs |= {"correlation": 0, "unit_cost": 50, "order_cost": 50}
    saved = api("buyer").post("/api/v1/studies/final_buy/", inputs).json()
    assert [saved["result"][name] for name in ("by_service", "by_cost", "sigma")] == pytest.approx(
        [108, 91, 13.5], abs=1
    )
    short()
    line = api("buyer").post(f"/api/v1/saved-studies/{saved['id']}/propose/", {"sku": "A", "location": "MAIN"}).json()
    assert (line["quantity"], line["status"]) == (saved["result"]["quantity"], "open")
