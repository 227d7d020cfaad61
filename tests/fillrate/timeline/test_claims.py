"""A transfer never takes what an order has a claim on."""

import pytest

from tests import make
from tests.fillrate.timeline.conftest import booked, exported, on_order, proposed, stocked

LEVELS = {"order_point": 10, "order_level": 50}


def branch(code, above="MAIN", **settings):
    make.location(code, supplied_by=make.location(above), transfer_days=3, working_days="1234567")
    return make.item_location("A", code, **settings)


def transfers():
    return {place: quantity for place, quantity in proposed() if not place.endswith("MAIN")}


@pytest.mark.parametrize(("delivery", "expected"), [(12, {}), (2, {"A at B1": 50})])
def test_a_top_up_leaves_what_the_suppliers_customer_needs_before_the_next_delivery(delivery, expected):
    main = stocked(on_hand=50, daily=0)
    booked(main, 50, 4)
    on_order(main, 150, delivery)
    branch("B1", **LEVELS)
    assert transfers() == expected


@pytest.mark.parametrize(
    ("due", "on_hand", "expected"),
    [
        (3, 30, {"A at B2": 30}),
        (3, 45, {"A at B1": 15, "A at B2": 30}),
        (9, 30, {}),
        (9, 45, {"A at B1": 15}),
        (40, 30, {"A at B1": 30}),
    ],
)
def test_a_branchs_order_comes_before_anothers_top_up(due, on_hand, expected):
    stocked(on_hand=on_hand, daily=0)
    branch("B1", **LEVELS)
    booked(branch("B2", control="non_stock"), 30, due)
    assert transfers() == expected


def test_so_does_an_order_two_tiers_down():
    stocked(on_hand=30, daily=0)
    branch("B1", **LEVELS)
    branch("DC", control="non_stock")
    booked(branch("SHOP", "DC", control="non_stock", on_hand=10), 30, 12)
    assert transfers() == {"A at B1": 10}


def test_what_the_sender_cannot_spare_yet_stays_in_the_purchase_plan():
    stocked(on_hand=20, daily=0)
    branch("B1", **LEVELS)
    assert transfers() == {"A at B1": 20}
    plan = exported("purchase_plan", "kind", "quantity", "proposed")
    assert sorted(row[1:] for row in plan if row[0] == "transfer") == [(20, "true"), (30, "false")]


def test_an_order_that_a_proposed_transfer_of_excess_will_meet_is_not_late():
    booked(stocked(daily=0), 40, 5)
    make.item_location("A", "OTHER", 500)
    assert proposed() == [("A at MAIN", 40)]
    assert exported("late_orders", "order") == []


@pytest.mark.parametrize(("lead", "kind"), [(1, "buy"), (14, "transfer")])
def test_excess_does_not_stand_in_for_a_buy_that_would_meet_the_order_sooner(lead, kind):
    booked(stocked(daily=0, lead=lead), 40, 1)
    make.item_location("A", "OTHER", 500)
    proposed()
    assert exported("proposals", "kind", "quantity") == [(kind, 40)]
