"""Supply counts on its date: advice on open orders, and the customer orders that will be late."""

import pytest

from inventory.models import OrderLine, WorkCenter
from inventory.services.holds import hold_place
from manufacturing.models import LateOrder, RoutingStep
from replenishment.models import Proposal
from replenishment.navigation import todos
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposals_reject
from tests import make
from tests.fillrate.timeline.conftest import booked, day, exported, on_order, proposed, stocked
from tests.replenishment.conftest import run_plan, versions


def advice():
    return exported("advice", "order", "action", "needed_on", "quantity", "value")


def late():
    run_plan()
    return exported("late_orders", "order", "expected_on", "blocked_by")


@pytest.mark.parametrize("planning", ["order_point", "mrp"])
def test_an_order_that_comes_after_the_shortage_is_expedited_and_not_doubled(planning):
    on_order(stocked(on_hand=35, planning=planning, safety_stock=0), 700, 250)
    assert proposed() == []
    assert advice() == [("P1", "expedite", 3, 700, 3500)]
    assert exported("outlook", "on_order", "runs_out_on") == [(700, 3)]


def test_a_buy_is_only_for_what_expediting_cannot_mend_and_says_so():
    on_order(stocked(on_hand=35), 100, 250)
    assert proposed() == [("A at MAIN", 370 - 135)]
    assert ["Expedite P1 line 1", "100"] in [step[:2] for step in Proposal.objects.get().working]


@pytest.mark.parametrize("planning", ["order_point", "mrp"])
def test_once_the_vendor_says_it_cannot_come_sooner_the_gap_is_bought(web, planning):
    line = on_order(where := stocked(daily=0, planning=planning), 700, 250)
    booked(where, 90, 14)
    assert proposed() == []
    answer = {"version": 1, "expected_on": day(250), "date_fixed": "on"}
    web("buyer").post(f"/orders/lines/{line.pk}/confirm/", answer)
    assert advice() == []
    assert proposed() == [("A at MAIN", 90)] and advice() == []
    assert "cannot come before" in str(Proposal.objects.get().working)
    assert "fills a gap" in make.export("proposals")[0]["warnings"]


@pytest.mark.parametrize(("overdue", "doubted"), [(60, False), (61, True)])
def test_a_line_that_is_long_overdue_is_left_out_until_it_is_confirmed(api, overdue, doubted):
    line = on_order(stocked(on_hand=200), 300, -overdue)
    booked(line.item_location, 100, 5, extra=True)
    assert proposed() == [("A at MAIN", 270)] * doubted
    assert exported("advice", "action", "doubted") == [("cancel", "true")] * doubted
    api("buyer").post(f"/api/v1/orders/{line.order_id}/confirm/", {"line": line.pk, "expected_on": day(4)})
    assert proposed() == [] and advice() == []


def test_a_doubted_line_is_closed_from_the_advice(web):
    line = on_order(stocked(on_hand=200), 300, -400)
    run_plan()
    buyer = web("buyer")
    assert "long overdue line to confirm or cancel" in buyer.get("/").text.lower()
    assert "Cancel it" in buyer.get("/orders/advice/").text
    buyer.post(f"/orders/lines/{line.pk}/cancel/", {"version": 1, "reason": "Long overdue"})
    assert (OrderLine.objects.get().status, advice()) == ("cancelled", [])


@pytest.mark.parametrize(
    ("on_hand", "quantity", "due", "expected"),
    [
        (100, 200, 10, []),
        (100, 200, 12, []),
        (100, 200, 13, [("expedite", 10, 200, 1000)]),
        # The position reaches the point of 170 on day 3 and on day 43, and the lead time is 14 days.
        (200, 200, 10, []),
        (600, 200, 10, [("defer", 57, 200, 1000)]),
        (9000, 200, 10, [("cancel", None, 200, 1000)]),
    ],
)
def test_advice_with_its_tolerances_and_the_money_that_it_frees(on_hand, quantity, due, expected):
    make.location(working_days="1234567")
    on_order(stocked(on_hand=on_hand), quantity, due)
    run_plan()
    assert [row[1:] for row in advice()] == expected


def test_a_day_late_is_worth_a_message_when_a_customer_waits():
    on_order(where := stocked(daily=0), 50, 8)
    booked(where, 50, 7)
    run_plan()
    assert advice() == [("P1", "expedite", 7, 50, 250)]


def test_most_of_a_line_that_is_far_too_large_is_cancelled():
    on_order(where := stocked(daily=0), 5000, 7)
    booked(where, 50, 7)
    run_plan()
    assert advice() == [("P1", "cancel", None, 4950, 24750)]


def test_what_was_just_approved_is_not_advised_against():
    stocked("SLOW", daily=0.01, safety_stock=2, quantity_parameter=1)
    stocked("BULK", on_hand=170)
    make.terms("BULK", min_quantity=50_000)
    run_plan()
    proposals_approve(user=make.user("buyer"), versions=versions())
    assert proposed() == [] and [row for row in advice() if row[1] != "expedite"] == []


def pump(due=10, **tables):
    """Four days for a pump, from a housing that takes three, from a casting that takes 20 to buy."""
    make.location(working_days="1234567")
    (
        make.item("PUMP", source="make", lead_time_days=4, unit_price=100),
        make.item("HOUSING", source="make", lead_time_days=3),
    )
    casting = stocked("CASTING", daily=0, lead=20)
    booked(make.item_location("PUMP"), 10, due)
    make.load(bom="parent,component,quantity\nPUMP,HOUSING,1\nHOUSING,CASTING,2", **tables)
    return casting


@pytest.mark.parametrize(
    ("due", "expected"), [(10, [("SO1", 27, "CASTING")]), (26, [("SO1", 27, "CASTING")]), (27, [])]
)
def test_the_part_at_the_root_is_named_through_every_level(due, expected):
    pump(due)
    assert late() == expected


def test_a_work_order_whose_part_comes_after_its_start_is_late():
    on_order(pump(work_orders=f"order,sku,location,quantity,due_on\nW1,HOUSING,MAIN,10,{day(6)}"), 20, 8)
    assert late() == [("SO1", 8 + 3 + 4, "CASTING")]
    assert "P1 line 1" in LateOrder.objects.get(order="SO1").reason
    assert LateOrder.objects.get(order="W1").expected_on == day(11)


def test_a_forecast_never_makes_a_booked_order_late_and_the_earlier_order_is_served_first():
    where = stocked(on_hand=100)
    booked(where, 60, 12, "SECOND"), booked(where, 70, 9, "FIRST")
    assert late() == [("SECOND", 14, "A")]


@pytest.mark.parametrize(("due", "expected", "saved"), [(5, 14, False), (30, 200, True)])
def test_behind_a_far_order_it_can_ship_when_a_new_one_would_come(due, expected, saved):
    on_order(where := stocked(daily=0), 50, 200)
    booked(where, 50, due)
    assert late() == [("SO1", expected, "A")]
    assert (LateOrder.objects.get().as_it_stands_on, LateOrder.objects.get().can_be_saved) == (day(200), saved)


def test_a_full_work_centre_is_named():
    pump(
        stock="sku,location,on_hand\nHOUSING,MAIN,10",
        work_orders=f"order,sku,location,quantity,due_on\nW1,PUMP,MAIN,10,{day(10)}",
    )
    assert late() == []
    for step, (code, hours) in enumerate([("LATHE", 12), ("PAINT", 0.8)]):
        centre = WorkCenter.objects.create(code=code, location=make.location(), hours_per_week=56)
        RoutingStep.objects.create(item=make.item("PUMP"), step=step, work_center=centre, hours_per_unit=hours)
    # 128 hours at eight a day end with day 15.
    assert late() == [("SO1", 15, "LATHE")]


def test_a_branchs_order_waits_for_its_supplier_whose_figures_a_limited_person_is_not_told(api):
    shop = make.location("SHOP", supplied_by=make.location(), transfer_days=2)
    on_order(stocked(daily=0), 50, 9)
    booked(make.item_location(at="SHOP"), 50, 5)
    assert late() == [("SO1", 11, "A")]
    for person, told in ((make.user("buyer"), True), (make.user("buyer", "limited", locations=[shop]), False)):
        (found,) = api(person).get("/api/v1/late-orders/").json()["results"]
        assert ("P1" in found["reason"]) == told


@pytest.mark.parametrize("planning", ["order_point", "mrp"])
def test_a_line_that_cannot_come_sooner_is_cancelled_once_another_has_taken_its_place(api, planning):
    where = stocked(daily=0, planning=planning)
    booked(where, 50, 14)
    OrderLine.objects.filter(pk=on_order(where, 50, 70).pk).update(date_fixed=True)
    assert (proposed(), exported("advice", "order")) == ([("A at MAIN", 50)], [])
    on_order(where, 50, 14, "P2")
    assert (proposed(), exported("advice", "order", "action")) == ([], [("P1", "cancel")])


def test_an_empty_shelf_is_expedited_without_a_forecast_and_a_non_stock_item_never_for_one():
    on_order(stocked("EMPTY", daily=0, order_point=20, order_level=100), 100, 190)
    to_order = stocked("SPECIAL", control="non_stock")
    booked(to_order, 10, 50)
    on_order(to_order, 10, 50, "P2")
    assert proposed() == []
    assert exported("advice", "sku", "action", "needed_on") == [("EMPTY", "expedite", 0)]
    assert exported("purchase_plan", "sku") == []


def test_advice_gives_its_reason(api):
    where = stocked(daily=0)
    booked(where, 50, 14)
    on_order(where, 50, 70)
    on_order(stocked("NEW", daily=0), 200, 9, "P2")
    proposed()
    reasons = {row["sku"]: row["reason"] for row in api("buyer").get("/api/v1/advice/").json()["results"]}
    assert reasons["A"] == "Customer order SO1 line 1 is due on 25 Oct 2027."
    assert "If it is new" in reasons["NEW"]


@pytest.mark.parametrize("planning", ["order_point", "mrp"])
def test_nothing_is_bought_that_would_come_after_the_line_that_cannot_come_sooner(planning):
    where = stocked(daily=0, lead=30, planning=planning)
    booked(where, 50, 14)
    OrderLine.objects.filter(pk=on_order(where, 50, 21).pk).update(date_fixed=True)
    assert proposed() == []
    assert "on P1 line 1, which cannot come sooner" in LateOrder.objects.get().reason
    make.terms("A", "FAST", unit_cost=9, lead_time_days=5)
    assert proposed() == [("A at MAIN", 50)] and Proposal.objects.get().vendor.code == "FAST"
    proposals_approve(user=make.user("manager"), versions=dict(Proposal.objects.values_list("pk", "version")))
    assert (proposed(), exported("advice", "order", "action")) == ([], [("P1", "cancel")])


def test_a_late_order_names_stock_that_is_on_hold_and_a_line_that_is_put_off(web):
    where = stocked(on_hand=100, daily=0, lead=30, planning="mrp")
    booked(where, 100, 14)
    hold_place(user=make.user("inspector"), item_location=where, quantity=60, reason="Rust")
    assert proposed() == [("A at MAIN", 60)]
    line, buyer = Proposal.objects.get(), make.user("buyer", limit=1)
    proposals_approve(user=buyer, versions={line.pk: line.version})
    proposals_reject(user=make.user("manager"), versions={line.pk: line.version + 1}, reason="Dear", until=day(7))
    assert proposed() == []
    assert LateOrder.objects.get().reason.endswith("A has 60 on hold. Its line is put off until 18 Oct 2027.")
    assert "Put off until 18 Oct 2027" in web("viewer").get(where.get_absolute_url()).text
    assert [one.count for one in todos(buyer) if "put off" in one.label] == [1]


@pytest.mark.parametrize(("lead", "closed"), [(4, False), (5, True)])
def test_a_late_order_that_can_ship_on_a_saturday_says_when_the_location_opens(web, lead, closed):
    booked(stocked(daily=0, lead=lead), 5, 1)
    run_plan()
    assert ("Closed until 18 Oct" in web("buyer").get("/late-orders/").text) == closed
