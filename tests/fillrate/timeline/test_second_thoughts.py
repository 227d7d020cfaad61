"""A buyer's decision holds for what they saw, and hides nothing that comes after it."""

from decimal import Decimal

import pytest

from forecasting.models import ItemLink
from inventory.models import OrderLine, Vendor, VendorClosure, VendorItem
from manufacturing.models import LateOrder
from replenishment.documents.chasing import chase_text, requests_for
from replenishment.models import LineAdvice, Proposal
from replenishment.navigation import todos
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_edit, proposals_reject
from tests import make
from tests.fillrate.timeline.conftest import TODAY, booked, day, on_order, proposed, stocked
from tests.replenishment.conftest import pending, versions
from tests.visitor import undone


def warnings():
    return [row["warnings"] for row in make.export("proposals") if row["status"] == "open"]


@pytest.mark.parametrize("typed", [110, 60])
def test_a_changed_line_stands_for_its_need_but_not_for_a_later_order(typed, clock):
    booked(where := stocked(daily=0), 100, 10)
    proposed()
    (line,) = pending()
    proposal_edit(user=make.user("buyer"), proposal_id=line.pk, version=1, quantity=Decimal(typed))
    assert proposed() == [("A at MAIN", typed)]
    clock(2)
    booked(where, 300, 11, "SO2")
    assert proposed() == [("A at MAIN", typed), ("A at MAIN", 400 - typed)]
    assert {line.due_on for line in pending()} == {day(2 + 14)}


@pytest.mark.parametrize("planning", ["order_point", "mrp"])
def test_a_line_that_was_put_off_comes_back_for_an_order_that_the_buyer_had_not_seen(planning):
    buyer, where = make.user("buyer"), stocked(daily=0, planning=planning)
    for quantity, lack in [(40, 40), (500, 540)]:
        booked(where, quantity, 14, f"SO{quantity}")
        assert proposed() == [("A at MAIN", lack)]
        assert ("back early" in warnings()[0]) == (quantity == 500)
        proposals_reject(user=buyer, versions=versions(), reason="Cash", until=day(30))
        assert proposed() == []


def test_a_faster_vendor_fills_the_gap_before_an_order_that_cannot_come_sooner():
    booked(where := stocked(daily=0, lead=40), 60, 6)
    OrderLine.objects.filter(pk=on_order(where, 60, 37).pk).update(date_fixed=True)
    assert proposed() == []
    make.terms(vendor="W", unit_cost=11, lead_time_days=3)
    assert proposed() == [("A at MAIN", 60)]
    assert (pending()[0].vendor.code, pending()[0].due_on, LateOrder.objects.count()) == ("W", day(3), 0)
    assert "fills a gap" in warnings()[0]
    with undone():
        VendorItem.objects.filter(vendor__code="W").update(min_quantity=500)
        assert proposed() == [("A at MAIN", 500)] and "raised to a minimum" in warnings()[0]
    proposals_approve(user=make.user("manager"), versions=versions())
    assert proposed() == []


def test_a_branch_gets_the_successor_though_its_supplier_holds_the_predecessor():
    make.location("SHOP", supplied_by=make.location(), transfer_days=3)
    ItemLink.objects.create(
        item=stocked(daily=0).item, predecessor=make.item_location("OLD", on_hand=100).item, use_up=True
    )
    booked(make.item_location("A", "SHOP"), 60, 7)
    assert proposed() == [("A at MAIN", 60)]
    assert "predecessor in stock" in warnings()[0]


def test_what_would_not_keep_is_not_bought_ahead_of_a_closure():
    stocked(on_hand=100, lead=10)
    make.item(shelf_life_days=10)
    VendorClosure.objects.create(vendor=Vendor.objects.get(), first_day=day(1), last_day=day(25))
    assert proposed() == [("A at MAIN", 10 * (10 + 8) - 100)]


def test_a_price_break_that_costs_less_in_all_is_pointed_out():
    booked(stocked(daily=0), 95, 5)
    make.load(price_breaks="vendor,sku,from_quantity,unit_cost\nV,A,100,4")
    assert (proposed(), warnings()) == ([("A at MAIN", 95)], ["price break"])


def test_a_chase_asks_only_for_what_is_still_needed():
    booked(where := stocked(daily=0), 100, 60)
    on_order(where, 1000, 20)
    proposed()
    vendor = Vendor.objects.get()
    text = chase_text(vendor, requests_for(make.user("buyer"), vendor, TODAY))
    assert text.startswith("Please put these back:") and text.endswith("We now need only 100")


@pytest.mark.parametrize(
    ("needed_in", "asked", "chased"),
    [(1, "These are overdue.", 1), (90, "Please put these back:", 0), (None, "Please tell us whether", 0)],
)
def test_an_overdue_line_is_chased_only_if_the_advice_is_not_to_put_it_back(needed_in, asked, chased, web):
    on_order(where := stocked(daily=0), 100, -5)
    if needed_in:
        booked(where, 100, needed_in)
    proposed()
    buyer, vendor = make.user("buyer"), Vendor.objects.get()
    assert chase_text(vendor, requests_for(buyer, vendor, TODAY)).startswith(asked)
    (todo,) = [one for one in todos(buyer) if "show=needed" in one.url]
    assert todo.count == len(web(buyer).get(todo.url).context["table"].rows) == chased
    assert list(web(buyer).get("/orders/advice/").context["vendors"]) == [vendor]


def test_a_transfer_is_not_deferred_for_the_escalated_buy_that_was_proposed_with_it():
    stocked(on_hand=135)
    make.item_location("A", "SHOP", 35, order_point=0, order_level=5)
    assert proposed() == [("A at MAIN", 30), ("A at MAIN", 370 - 135 - 30)]
    result = proposals_approve(user=make.user("buyer", limit=500), versions=versions())
    assert ([line.kind for line in result.approved], len(result.escalated)) == (["transfer"], 1)
    proposed()
    assert not LineAdvice.objects.exists()


@pytest.mark.parametrize(("typed", "warned"), [(130, True), (132, False)])
def test_a_typed_quantity_that_is_no_multiple_is_warned_of(api, typed, warned):
    booked(stocked(daily=0), 120, 14)
    VendorItem.objects.update(multiple=12)
    assert proposed() == [("A at MAIN", 120)]
    line = Proposal.objects.get()
    assert api("buyer").patch(f"/api/v1/proposals/{line.pk}/", {"quantity": typed, "version": 1}).status_code == 200
    assert ("part of a pack" in make.export("proposals")[0]["warnings"]) == warned
