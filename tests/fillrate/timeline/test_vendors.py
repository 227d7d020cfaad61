"""Who is bought from, and when. By default an item sells 10 a day, with a point of 170 and a lot of 200."""

from datetime import timedelta
from decimal import Decimal

import pytest
from pytest import approx

from forecasting.models import ItemLink
from inventory.models import Order, Vendor, VendorClosure
from replenishment.models import Proposal
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline.conftest import TODAY, booked, day, exported, proposed, stocked
from tests.pdf import text_of
from tests.replenishment.conftest import pending, run_plan, versions


def bought():
    run_plan()
    return [(line.vendor and line.vendor.code, line.quantity) for line in pending()]


def note(label):
    return next(text for name, _, text, *_ in Proposal.objects.get().working if name == label)


@pytest.mark.parametrize(
    ("terms", "freight", "chosen"),
    [
        ({"unit_cost": 4.5}, 0, "W"),
        # 0.50 less on about 400 is less than its freight.
        ({"unit_cost": 4.5}, 900, "V"),
        # Ten years' demand, to save one per cent.
        ({"unit_cost": 4.95, "min_quantity": 36_500}, 0, "V"),
        ({"unit_cost": 4.5, "min_quantity": 300}, 0, "W"),
    ],
)
def test_the_vendor_with_the_least_total_cost_is_chosen(terms, freight, chosen):
    stocked(on_hand=160)
    Vendor.objects.filter(pk=make.terms("A", "W", lead_time_days=14, **terms).vendor_id).update(freight_cost=freight)
    assert bought() == [(chosen, max(210, terms.get("min_quantity", 0) * (chosen == "W")))]


def test_a_price_break_counts():
    stocked(on_hand=160)
    make.terms("A", "W", unit_cost=6, lead_time_days=14)
    make.load(price_breaks="vendor,sku,from_quantity,unit_cost\nW,A,200,4")
    assert bought() == [("W", 210)] and pending()[0].value == 840


def test_a_preferred_vendor_stays_and_the_working_says_what_that_costs():
    stocked(on_hand=160, holding_rate=0)
    make.terms("A", "V", preferred=True)
    make.terms("A", "W", unit_cost=4, lead_time_days=14)
    assert bought() == [("V", 210)] and "costs 210.00 more than W" in note("Vendor")


@pytest.mark.parametrize(("price", "chosen"), [(5.2, "FAST"), (9, "V")])
def test_a_shortage_is_worth_a_little_more_and_the_rest_can_be_bridged(price, chosen, api):
    """With 20 on hand, 120 go short before V delivers. At a quarter of their cost that is 150."""
    stocked(on_hand=20)
    make.terms("A", "FAST", unit_cost=price, lead_time_days=2)
    assert bought() == [(chosen, 350)]
    if chosen == "V":
        url = f"/api/v1/proposals/{pending()[0].pk}"
        assert [(o["vendor"], o["bridge"]) for o in api("buyer").get(f"{url}/offers/").json()] == [
            ("V", 0),
            ("FAST", 120),
        ]
        assert api("buyer").post(f"{url}/bridge/", {"version": 1, "vendor": "FAST"}).json()["due_on"] == str(day(2))
        assert bought() == [("V", 230), ("FAST", 120)]
        assert api("buyer").post(f"{url}/bridge/", {"version": 2, "vendor": "FAST"}).status_code == 400


def test_a_retired_vendors_item_is_still_needed_in_time(web):
    stocked(on_hand=160)
    Vendor.objects.update(active=False)
    assert bought() == [(None, 210)] and pending()[0].due_on == day(14)
    assert "V is retired" in web("buyer").get(pending()[0].get_absolute_url()).text


def in_pounds(price):
    make.terms("A", "UK", unit_cost=price, lead_time_days=14, vendor_sku="THEIRS-1")
    make.load(vendors="code,currency,freight_cost\nUK,gbp,10")


@pytest.mark.parametrize(("price", "chosen"), [(4.5, "V"), (3, "UK")])
def test_prices_are_compared_in_the_companys_currency(price, chosen):
    stocked(on_hand=160)
    in_pounds(price)
    make.load(exchange_rates=f"currency,from,rate\nGBP,2020-01-01,2\nGBP,{day(-1)},1.25\nGBP,{day(9)},0.5")
    assert bought() == [(chosen, 210)]


def test_an_order_is_in_its_vendors_currency_and_keeps_the_rate_of_its_day(web, clock):
    stocked(on_hand=160)
    in_pounds(3)
    make.load(exchange_rates=f"currency,from,rate\nGBP,{day(-1)},1.25\nGBP,{day(1)},1.5\nGBP,{day(2)},2")
    run_plan()
    assert (pending()[0].vendor_price, pending()[0].value) == (3, Decimal("787.5"))
    clock(1)
    assert proposals_approve(user=make.user("buyer", limit=900), versions=versions()).escalated
    (order,) = proposals_approve(user=make.user("manager"), versions=versions()).orders
    clock(2)
    assert (order.rate, order.freight_cost, order.lines.get().value) == (Decimal("1.5"), 15, 945)
    printed = text_of(web("buyer").get(f"/orders/{order.pk}/pdf/"))
    assert "Total: GBP 640.00" in printed and "THEIRS-1" in printed


def test_a_missing_rate_is_an_error_and_never_one(api):
    stocked(on_hand=160)
    in_pounds(3)
    assert any("no exchange rate for GBP" in warning for warning in run_plan().warnings)
    assert bought() == [("V", 210)] and api("viewer").get("/api/v1/data-health/no-rate/").json()["count"] == 1
    make.terms("A", "UK", preferred=True)
    assert bought() == [("UK", 210)] and make.export("proposals")[0]["warnings"] == "no exchange rate"
    refusal = api("manager").post(
        "/api/v1/proposals/approve/",
        {"proposals": [{"id": pk, "version": v} for pk, v in versions().items()]},
        format="json",
    )
    assert refusal.status_code == 400 and "GBP" in refusal.json()["detail"] and not Order.objects.exists()


def test_an_imported_purchase_is_in_its_vendors_currency_both_ways():
    stocked()
    in_pounds(3)
    make.load(
        exchange_rates="currency,from,rate\nGBP,2020-01-01,2\nGBP,2027-01-01,1.25",
        purchase_orders="order,vendor,sku,location,quantity,due_on,ordered_on,unit_cost\nP,UK,A,MAIN,5,2027-12-01,2026-06-01,3",
    )
    assert Order.objects.get().lines.get().value == 30
    assert [(row["unit_cost"], row["currency"]) for row in make.export("purchase_orders")] == [("3", "GBP")]


@pytest.mark.parametrize("typed", [False, True])
def test_a_buy_covers_a_closure_and_is_not_made_again_during_it(typed, clock):
    """Closed from Wednesday to the Sunday three weeks on, so the next order goes out on day 28, not on day 1."""
    stocked(on_hand=300, **({"order_point": 170, "order_level": 370} if typed else {}))
    assert proposed() == []
    VendorClosure.objects.create(vendor=Vendor.objects.get(), first_day=day(2), last_day=day(27))
    assert proposed() == [("A at MAIN", 370 - (300 - 270))]
    assert "less 270 more of the forecast" in note("Position")
    proposals_approve(user=make.user("manager"), versions=versions())
    clock(3)
    assert proposed() == []


@pytest.mark.parametrize("planning", ["order_point", "mrp"])
def test_later_buys_go_out_only_on_days_that_the_vendor_takes_them(planning):
    stocked(on_hand=400, planning=planning)
    make.load(vendors="code,order_days\nV,4", vendor_closures=f"vendor,from,to\nV,{day(60)},{day(90)}")
    run_plan()
    days = [start for (start,) in exported("purchase_plan", "order_on")]
    assert len(days) > 10 and {day(start).isoweekday() for start in days} == {4}
    assert not [start for start in days if 60 <= start <= 90]


@pytest.mark.parametrize(("on_hand", "shown"), [(240, False), (100, True)])
def test_a_line_waits_for_its_vendors_day_unless_stock_runs_out(on_hand, shown, clock):
    """Thursdays only, so the point is 10 × (14 + 7) + 20."""
    stocked(on_hand=on_hand)
    make.load(vendors="code,order_days\nV,4")
    assert bool(proposed()) == shown
    if shown:
        assert (pending()[0].quantity, pending()[0].due_on) == (430 - (100 - 30), day(3 + 14))
    else:
        assert exported("purchase_plan", "order_on", "quantity")[0] == (3, 430 - (240 - 30))


def test_shelf_life_caps_a_buy():
    stocked(lead=5, quantity_parameter=900)
    make.item("A", shelf_life_days=20)
    assert proposed() == [("A at MAIN", 10 * (5 + 0.8 * 20))]


@pytest.mark.parametrize(("use_up", "retired"), [(False, False), (True, False), (True, True)])
def test_a_successor_waits_until_its_predecessors_stock_is_used(use_up, retired):
    stocked("NEW")
    booked(make.item_location("OLD", on_hand=600), 100, 5)
    make.item("OLD", active=not retired)
    ItemLink.objects.create(item=make.item("NEW"), predecessor=make.item("OLD"), use_up=use_up, made_on=TODAY)
    assert proposed() == [("NEW at MAIN", 370)] * (not use_up)
    if use_up:
        assert exported("purchase_plan", "order_on")[0][0] == approx((500 - 170) / 10, abs=3)
        assert ("NEW", 50) in exported("outlook", "sku", "runs_out_on")


def test_retired_stock_is_obsolete(api):
    stocked(on_hand=100)
    make.item_location("GONE", on_hand=30)
    make.item("GONE", unit_cost=7, active=False)
    run_plan()
    found = api("viewer").get("/api/v1/analysis/overview/?show=obsolete").json()
    assert (found["totals"]["All"]["obsolete"], found["totals"]["All"]["stock"]) == (210, 710)
    assert [row["name"] for row in found["items"]] == ["GONE at MAIN"]


@pytest.mark.parametrize(("weight", "volume", "units"), [(2, 0.01, 500), (1, 0.05, 400)])
def test_a_container_fills_to_the_limit_that_binds(weight, volume, units, api):
    stocked(on_hand=160)
    make.item("A", weight=weight, volume=Decimal(str(volume)))
    make.load(vendor_thresholds="vendor,kind,size,measure\nV,container,1000,weight\nV,container,20,volume")
    run_plan()
    chosen = {"vendor": "V", "location": "MAIN", "threshold": Vendor.objects.get().thresholds.first().pk}
    assert api("buyer").post("/api/v1/baskets/fill/", chosen).json()["lines"][0]["quantity"] == units


def test_a_managers_figures_follow_the_plans(clock, web, api):
    stocked("A", on_hand=1000)
    stocked("B", daily=30, quantity_parameter=10)
    run_plan()
    clock(7)
    run_plan()
    run_plan(as_of=TODAY - timedelta(70))
    weeks = api("manager").get("/api/v1/analysis/trends/").json()
    assert [(week["day"], week["fill_rate"], week["stock"]) for week in weeks] == [
        (str(day(n)), approx(0.25), 5000) for n in (0, 7)
    ]
    assert (weeks[0]["excess"], weeks[0]["turns"]) == approx((5 * (1000 - 370), 12 * 30 * 40 * 5 / 5000))
    assert "25.0%" in web("manager").get("/").text and "B at MAIN" in web("manager").get("/overview/?show=out").text


def test_a_file_may_name_buyers_who_are_no_users(db):
    kim = make.user("buyer", "kim")
    (outcome,) = make.load(vendors="code,buyer\nA,Kim\nB,J. Doe\n")
    assert dict(Vendor.objects.values_list("code", "buyer")) == {"A": kim.pk, "B": None}
    assert any("'J. Doe'" in str(warning) for warning in outcome.warnings)
