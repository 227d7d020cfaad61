from datetime import timedelta
from decimal import Decimal

import pytest
from django.db.models import Sum
from django.utils import timezone

from common.models import Company
from inventory.models import Item, LedgerEntry, Order, OrderLine, Stock
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add
from tests import make
from tests.replenishment.conftest import pending, run_plan, short, versions

pytestmark = pytest.mark.django_db


def ordered(**terms):
    short(**terms)
    run_plan()
    return proposals_approve(user=make.user("buyer"), versions=versions()).orders[0]


def transfer(quantity=10, on_hand=30):
    sender = make.item_location(at="DC", on_hand=on_hand)
    buyer = make.user("buyer")
    proposal_add(user=buyer, item_location=make.item_location(), quantity=Decimal(quantity), source=sender.location)
    return proposals_approve(user=buyer, versions=versions()).orders[0]


def stock():
    found = dict(Stock.objects.values_list("item_location__location__code", "on_hand"))
    assert sum(found.values()) == (LedgerEntry.objects.aggregate(total=Sum("quantity"))["total"] or 0)
    return found


def post(client, order, action, **part):
    lines = {"lines": [{"id": order.lines.get().pk, **part}]} if part else {}
    return client.post(f"/api/v1/orders/{order.pk}/{action}/", lines)


def test_receiving_in_part_then_in_full(api):
    order, client = ordered(), api("buyer")
    assert post(client, order, "receive", quantity=4, version=1).json()["status"] == "open"
    assert post(client, order, "receive", quantity=4, version=1).status_code == 409
    assert stock() == {"MAIN": 4}
    assert post(client, order, "receive").json()["status"] == "received"
    assert stock() == {"MAIN": 10}


def test_more_than_was_ordered_must_be_meant(api):
    order, client = ordered(), api("buyer")
    assert "10 open" in post(client, order, "receive", quantity=100).json()["detail"]
    assert post(client, order, "receive", quantity=11, close=True).status_code == 200
    assert stock() == {"MAIN": 11}


def test_the_order_says_one_box_and_its_receipt_adds_ten_pieces(web):
    order, client = ordered(pack_size=10), web("buyer")
    line = order.lines.get()
    assert "1 pack of 10" in client.get(order.get_absolute_url()).text
    client.post(f"/orders/{order.pk}/receive/", {f"{line.pk}-quantity": 1, f"{line.pk}-version": 1})
    assert stock() == {"MAIN": 10}


def test_a_reversed_receipt_opens_the_line_again_and_only_once(api):
    order, client = ordered(), api("buyer")
    post(client, order, "receive")
    url = f"/api/v1/ledger/{LedgerEntry.objects.get().pk}/reverse/"
    assert [client.post(url).status_code for _ in "12"] == [201, 409]
    assert (stock(), OrderLine.objects.get().open_quantity) == ({"MAIN": 0}, 10)


def test_a_cancelled_order_brings_the_need_back(api):
    order, client = ordered(), api("buyer")
    assert client.post(f"/api/v1/orders/{order.pk}/cancel/", {"reason": "Wrong part"}).json()["status"] == "cancelled"
    assert post(client, order, "receive", quantity=1).status_code == 409
    run_plan()
    assert len(pending()) == 1


def test_a_confirmed_lower_quantity_and_date_reach_the_plan(api):
    order, later = ordered(), timezone.localdate() + timedelta(40)
    make.item_location(order_point=5)
    url, line = f"/api/v1/orders/{order.pk}/confirm/", order.lines.get()
    assert api("buyer").post(url, {"line": line.pk, "quantity": 11}).status_code == 400
    assert api("buyer").post(url, {"line": line.pk, "quantity": 3, "expected_on": later}).status_code == 200
    run_plan()
    assert (order.lines.get().arrives_on, pending()[0].quantity) == (later, 7)


def test_a_transfer_is_shipped_in_transit_and_received_short(api):
    order, client = transfer(), api("buyer")
    post(client, order, "ship")
    assert stock() == {"DC": 20}
    assert client.post(f"/api/v1/orders/{order.pk}/cancel/", {"reason": "No"}).status_code == 400

    assert post(client, order, "receive", quantity=8, close=True).json()["status"] == "closed"

    assert stock() == {"DC": 20, "MAIN": 8}
    assert list(order.lines.get().ledger.order_by("id").values_list("kind", "quantity")) == [
        ("transfer_out", -10),
        ("transfer_in", 10),
        ("scrap", -2),
    ]


def test_receiving_an_unshipped_transfer_ships_it_but_never_more_than_is_free(api):
    order, client = transfer(on_hand=12), api("buyer")
    Stock.objects.update(held=5)
    assert "7 of A free" in post(client, order, "receive").json()["detail"]
    post(client, order, "receive", quantity=7)
    assert stock() == {"DC": 5, "MAIN": 7}


def test_numbers_pass_over_those_that_were_imported():
    Order.objects.create(number="PO-00001", kind="purchase", vendor=make.terms().vendor, imported=True)
    assert ordered().number == "PO-00002"


def test_only_managers_adjust_stock(api):
    make.item_location(on_hand=5)
    change = {"sku": "A", "location": "MAIN", "quantity": -2, "reason": "Broken"}
    assert [api(role).post("/api/v1/ledger/", change).status_code for role in ("buyer", "manager")] == [403, 201]
    assert stock() == {"MAIN": 3}


@pytest.mark.parametrize(
    ("role", "limit", "quantity", "status"),
    [
        ("scheduler", None, 11, 200),
        ("scheduler", None, 12, 403),
        ("buyer", 150, 15, 200),
        ("buyer", 150, 16, 403),
        ("manager", None, 5000, 200),
    ],
)
def test_more_than_the_tolerance_needs_a_limit_that_covers_the_line(api, role, limit, quantity, status):
    order = ordered(need=10, unit_cost=10)
    receiver = api(make.user(role, "receiver", limit))
    assert post(receiver, order, "receive", quantity=6).status_code == 200
    assert post(receiver, order, "receive", quantity=quantity - 6, close=True).status_code == status
    assert stock() == {"MAIN": quantity if status == 200 else 6}


def test_an_over_receipt_counts_with_the_days_other_orders_and_the_tolerance_can_be_set(api):
    buyer = make.user("buyer", limit=250)
    first, second = ordered(sku="A"), ordered(sku="B")
    assert post(api(buyer), first, "receive", quantity=15, close=True).status_code == 200
    refusal = post(api(buyer), second, "receive", quantity=12, close=True)
    assert "$270.00 for V today, above your limit of $250.00" in refusal.json()["detail"]
    Company.objects.create(receipt_tolerance=Decimal("0.2"))
    assert post(api(buyer), second, "receive", quantity=12, close=True).status_code == 200


def test_over_receipts_without_a_price_of_their_own_add_up_and_count_against_approvals(api):
    buyer = make.user("buyer", limit=250)
    first, second = ordered(sku="A"), ordered(sku="B")
    OrderLine.objects.update(unit_cost=None)
    Item.objects.update(unit_cost=10)
    assert post(api(buyer), first, "receive", quantity=15, close=True).status_code == 200
    assert post(api(buyer), second, "receive", quantity=12, close=True).status_code == 403
    line = api(buyer).post("/api/v1/proposals/", {"sku": "A", "location": "MAIN", "quantity": 11}).json()
    chosen = {"proposals": [{"id": line["id"], "version": line["version"]}]}
    assert api(buyer).post("/api/v1/proposals/approve/", chosen, format="json").status_code == 202
