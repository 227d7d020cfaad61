from decimal import Decimal

import pytest

from inventory.models import OrderLine
from inventory.services.receiving import Part, order_receive
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline.conftest import day, exported
from tests.replenishment.conftest import pending, run_plan, versions


@pytest.fixture
def line(shop):
    """100 plated parts are on order, due on day 14. The plater takes ten days, and two blanks for each."""
    shop.build("PLATED,buy,10 BLANK,make,3 BAR,buy,0", "PLATED,BLANK,2 BLANK,BAR,1", "BLANK,150", "PLATED,100,@14")
    assert shop.planned() == {"PLATED": [(100, 14)], "BLANK": [(50, 4)], "BAR": [(50, 1)]}
    proposals_approve(
        user=make.user("manager"), versions=versions([p for p in pending() if p.item_location.item.sku == "PLATED"])
    )
    return OrderLine.objects.get()


def receive(line, quantity, close=False):
    order_receive(user=None, order=line.order, parts=[Part(line.pk, Decimal(quantity), close=close)])


def test_parts_are_sent_shown_at_the_vendor_and_used_up_by_receipts(shop, web, line):
    assert shop.planned() == {"BLANK": [(50, 4)], "BAR": [(50, 1)]}
    assert ("send", "PLATED", 100) in shop.actions()
    assert shop.get("subcontracts")["to_send"][0]["send_by"] == str(day(4))
    assert "send the vendor 200 BLANK" in web("buyer").get(line.order.get_absolute_url()).text

    shop.post(f"subcontracts/{line.pk}/issue", parts=[{"sku": "BLANK", "quantity": 150}])
    assert (shop.stock(), shop.totals()) == ({}, {"BLANK": 50, "BAR": 50})
    receive(line, 30)
    assert exported("parts_at_vendors", "vendor", "sku", "quantity") == [("V", "BLANK", 90)]
    assert "90 BLANK are ours at V" in web("viewer").get(make.item_location("BLANK", "P").get_absolute_url()).text
    receive(line, 40, close=True)
    assert "Left over" in web("viewer").get("/subcontracts/").text
    shop.post(f"subcontracts/{line.pk}/return", parts=[{"sku": "BLANK", "quantity": 6}])
    shop.post(f"subcontracts/{line.pk}/write-off")
    assert (shop.stock(), shop.get("subcontracts")) == ({"PLATED": 70, "BLANK": 6}, {"to_send": [], "at_vendors": []})


def test_a_receipt_takes_unsent_parts_from_the_shelf_and_is_never_refused_for_them(shop, line):
    receive(line, 60)
    assert shop.stock() == {"PLATED": 60, "BLANK": 30}
    receive(line, 40)
    assert shop.stock() == {"PLATED": 100}


def test_what_was_sent_can_be_imported_and_a_late_part_makes_the_order_late(shop, line):
    make.item("BAR", lead_time_days=28)
    run_plan()
    assert exported("late_orders", "order", "blocked_by", "expected_on") == [("S0", "BAR", 28 + 3 + 10)]
    shop.load(subcontract_parts=f"order,component,quantity,sent_quantity {line.order},BLANK,200,200")
    assert (shop.totals(), exported("late_orders", "order")) == ({}, [])
