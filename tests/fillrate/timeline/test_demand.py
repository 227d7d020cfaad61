"""Demand counts on its date, in full, and once."""

from decimal import Decimal

import pytest

from inventory.models import Demand, TimelineOptions
from inventory.services.customer_shipping import customer_lines_ship
from replenishment.models import Policy, Proposal
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline.conftest import TODAY, booked, day, exported, on_order, proposed, sells, stocked
from tests.replenishment.conftest import run_plan, versions


@pytest.mark.parametrize(("on_hand", "expected"), [(171, []), (170, [("A at MAIN", 200)]), (40, [("A at MAIN", 330)])])
def test_with_nothing_booked_it_is_bought_at_its_order_point(on_hand, expected):
    stocked(on_hand=on_hand)
    assert proposed() == expected


@pytest.mark.parametrize("due", [-3, 0, 5, 14])
def test_a_large_order_inside_the_lead_time_is_bought_for_whatever_its_date(due):
    booked(stocked(on_hand=400), 1000, due, customer="Example Mills")
    # It uses up the month's forecast, and so the 150 of the window: 370 − (400 − 1,000 + 150).
    assert proposed() == [("A at MAIN", 820)]
    assert exported("outlook", "runs_out_on") == [(max(due, 0),)]
    assert (Policy.objects.get().order_point, Policy.objects.get().order_level) == (170, 370)
    assert ["Customer order SO1 line 1", "1,000"] in [step[:2] for step in Proposal.objects.get().working]


def test_an_order_within_the_forecast_changes_nothing_unless_it_is_extra(api):
    line = booked(stocked(on_hand=170), 50, 7)
    assert proposed() == [("A at MAIN", 200)]
    assert api("buyer").patch(f"/api/v1/customer-orders/{line.pk}/", {"extra": True}).json()["extra"]
    assert proposed() == [("A at MAIN", 250)]


@pytest.mark.parametrize(
    ("settings", "on_hand", "expected"),
    [({"control": "non_stock"}, 0, 60), ({"order_point": 15, "order_level": 40}, 25, 40 - (25 - 60))],
)
@pytest.mark.parametrize("daily", [0, 2])
def test_non_stock_and_typed_levels_count_an_order_in_full(settings, on_hand, expected, daily):
    booked(stocked(on_hand=on_hand, daily=daily, **settings), 60, 12)
    assert proposed() == [("A at MAIN", expected)]


def test_part_of_a_unit_is_bought_for_a_non_stock_item():
    booked(stocked(daily=0, control="non_stock"), Decimal("0.4"), 3)
    assert proposed() == [("A at MAIN", Decimal("0.4"))]


def test_an_order_point_part_is_bought_for_the_work_order_that_will_draw_it():
    make.item("PUMP", source="make", lead_time_days=2)
    stocked("SEAL", on_hand=30, daily=0, planning="order_point", order_point=10, order_level=50)
    make.load(
        bom="parent,component,quantity\nPUMP,SEAL,4",
        work_orders=f"order,sku,location,quantity,due_on\nW1,PUMP,MAIN,25,{day(9)}",
    )
    assert proposed() == [("SEAL at MAIN", 50 - (30 - 100))]
    assert ["For PUMP, W1", "100"] in [step[:2] for step in Proposal.objects.get().working]


@pytest.mark.parametrize(("due", "order_on"), [(101, 87), (103, 88), (104, 88)], ids=["Thursday", "Saturday", "Sunday"])
def test_a_far_order_is_not_bought_today_but_on_the_last_working_day_that_is_in_time(due, order_on, clock):
    booked(stocked(daily=0), 900, due)
    assert proposed() == []
    assert exported("purchase_plan", "order_on", "quantity", "value") == [(order_on, 900, 4500)]
    clock(order_on - 1)
    assert proposed() == []
    clock(order_on)
    assert proposed() == [("A at MAIN", 900)]


def test_an_order_above_the_vendors_maximum_takes_several_lines():
    booked(stocked(daily=0), 250, 10)
    make.terms(max_quantity=100)
    assert [quantity for _, quantity in proposed()] == [50, 100, 100]


def test_a_booked_order_does_not_wait_for_the_next_review():
    where = stocked(on_hand=500, control="periodic", review_days=28)
    on_order(where, 1, 2)
    where.order_lines.update(ordered_on=day(-1))
    assert proposed() == []
    booked(where, 400, 20, extra=True)
    assert len(proposed()) == 1 and Proposal.objects.get().between_reviews


def made_in_october(**line):
    """The forecast is 310, of which 210 are still ahead. It is made the same day, for no more than is needed."""
    make.item(source="make", lead_time_days=0)
    where = sells(make.item_location(safety_stock=0), 10)
    return where, line and booked(where, **line)


def making(until=21):
    run_plan()
    return sum(quantity for due, quantity in exported("planned_orders", "due_on", "quantity") if due < until)


@pytest.mark.parametrize(
    ("line", "sold", "expected"),
    [
        ({}, 0, 210),
        ({"quantity": 280, "due": 0}, 0, 280),
        ({"quantity": 280, "due": -4}, 0, 280),
        ({"quantity": 280, "due": -4, "status": "shipped", "shipped_quantity": 280}, 280, 30),
        ({"quantity": 280, "due": -4, "status": "shipped"}, 0, 30),
        ({"quantity": 280, "due": -4, "status": "closed"}, 280, 30),
        ({"quantity": 80, "due": 5, "status": "closed"}, 180, 130),
        ({"quantity": 80, "due": 5, "status": "closed"}, 100, 210),
        ({"quantity": 280, "due": -4, "status": "cancelled"}, 0, 210),
        ({"quantity": 80, "due": -4, "status": "shipped", "shipped_quantity": 80}, 100, 210),
        ({"quantity": 80, "due": -4, "status": "shipped", "shipped_quantity": 80}, 180, 130),
        ({"quantity": 280, "due": -4, "shipped_quantity": 200}, 200, 110),
        ({"quantity": 280, "due": -4, "status": "shipped", "extra": True}, 280, 210),
        ({"quantity": 40, "due": -70}, 0, 250),
    ],
)
def test_booked_and_shipped_orders_use_up_their_months_forecast(line, sold, expected):
    where, _ = made_in_october(**line)
    if sold:
        Demand.objects.create(item_location=where, date=day(-4), quantity=sold)
    assert making() == expected


@pytest.mark.parametrize(("back_days", "expected"), [(7, 140), (0, 210), (14, 70)])
def test_an_order_reaches_into_the_month_before_by_the_window(back_days, expected):
    TimelineOptions.objects.create(consume_back_days=back_days)
    made_in_october(quantity=2000, due=21)
    assert making() == expected


@pytest.mark.parametrize("due", [-2, 0, 3])
def test_shipping_an_order_proposes_nothing(due):
    line = booked(stocked(on_hand=171), 60, due)
    assert proposed() == []
    customer_lines_ship(user=None, quantities={line.pk: Decimal(60)}, day=TODAY)
    assert proposed() == []


@pytest.mark.parametrize(("shortage", "expected"), [("backorder", 340), ("lost", 230)])
def test_what_passes_before_a_buy_arrives_is_bought_only_if_customers_wait(shortage, expected):
    stocked(on_hand=30, shortage=shortage)
    # 30 last three of the 14 days, so 110 are short.
    assert proposed() == [("A at MAIN", expected)]
    assert exported("outlook", "runs_out_on") == [(3,)]


def test_a_season_that_ends_before_the_buy_arrives_is_not_bought_for():
    stocked(on_hand=50, lead=21, daily=lambda month: 30 if month.month == 10 else 0.5, shortage="lost")
    ((_, quantity),) = proposed()
    # A lot of 200 is meant for about 66 days, which will sell 33.
    assert 30 <= quantity <= 40


def test_a_season_brings_the_run_out_date_forward():
    stocked(on_hand=400, lead=60, daily=lambda month: 5 if month.month == 10 else 40)
    run_plan()
    # 105 go in the rest of October, and 295 last seven days of November.
    assert exported("outlook", "runs_out_on") == [(21 + 7,)] and Proposal.objects.get().runs_out_on == day(28)


@pytest.mark.parametrize("plant", ["mrp", "order_point"])
@pytest.mark.parametrize("centre", ["mrp", "order_point"])
@pytest.mark.parametrize("shop", ["mrp", "order_point"])
def test_a_branchs_order_reaches_each_tier_once_on_the_day_it_must_leave(plant, centre, shop):
    make.location(
        "SHOP", supplied_by=make.location("DC", supplied_by=make.location(), transfer_days=3), transfer_days=1
    )
    stocked(daily=0, planning=plant)
    make.item_location(at="DC", planning=centre)
    booked(make.item_location(at="SHOP", planning=shop), 70, 46)
    assert proposed() == []
    assert exported("purchase_plan", "location", "source", "order_on", "due_on", "quantity") == [
        ("MAIN", "V", 28, 42, 70),
        ("DC", "MAIN", 42, 45, 70),
        ("SHOP", "DC", 45, 46, 70),
    ]


def test_a_supplier_buys_today_for_a_branchs_order_that_its_own_lead_time_only_just_allows():
    make.location("SHOP", supplied_by=make.location(), transfer_days=2)
    stocked(on_hand=400)
    booked(make.item_location(at="SHOP"), 600, 16, order="SO9")
    assert proposed() == [("A at MAIN", 370 - (400 - 600))]
    assert "SO9" in str(Proposal.objects.get().working)
    proposals_approve(user=make.user("buyer"), versions=versions())
    assert proposed() == []


def test_stock_that_is_booked_is_neither_sent_to_a_branch_nor_given_away():
    make.location("SHOP", supplied_by=make.location(), transfer_days=2)
    booked(stocked(on_hand=100, daily=0), 80, 5)
    make.item_location(at="SHOP", order_point=0, order_level=50)
    make.item_location(at="OTHER", order_point=0, order_level=9)
    assert proposed() == [("A at MAIN", 30), ("A at OTHER", 9), ("A at SHOP", 20)]
