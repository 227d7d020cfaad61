"""What a buyer is warned of, and what can be approved without a look."""

import pytest

from common.models import AuditEntry, User
from forecasting.models import Forecast
from inventory.models import Order, OrderLine
from inventory.services.orders import order_line_confirm
from replenishment.models import Proposal
from replenishment.selectors.outlook import visible_advice
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline.conftest import booked, day, on_order, stocked
from tests.replenishment.conftest import body, pending, run_plan, versions


def warnings():
    return {row["sku"]: row["warnings"] for row in make.export("proposals") if row["status"] == "open"}


def test_each_doubt_is_named_on_its_line_and_in_the_filters(web):
    names = ["PLAIN", "MINIMUM", "DEARER", "DEAD", "MILK", "SURGE"]
    places = {sku: stocked(sku, on_hand=160) for sku in names}
    make.terms("MINIMUM", min_quantity=9000)
    OrderLine.objects.filter(pk=on_order(places["DEARER"], 1, -30).pk).update(status="received", unit_cost=4)
    booked(places["DEAD"], 50, -400)
    make.terms("MILK", multiple=600)
    make.item("MILK", shelf_life_days=30)
    run_plan()
    Forecast.objects.filter(pk=places["SURGE"].pk).update(flag="surge")
    assert warnings() == {
        "PLAIN": "",
        "MINIMUM": "high cover; raised to a minimum",
        "DEARER": "price jumped",
        "DEAD": "old customer order",
        "MILK": "beyond shelf life",
        "SURGE": "demand has surged",
    }
    clean, warned = (
        web("buyer").get(f"/proposals/?show={show}&export=csv").getvalue().decode() for show in ("clean", "warned")
    )
    assert [sku for sku in names if sku in clean] == ["PLAIN"] and [sku for sku in names if sku not in warned] == [
        "PLAIN"
    ]


def test_a_typing_error_is_warned_of_and_cover_follows_the_quantity(api):
    stocked(on_hand=150)
    run_plan()
    line = api("buyer").patch(f"/api/v1/proposals/{pending()[0].pk}/", {"version": 1, "quantity": 22_050}).json()
    assert (line["warnings"], line["months_before"], line["months_after"]) == (["high cover"], 0.5, 74)


def test_an_old_plan_makes_every_line_stale(clock):
    stocked()
    run_plan()
    clock(5)
    assert warnings() == {"A": "stale data"}


def test_an_order_under_its_minimum_is_shown_first_and_the_released_route_still_takes_it(web, api):
    stocked(on_hand=160)
    make.load(vendor_thresholds="vendor,kind,size\nV,minimum,2000")
    run_plan()
    shown = web("buyer").post("/proposals/approve/?check", {"line": f"{pending()[0].pk}:1"})
    assert "comes to $1,050, and the minimum at V is $2,000" in shown.text and "Fill it" in shown.text
    assert not Order.objects.exists()
    assert api("buyer").post("/api/v1/proposals/approve/", body(), format="json").status_code == 200
    assert "in spite of: order under the minimum" in AuditEntry.objects.get(action="proposal.approve").summary


def test_lines_without_a_warning_go_together_unless_the_rest_made_the_minimum(web, api):
    for sku in "ABC":
        stocked(sku, on_hand=160)
    make.terms("C", min_quantity=9000)
    make.terms("B", "W", preferred=True, unit_cost=5, lead_time_days=14)
    make.load(vendor_thresholds="vendor,kind,size\nV,minimum,2000")
    run_plan()
    (clean,) = api("buyer").get("/api/v1/proposals/clean/").json()["proposals"]
    assert str(Proposal.objects.get(pk=clean["id"]).item_location) == "B at MAIN"
    stamp = web("buyer").post("/proposals/approve/clean/").context["stamp"]
    web("buyer").post("/proposals/approve/clean/", {"stamp": "1"})
    assert not Order.objects.exists()
    web("buyer").post("/proposals/approve/clean/", {"stamp": stamp})
    assert sorted(warnings()) == ["A", "C"]


def test_automatic_approval_is_off_until_a_manager_sets_it_and_keeps_to_its_amount(api):
    for sku in "ABC":
        stocked(sku, on_hand=160)
    make.terms("B", "W", preferred=True, unit_cost=50, lead_time_days=14)
    make.terms("C", min_quantity=600)
    run_plan()
    manager, url = make.user("manager", limit=5000), "/api/v1/proposals/auto-approval/"
    assert len(pending()) == 3 and api(manager).put(url, {"limit": 6000}).status_code == 400
    assert api(manager).put(url, {"limit": 1500}).json() == {"limit": 1500}
    run_plan(as_of=day(-1))
    assert len(pending()) == 3
    run_plan()
    assert sorted(warnings()) == ["B", "C"]
    assert "automatically, under the rule that manager set" in AuditEntry.objects.get(action="proposal.approve").summary
    stocked("D", on_hand=160)
    run_plan()
    assert "D" in warnings(), "V has had 1,050 of its 1,500 today"
    make.terms("D", "X", preferred=True, unit_cost=1, lead_time_days=14)
    User.objects.update(is_active=False)
    run_plan()
    assert "D" in warnings()


@pytest.mark.parametrize(("buyer", "skus"), [("ann", ["A"]), ("bo", ["B"])])
def test_a_line_is_its_items_buyers_and_else_its_vendors(buyer, skus, api):
    for sku, name in ("A", "ann"), ("B", "bo"):
        stocked(sku)
        make.user("buyer", name)
    make.load(vendors="code,buyer\nV,ann", items="sku,buyer\nB,BO")
    run_plan()
    assert [line["sku"] for line in api("viewer").get(f"/api/v1/proposals/?buyer={buyer}").json()["results"]] == skus


def test_cutting_a_line_leaves_its_defer():
    line = on_order(stocked(on_hand=1500), 20_000, 5)
    run_plan()
    assert sorted(one.action for one in visible_advice(None)) == ["cancel", "defer"]
    order_line_confirm(user=make.user("buyer"), line=line, version=None, expected_on=None, quantity=4000)
    assert [one.action for one in visible_advice(None)] == ["defer"]


def test_a_line_that_was_ordered_late_is_expedited_only_for_an_order_that_waits():
    where = stocked(on_hand=20)
    run_plan()
    proposals_approve(user=make.user("manager"), versions=versions())
    run_plan()
    assert not visible_advice(None).exists()
    booked(where, 30, 8)
    run_plan()
    assert "known when it was ordered" in visible_advice(None).get().reason
