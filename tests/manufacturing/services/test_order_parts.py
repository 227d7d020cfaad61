"""A work order's own parts, from release to the last return."""

import pytest

from common.documents.tables.frame import ImportRefused
from inventory.models import LedgerEntry
from manufacturing.models import WorkOrder
from tests import make
from tests.fillrate.timeline.conftest import day, exported
from tests.pdf import text_of
from tests.replenishment.conftest import pending, run_plan


def some(**quantities):
    return [{"sku": sku, "quantity": n} for sku, n in quantities.items()]


def test_only_what_is_not_issued_is_needed(shop):
    shop.build("A,make,7 B,buy,21", "A,B,2", "B,120", "A,100,@9")
    order = shop.release("A", 100, 9, allow_short=True)
    shop.post(f"{order}/issue", parts=some(B=120))
    assert (shop.stock(), shop.totals()) == ({}, {"B": 80})
    shop.post(f"{order}/return", parts=some(B=20))
    assert (shop.stock(), shop.parts(order), shop.totals()) == ({"B": 20}, {"B": 100}, {"B": 80})
    shop.post(f"{order}/complete", good=55)
    assert (shop.stock(), shop.parts(order), shop.totals()) == ({"A": 55, "B": 10}, {"B": 90}, {"B": 80})
    moves = LedgerEntry.objects.filter(reference="WO-00001", kind="consumption").order_by("pk")
    assert [entry.quantity for entry in moves] == [-120, 20, -10]


def test_a_part_is_not_issued_twice_or_returned_once_used(shop):
    shop.build("A,make,7 B,buy,7 C,buy,7", "A,B,1", "B,300 C,5")
    order = shop.release("A", 100, 9)
    shop.post(f"{order}/issue")
    assert "no part left" in shop.post(f"{order}/issue", 409)["detail"]
    assert "has had 100 of the 100 B" in shop.post(f"{order}/issue", 409, parts=some(B=100))["detail"]
    assert "named twice" in shop.post(f"{order}/issue", 400, parts=some(B=1, b=1), extra=True)["detail"]
    assert "not on the parts list" in shop.post(f"{order}/issue", 400, parts=some(C=1))["detail"]
    assert "whole pieces" in shop.post(f"{order}/issue", 400, parts=some(B=0.5), extra=True)["detail"]
    shop.post(f"{order}/issue", parts=some(B=3), extra=True)
    shop.post(f"{order}/complete", good=100)
    assert "has 3 of B issued and unused" in shop.post(f"{order}/return", 400, parts=some(B=4))["detail"]
    assert shop.stock() == {"A": 100, "B": 197, "C": 5}


def test_imported_lists_stand_for_the_bill_and_follow_imported_progress(shop):
    orders = "order,sku,location,quantity,due_on,completed_quantity W1,A,P,100,@2,{}"
    parts = "order,component,quantity,issued_quantity w1,B,100,100 W1,C,150,0 W1,C,50,0"
    shop.build("A,make,14 B,buy,21 C,buy,7 D,buy,7", "A,B,1 A,D,1", orders="A,100,@4", work_orders=orders.format(0))
    assert "added up" in str(shop.load(work_order_parts=parts)[0].warnings[0])
    assert shop.totals() == {"C": 200}
    shop.load(work_orders=orders.format(40), stock="sku,location,on_hand A,P,40")
    assert shop.totals() == {"C": 120}
    with pytest.raises(ImportRefused, match="'W9' is not a known order"):
        shop.load(work_order_parts="order,component,quantity W9,B,1")


def test_a_changed_bill_leaves_started_orders_alone(shop):
    orders = "order,sku,location,quantity,due_on,status W1,A,P,10,@9,released W2,A,P,100,@9,firm"
    shop.build("A,make,7 B,buy,1 C,buy,1", "A,B,1", orders="A,111,@9", work_orders=orders)
    own = shop.release("A", 1, 9, allow_short=True)
    make.load(replace=True, bom="parent,component,quantity\nA,C,2")
    assert shop.totals() == {"B": 11, "C": 200}
    shop.post(f"{own}/copy-bill")
    assert shop.totals() == {"B": 10, "C": 202}


def test_an_imported_order_keeps_the_bill_of_its_start(shop):
    bom = "parent,component,quantity,valid_from,valid_to A,B,1,,@3 A,C,1,@4,"
    shop.build(
        "A,make,14 B,buy,1 C,buy,1", orders="A,10,@14", work_orders="order,sku,location,quantity,due_on W1,A,P,10,@14"
    )
    shop.load(bom=bom)
    assert shop.totals() == {"B": 10}
    shop.wait(8)
    assert shop.totals() == {"B": 10}
    assert shop.parts(f"work-orders/{WorkOrder.objects.get().pk}") == {"B": 10}


def test_a_substitute_half_way_through(shop):
    shop.build("A,make,7 B,buy,7 C,buy,7 TOP,make,1", "A,B,1 TOP,A,1", "B,40 C,200", "A,100,@9")
    order = shop.release("A", 100, 9, allow_short=True)
    shop.post(f"{order}/complete", good=30)
    assert "cannot be one of its parts" in shop.post(f"{order}/substitute", 400, sku="B", by="TOP")["detail"]
    shop.post(f"{order}/substitute", sku="B", by="C", quantity=60, by_quantity=120)
    assert shop.totals() == {}
    shop.post(f"{order}/issue", parts=some(B=10))
    shop.post(f"{order}/complete", good=15)
    assert shop.stock() == {"A": 45, "C": 190}
    shop.post(f"{order}/complete", good=55)
    assert shop.stock() == {"A": 100, "C": 80}


def test_quantity_split_and_cancel_keep_every_part(shop):
    routing = {"work_centers": "code,hours_per_week W,40", "routings": "sku,step,work_center A,10,W A,20,W"}
    shop.build("A,make,7 B,buy,7", "A,B,2", "B,300", **routing)
    order = shop.release("A", 100, 9)
    shop.post(f"{order}/issue", parts=some(B=180))
    shop.post(f"{order}/move", move="finish")
    shop.change(order, quantity=120)
    assert shop.parts(order) == {"B": 60}
    new = shop.post(f"{order}/split", quantity=50, due_on=day(20))
    other = f"work-orders/{new['id']}"
    assert (shop.get(order)["quantity"], new["step_done"], new["due_on"]) == (70, 10, str(day(20)))
    assert [shop.parts(one, "issued_quantity")["B"] for one in (order, other)] == [140, 40]
    assert "fewer than the 50 open" in shop.post(f"{other}/split", 400, quantity=50)["detail"]
    shop.change(other, "cancelled")
    assert shop.stock() == {"B": 160}


def test_more_than_ordered_is_reported_within_the_tolerance(shop):
    shop.build("A,make,7 B,buy,7", "A,B,2", "B,300")
    order = shop.release("A", 100, 9)
    assert "or 110 with the tolerance" in shop.post(f"{order}/complete", 400, good=111)["detail"]
    assert shop.post(f"{order}/complete", good=103)["status"] == "completed"
    assert shop.stock() == {"A": 103, "B": 94}


def test_orders_take_whole_pieces_and_together_no_more_than_was_planned(shop):
    shop.build("A,make,1 B,buy,1 S,buy,1", stock="B,422 S,2", orders="A,100,@7 A,100,@14 A,100,@21 A,100,@28")
    shop.load(bom="parent,component,quantity,scrap_rate A,B,1,0.05 A,S,0.004,")
    taken = []
    for due in (7, 14, 21, 28):
        taken.append(tuple(shop.parts(order := shop.release("A", 100, due)).values()))
        assert set(shop.totals()) <= {"A"}
        shop.post(f"{order}/complete", good=33)
        shop.post(f"{order}/complete", good=67)
    # The running totals of 105.26 and of 0.4, rounded up.
    assert (taken, shop.stock()) == ([(106, 1), (105, 0), (105, 1), (106, 0)], {"A": 400})
    shop.post(f"{order}/return", parts=some(B=5))
    shop.post(f"{order}/return", 400, parts=some(B=1))


def test_a_moved_orders_parts_follow_at_once(shop):
    shop.build(
        "A,make,7 B,make,7 C,buy,7",
        "A,B,1 B,C,1",
        orders="A,10,@14",
        work_orders="order,sku,location,quantity,due_on W1,A,P,10,@70",
    )
    run_plan()
    assert (shop.actions(), pending()) == ([("move_in", "A", 10)], [])
    shop.change(f"work-orders/{WorkOrder.objects.get().pk}", due_on=day(14))
    assert shop.actions() == [("release", "B", 10)]
    assert sorted((line.kind, line.quantity) for line in pending()) == [("buy", 10), ("make", 10)]
    assert exported("purchase_plan", "sku", "quantity") == [("C", 10)]


def test_a_long_overdue_work_order_is_doubted_with_its_parts(shop):
    orders = "order,sku,location,quantity,due_on W1,A,P,10,@-61 W2,A,P,4,@-60"
    shop.build("A,make,7 B,buy,7", "A,B,1", orders="A,10,@21", work_orders=orders)
    assert shop.totals() == {"A": 6, "B": 10}
    assert ("doubted", "A", 10) in shop.actions()
    assert ("W1", "cancel", "true") in exported("advice", "order", "action", "doubted")


def test_the_pick_list_and_the_traveller(shop):
    routing = {
        "work_centers": "code,name,hours_per_week W,<b>Saw,40",
        "routings": "sku,step,work_center,hours_per_unit A,10,W,0.5",
    }
    shop.build("A,make,7 B,buy,7 C,buy,7", "A,B,2 A,C,1", "C,50", **routing)
    shop.load(stock="sku,location,on_hand,bin B,P,99,R7")
    shop.post(f"{(order := shop.release('A', 13, 9))}/issue", parts=some(C=13))
    picks, traveller = (
        text_of(shop.client.get(f"/api/v1/{order}/{name}/").getvalue()) for name in ("pick-list", "traveller")
    )
    assert ("R7: 26" in picks, "13 EA, 13 open" in picks, "50" in picks) == (True, True, False)
    assert ("<b>Saw" in traveller, "6.5" in traveller) == (True, True)


def test_the_page_issues_what_is_typed(shop, web):
    shop.build("A,make,7 B,buy,7 C,buy,7", "A,B,2 A,C,1", "B,15 C,50")
    url, page = f"/{shop.release('A', 10, 9, allow_short=True)}/", web("scheduler")
    assert "5 short" in page.get(url).text
    typed = {"do": "issue", "sku": ["B", "C"], "quantity": ["15", ""], "version": 1}
    assert [page.post(url + "parts/", typed, headers={"HX-Request": "true"}).status_code for _ in "12"] == [200, 409]
    assert shop.stock() == {"C": 50}
