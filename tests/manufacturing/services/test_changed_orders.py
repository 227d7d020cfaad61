"""An order that is changed after its release leaves nothing asked for twice, and nothing unsaid."""

from manufacturing.models import WorkOrder
from tests import make
from tests.replenishment.conftest import run_plan


def test_a_stock_build_from_a_firm_week_is_not_cancelled(shop):
    shop.build("A,make,3")
    make.item_location("A", "P")
    run_plan()
    shop.firm("A", 4, 100)
    shop.release("A", 60, 4)
    run_plan()
    assert shop.actions() == [("release", "A", 40)]


def test_added_units_take_no_more_of_a_phantoms_stock(shop):
    shop.build("A,make,3 G,make,0 B,buy,1", "A,G,1 G,B,2", "G,10 B,60")
    make.item("G", phantom=True)
    shop.change(order := shop.release("A", 30, 9), quantity=40)
    assert shop.parts(order) == {"G": 10, "B": 60}
    assert shop.post(f"{order}/complete", good=40)["status"] == "completed"


def test_added_units_take_no_more_of_a_part_that_is_being_used_up(shop):
    shop.build(
        "A,make,3 NEW,buy,1 OLD,buy,1", "A,NEW,1", "OLD,30", bom_alternates="component,alternate,use_up NEW,OLD,yes"
    )
    shop.change(order := shop.release("A", 30, 9), quantity=60)
    assert shop.parts(order) == {"OLD": 30, "NEW": 30}


def test_parts_that_a_lowered_order_no_longer_needs_go_back(shop):
    shop.build("A,make,3 B,buy,1", "A,B,1", "B,100", "A,100,@9")
    shop.post(f"{(order := shop.release('A', 100, 9))}/issue")
    shop.change(order, quantity=60)
    assert (shop.stock(), shop.totals()) == ({"B": 40}, {"A": 40})


def test_an_order_whose_customer_cancels_is_asked_about_and_goes_to_the_next(shop):
    shop.build("A,make,3", orders="A,30,@5 A,20,@6", item_locations="sku,location,make_to_order A,P,yes")
    run_plan()
    order = shop.release("A", 30, 5)
    shop.load(customer_orders="order,location,sku,quantity,due_on,status S0,P,A,30,@5,cancelled")
    run_plan()
    assert shop.actions() == [("doubted", "A", 30)]
    shop.change(order, quantity=20)
    assert (shop.actions(), WorkOrder.objects.get().customer_line.order) == ([], "S1")


def test_the_same_file_again_keeps_what_was_issued_since(shop):
    listed = {"work_order_parts": "order,component,quantity,issued_quantity W1,B,100,60"}
    shop.build(
        "A,make,3 B,buy,1", "A,B,1", "B,10", work_orders="order,sku,location,quantity,due_on W1,A,P,100,@9", **listed
    )
    order = f"work-orders/{WorkOrder.objects.get().pk}"
    shop.post(f"{order}/issue", parts=[{"sku": "B", "quantity": 10}])
    shop.load(**listed)
    assert shop.parts(order) == {"B": 30}


def test_the_page_takes_no_part_of_a_piece(shop, web):
    shop.build("A,make,3")
    make.item("A", unit="EA")
    make.item_location("A", "P")
    shop.release("A", 10, 9)
    url = f"{WorkOrder.objects.get().get_absolute_url()}complete/"
    assert (
        "whole pieces"
        in web("scheduler").post(url, {"good": "2.5", "scrap": 0, "version": 1}, headers={"HX-Request": "1"}).text
    )
