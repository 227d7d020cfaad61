from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.utils import timezone

from inventory.models import Order, OrderLine, PriceBreak, Threshold, Vendor
from replenishment.methods.basket import Goods, early_stock_cost, fill, joint_review_days, spread, trim
from tests import make
from tests.replenishment.conftest import body, pending, run_plan

KEY = {"vendor": "V", "location": "MAIN"}


def goods(load, rate, safety, stock):
    load, rate, safety, stock = (np.array(values, float) for values in (load, rate, safety, stock))
    return Goods(load, rate, stock - safety, np.ones(5), np.zeros(5), np.full(5, np.inf))


def test_limit_buy():
    parts = goods([100, 90, 50, 30, 10], [4, 21, 33, 55, 42], [3, 8, 10, 20, 22], [5, 11, 22, 26, 18])
    raw = np.array([2.0, 40, 50, 70, 100])
    assert spread(parts, 8000, np.zeros(5), raw) == pytest.approx([2, 31.63, 42.42, 70, 73.26], abs=0.01)
    assert 7990 < trim(parts, raw, 8000) @ parts.load <= 8000


def test_discount_buy():
    parts = goods([10, 30, 50, 80, 100], [100, 70, 40, 30, 10], [30, 20, 20, 10, 5], [80, 100, 50, 20, 5])
    raw = np.array([100.0, 100, 10, 60, 20])
    assert spread(parts, 9000, np.zeros(5), raw) == pytest.approx([100, 56.18, 10, 48.36, 19.45], abs=0.01)
    assert fill(parts, raw, 9000).tolist() == raw.tolist()


def test_joint_review_interval():
    yearly = 0.3 * np.array([150 * 25, 75 * 50]) * 365
    assert joint_review_days(30, np.array([10, 10]), yearly) == pytest.approx(4.03, abs=0.005)


def test_twenty_units_bought_three_months_early():
    assert early_stock_cost(*map(np.array, ([20.0], [20.0], [10.0], [12.0]))) == pytest.approx(20 * 3 * 1)


@pytest.mark.parametrize("seed", range(60))
def test_a_trim_keeps_within_its_cap_and_a_fill_reaches_its_threshold(seed):
    random = np.random.default_rng(seed)
    step = random.choice([1, 6, 0.3], 8)
    least = step * random.integers(0, 4, 8)
    parts = Goods(
        random.uniform(1, 90, 8),
        random.integers(1, 50, 8).astype(float),
        random.normal(20, 40, 8),
        step,
        least,
        np.full(8, np.inf),
    )
    current = (least + step * random.integers(1, 30, 8)) * (random.random(8) < 0.7)
    cap, target = current @ parts.load * random.random(), current @ parts.load + random.uniform(1, 9000)

    cut, filled, truck = (
        trim(parts, current, cap),
        fill(parts, current, target),
        fill(parts, current, target, ceiling=True),
    )

    assert cut @ parts.load <= cap + 1e-6 and (cut <= current + 1e-9).all()
    assert filled @ parts.load >= target - 1e-6 and (filled >= current).all()
    assert target - (np.maximum(step, least) * parts.load).min() - 1e-6 <= truck @ parts.load <= target + 1e-6
    for quantity in (cut, filled, truck):
        assert quantity / step == pytest.approx(np.round(quantity / step))
        assert ((quantity == 0) | (quantity >= least - 1e-9)).all()


def vendor_with_two_items():
    """A needs 30 and B nothing; both sell 10 a month at a price of 10. Freight is free from 500."""
    for sku, on_hand in [("A", 0), ("B", 20)]:
        make.terms(sku, unit_cost=10, lead_time_days=10)
        where = make.item_location(sku, on_hand=on_hand, safety_stock=0, order_point=5, order_level=30)
        make.history(where, [10] * 24, timezone.localdate())
    Vendor.objects.update(freight_cost=40)
    tier = Threshold.objects.create(vendor=Vendor.objects.get(), kind="free_freight", size=500)
    run_plan()
    return tier


def quantities():
    return {line.item_location.item.sku: line.quantity for line in pending()}


def test_filling_evens_out_supply_survives_a_plan_and_earns_free_freight(api):
    tier, client = vendor_with_two_items(), api("buyer")
    seen = client.get("/api/v1/baskets/show/", KEY).json()
    assert [(o["short_by"], o["saving"], o["pays"]) for o in seen["options"]] == [(200, 40, True)]

    request = KEY | {"threshold": tier.pk, "stamp": seen["stamp"]}
    assert [client.post("/api/v1/baskets/fill/", request).status_code for _ in "12"] == [200, 409]
    run_plan()

    assert quantities() == {"A": 35, "B": 15}
    client.post("/api/v1/proposals/approve/", body())
    assert Order.objects.get().freight_cost == 0


def test_a_small_discount_far_away_does_not_pay_and_an_order_short_of_it_pays_freight(api):
    vendor = vendor_with_two_items().vendor
    Threshold.objects.update(kind="discount", size=2000, discount=Decimal("0.01"))
    (option,) = api("buyer").get("/api/v1/baskets/show/", KEY).json()["options"]
    assert (option["saving"], option["pays"]) == (20, False)
    api("buyer").post("/api/v1/proposals/approve/", body())
    assert (vendor.orders.get().freight_cost, vendor.orders.get().discount) == (40, 0)


def test_a_trim_holds_its_budget_even_when_it_loses_a_price_break(api):
    tier = vendor_with_two_items()
    PriceBreak.objects.create(vendor=tier.vendor, item=make.item("A"), from_quantity=30, unit_cost=8)
    run_plan()
    assert api("buyer").post("/api/v1/baskets/trim/", KEY | {"budget": 205}).json()["value"] == 200
    api("buyer").post("/api/v1/baskets/trim/", KEY | {"budget": 5})
    run_plan()
    assert quantities() == {}


def test_a_joint_review_tops_everything_up_on_its_day_and_only_emergencies_between(api):
    today = timezone.localdate()
    for sku, on_hand in [("A", 50), ("B", 80)]:
        make.terms(sku, unit_cost=10, lead_time_days=10)
        make.history(make.item_location(sku, on_hand=on_hand), [90] * 24, today)
    Vendor.objects.update(review_days=20)
    run_plan()
    assert set(quantities()) == {"A", "B"}
    api("buyer").post("/api/v1/proposals/approve/", body())
    OrderLine.objects.update(status="closed", ordered_on=today - timedelta(5))

    make.item_location("A", on_hand=-40)
    run_plan()
    assert set(quantities()) == {"A"}
    api("buyer").post("/api/v1/proposals/approve/", body())
    run_plan(as_of=today + timedelta(14))
    assert "B" not in quantities()
    run_plan(as_of=today + timedelta(15))
    assert "B" in quantities()


def test_another_vendor_is_compared_and_chosen(api, line):
    make.terms(vendor="W", unit_cost=12, lead_time_days=2, multiple=4)
    client, url = api("buyer"), f"/api/v1/proposals/{line.pk}/"
    offers = client.get(url + "offers/").json()
    assert [(o["vendor"], o["quantity"], o["lead_time_days"]) for o in offers] == [("V", 10, 10), ("W", 12, 2)]
    chosen = client.patch(url, {"version": 1, "vendor": "W", "quantity": 12}).json()
    assert (chosen["value"], chosen["due_on"]) == (144, str(timezone.localdate() + timedelta(2)))


def test_late_lines_are_listed_until_a_new_date_is_confirmed(api, web, line):
    api("buyer").post("/api/v1/proposals/approve/", body())
    OrderLine.objects.update(due_on=timezone.localdate() - timedelta(3))
    assert "PO-00001" in web("buyer").get("/orders/late/").text
    web("buyer").post(
        f"/orders/lines/{OrderLine.objects.get().pk}/confirm/", {"version": 1, "expected_on": timezone.localdate()}
    )
    assert api("buyer").get("/api/v1/orders/?late=true").json()["results"] == []
