import numpy as np
import pytest
from django.utils import timezone

from inventory.models import CustomerOrderLine, Demand
from replenishment.methods.fair_share import even_out, seasonal_share
from replenishment.methods.network import LineRules, Markets, stocked_where, tally
from replenishment.models import Policy
from tests import make
from tests.replenishment.conftest import run_plan
from tests.replenishment.planning.test_network import lines


def test_push_allocation_of_a_catch():
    forecast, error = np.array([10_000.0, 50_000, 70_000]), np.array([2000, 1500, 20_000])
    spare = np.array([5000, 15_000, 30_000]) - np.array([1.28, 1.65, 1.28]) * error
    assert even_out(125_000, spare, forecast) == pytest.approx([8665, 43_000, 73_335], abs=1)


def test_seasonal_share():
    # Weeks of supply: (50 + 30) / 40 = 2, so the stores ask for 20, 40 and nothing.
    assert seasonal_share(30, np.array([0.0, 0, 50]), np.array([10.0, 20, 10])).tolist() == [10, 20, 0]


def test_the_three_stocking_rules():
    item, master = np.repeat([0, 1, 2], 3), np.tile([True, False, False], 3)
    _, here = stocked_where(item, np.array([0.0, 1, 0, 0, 20, 0, 14, 4, 3]), master, LineRules(2, 21, 4))
    assert here.reshape(3, 3).tolist() == [[False] * 3, [True, False, False], [True, True, False]]


def test_four_equal_markets_in_one_site_need_half_the_stock():
    def stock(site):
        same = [np.full(4, value) for value in (100.0, 400.0, 50.0, 10.0, 1.0, 20.0, 0.2)]
        return tally(Markets(np.zeros(4, int), np.array(site), *same), 4, 0, LineRules(0, 0, 0), 0.95)

    apart, pooled = stock([0, 1, 2, 3]), stock([0, 0, 0, 0])
    assert apart.safety_stock == pytest.approx([1.645 * 20 * 10] * 4, abs=0.1)
    assert apart.cycle_stock == pytest.approx([np.sqrt(2 * 1200 * 20 / 2) / 2 * 10] * 4)
    assert pooled.safety_stock.sum() == pytest.approx(apart.safety_stock.sum() / 2) == apart.pooled_safety
    assert pooled.cycle_stock.sum() == pytest.approx(apart.cycle_stock.sum() / 2)


@pytest.fixture
def three_places(db):
    make.terms(unit_cost=10, lead_time_days=20)
    for code, monthly, longitude in [("DC", 10, 0), ("BIG", 30, 9), ("SMALL", 10, 1)]:
        make.location(code, latitude=0, longitude=longitude)
        make.history(make.item_location(at=code, safety_stock=0), [monthly] * 24, timezone.localdate())


def test_rules_once_switched_on_send_a_slow_location_to_the_master(api, three_places):
    Demand.objects.filter(item_location__location__code="BIG").update(lines=5)
    assert api("manager").post("/api/v1/stocking-rules/", {"master": "DC", "lines_at_location": 13}).status_code == 201
    make.item_location(at="DC", on_hand=500)
    small = make.item_location(at="SMALL")
    CustomerOrderLine.objects.create(order="1", item_location=small, quantity=3, due_on="2020-01-01")
    run_plan()

    assert (small.policy.order_point, small.policy.order_level) == (-1, 0)
    assert ("transfer", "SMALL", "DC", 3) in lines()
    assert Policy.objects.get(item_location__location__code="DC").monthly_forecast == pytest.approx(20, rel=0.08)

    api("manager").post("/api/v1/stocking-rules/off/")
    run_plan()
    assert Policy.objects.get(pk=small.pk).order_level > 0


def test_a_scenario_sends_demand_to_the_nearest_site(api, three_places, django_capture_on_commit_callbacks):
    run_plan()
    client = api("buyer")
    with django_capture_on_commit_callbacks(execute=True):
        made = client.post("/api/v1/network-scenarios/", {"name": "Two", "master": "BIG", "sites": ["DC", "BIG"]})
    sites = client.get(f"/api/v1/network-scenarios/{made.json()['id']}/").json()["result"]["sites"]
    assert {site["code"]: site["demand"] for site in sites} == pytest.approx({"BIG": 3600, "DC": 2400}, rel=0.05)


def test_emptying_a_location_divides_exactly_what_is_free(api, three_places):
    run_plan(steps=["forecast", "policy"])
    make.item_location(at="DC", on_hand=80)
    client, place = api("buyer"), {"sku": "A", "location": "DC"}
    assert client.post("/api/v1/moves/share/", place | {"quantity": 81}).status_code == 400
    client.post("/api/v1/moves/share/", place)
    assert lines() == [("transfer", "BIG", "DC", 60), ("transfer", "SMALL", "DC", 20)]
    assert client.post("/api/v1/moves/share/", place).status_code == 400


def test_sourcing_takes_own_stock_then_the_nearest(api, three_places):
    for code, on_hand in [("DC", 2), ("SMALL", 5), ("BIG", 50)]:
        make.item_location(at=code, on_hand=on_hand)
    order = {"sku": "A", "location": "DC", "quantity": 10}
    found = api("viewer").get("/api/v1/moves/sources/", order).json()
    assert [(source["location"], source["takes"]) for source in found] == [("DC", 2), ("SMALL", 5), ("BIG", 3)]
    api("buyer").post("/api/v1/moves/source/", order)
    assert lines() == [("transfer", "DC", "BIG", 3), ("transfer", "DC", "SMALL", 5)]
