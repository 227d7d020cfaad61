"""Pieces, lots, working days, orders only, second plants, alternates and by-products."""

import pytest
from django.core.exceptions import ValidationError

from common.documents.tables.frame import ImportRefused
from inventory.models import WorkCenter
from manufacturing.selectors.dispatch import Shop
from tests import make
from tests.fillrate.timeline.conftest import day, exported, sells


def test_pieces_are_whole_without_piling_up_and_kilograms_are_exact(shop):
    shop.build("A,make,0 GEAR,make,0 OIL,buy,0 ROD,buy,0", orders=" ".join(f"A,10,@{7 * n}" for n in range(1, 20)))
    shop.load(
        items="sku,unit,whole_units OIL,kg, ROD,EA,no",
        bom="parent,component,quantity,scrap_rate A,GEAR,1,0.05 A,OIL,0.013, A,ROD,0.25,",
    )
    found = shop.planned("quantity")
    assert (sum(found["GEAR"]), set(found["GEAR"]), set(found["OIL"]), set(found["ROD"])) == (
        200,
        {10, 11},
        {0.13},
        {2.5},
    )
    lines = shop.get(f"timelines/{shop.pk('GEAR')}")["lines"]
    assert all(line["quantity"] % 1 == 0 for line in lines) and lines[-1]["with_plan"] == 0


def test_two_thirds_of_a_piece_three_times_is_two(shop):
    shop.build("A,make,0 B,buy,0", "A,B,0.666667", orders="A,3,@7")
    assert shop.totals() == {"A": 3, "B": 2}


def test_each_fixed_lot_has_its_setup_and_finished_steps_take_no_hours(shop):
    shop.build(
        "A,make,3",
        orders="A,500,@17",
        item_locations="sku,location,lot_rule,lot_size A,P,fixed_quantity,100",
        work_centers="code,hours_per_week SAW,40 W,40",
        routings="sku,step,work_center,setup_hours,hours_per_unit A,10,SAW,0,0.1 A,20,W,4,0.01",
    )

    def hours():
        return [sum(shop.get(f"work-centers/{centre.pk}/load")["detailed"]) for centre in WorkCenter.objects.all()]

    assert (shop.planned("quantity"), hours()) == ({"A": [100] * 5}, [50, 25])
    shop.firm("A", 17, 450)
    assert shop.planned("quantity")["A"] == [100, 100, 100, 100, 50, 100]
    before = hours()
    shop.post(f"{shop.release('A', 100, 17)}/move", move="finish")
    assert hours() == [before[0] - 10, before[1]]


def test_work_keeps_its_working_days_across_a_shutdown(shop):
    closed = " ".join(f"@{n}" for n in range(21, 35))
    shop.build("A,make,14 OLD,make,14", orders="A,1,@35 A,1,@38 A,1,@19 OLD,1,@35", holidays=f"date {closed}")
    shop.load(items="sku,work_days A,10")
    assert shop.planned("start_on", "due_on") == {"A": [(7, 19), (7, 35), (10, 38)], "OLD": [(18, 35)]}


def test_a_lead_time_from_the_routing_grows_with_the_quantity(shop):
    shop.build(
        "A,make,1 B,buy,0",
        "A,B,1",
        orders="A,4,@28 A,60,@56",
        work_centers="code,hours_per_week,vendor W,40, OUT,0,V",
        routings="sku,step,work_center,setup_hours,hours_per_unit,outside_days A,10,W,4,1, A,20,OUT,,9,3",
    )
    shop.load(items="sku,lead_from_routing,work_days A,yes,1")
    # 1 + 3 days, and 8 or 64 hours at 8 a day.
    assert shop.planned("start_on")["A"] == [21, 38]
    orders = [shop.release("A", 4, 28, allow_short=True) for _ in "12"]
    shop.post(f"{orders[0]}/move", move="finish")
    shop.post(f"{orders[1]}/move", move="finish")
    assert [finish for finish, _ in Shop(day(0)).finishes().values()] == [2, 2]
    with pytest.raises(ImportRefused, match="give W a vendor"):
        shop.load(routings="sku,step,work_center,outside_days A,10,W,2")


def test_made_to_order_is_planned_for_orders_alone_and_pegged_to_them(shop):
    shop.build("A,make,5 SUB,make,0 LONG,buy,40 SHORT,buy,2", "A,SUB,1 SUB,LONG,2 A,SHORT,1")
    sells(make.item_location("A", "P", make_to_order=True), 1)
    assert shop.totals() == {}
    shop.load(customer_orders="order,sku,location,quantity,due_on C1,A,P,3,@7 C2,A,P,4,@7")
    assert shop.totals() == {"A": 7, "SUB": 7, "LONG": 14, "SHORT": 7}
    asked = shop.get("actions", sku="A")["results"]
    shop.post("actions/carry-out", ids=[one["id"] for one in asked], allow_short=True)
    orders = make.item_location("A", "P").work_orders.all()
    assert [(order.quantity, order.customer_line.order) for order in orders] == [(3, "C1"), (4, "C2")]

    make.item_location("A", "P", forecast_parts=True)
    found = shop.planned()
    assert (set(found), found["SHORT"]) == ({"SUB", "LONG", "SHORT"}, [(7, 2)])
    # Two a day, of which the orders are a part. The ten weeks to day 70 start by day 58.
    assert sum(n for n, due in found["LONG"] if due <= 58) == 140
    assert "For the forecast of A" in str(shop.get(f"timelines/{shop.pk('LONG')}"))


TWO = {
    "locations": "code,kind,supplied_by,transfer_days P,plant,, P2,plant,,3",
    "customer_orders": "order,sku,location,quantity,due_on C,PUMP,P2,10,@38",
}


@pytest.mark.parametrize("usually_supplied", [False, True])
def test_a_second_plant_makes_its_product_from_the_first_ones_parts(shop, usually_supplied):
    shop.build("PUMP,make,7 CASING,make,7 CAST,buy,7 MOTOR,buy,7", "PUMP,CASING,1 PUMP,MOTOR,1 CASING,CAST,1", **TWO)
    sources = "PUMP,P2,make, MOTOR,P2,buy," if usually_supplied else "CASING,P2,transfer,P"
    make.location("P2", supplied_by=make.location("P") if usually_supplied else None)
    shop.load(item_locations=f"sku,location,source,supplied_by {sources}")
    assert shop.planned("location", "kind", "quantity", "start_on") == {
        "PUMP": [("P2", "make", 10, 31)],
        "MOTOR": [("P2", "buy", 10, 24)],
        "CASING": [("P", "make", 10, 21), ("P2", "transfer", 10, 28)],
        "CAST": [("P", "buy", 10, 14)],
    }
    shop.post("work-orders", sku="PUMP", location="P2", quantity=10, due_on=day(38), allow_short=True)
    shop.post("work-orders", 400, sku="CASING", location="P2", quantity=10, due_on=day(31), allow_short=True)


def test_a_plant_that_buys_what_another_makes_sends_no_parts_unless_told(shop):
    shop.build("PUMP,make,7 CAST,buy,7", "PUMP,CAST,1", item_locations="sku,location,source PUMP,P2,buy", **TWO)
    make.item_location("PUMP", "P2", planning="mrp")
    assert shop.totals() == {"PUMP": 10}
    make.item_location("PUMP", "P2", subcontracted=True)
    assert shop.totals() == {"PUMP": 10, "CAST": 10}


def test_a_loop_through_two_plants_is_refused_at_every_door(shop):
    shop.build("PUMP,make,7", **TWO)
    header = "sku,location,source,supplied_by "
    with pytest.raises(ImportRefused, match=r"row 3.*supply of PUMP goes in a loop: P2 from P from P2"):
        shop.load(item_locations=header + "PUMP,P,transfer,P2 PUMP,P2,transfer,P")
    with pytest.raises(ImportRefused, match="must name the sender"):
        shop.load(item_locations=header + "PUMP,P,transfer,")
    shop.load(item_locations=header + "PUMP,P,transfer,P2")
    with pytest.raises(ImportRefused, match="PUMP goes in a loop"):
        shop.load(locations="code,supplied_by P2,P")
    for record in (make.location("P2"), make.item_location("PUMP", "P2")):
        record.supplied_by = make.location("P")
        with pytest.raises(ValidationError, match="PUMP goes in a loop"):
            record.full_clean()


def test_alternates_cover_a_shortage_in_order_of_preference_from_what_they_can_spare(shop):
    shop.build(
        "A,make,0 OTHER,make,0 B,buy,30 X,buy,30 Y,buy,30",
        "A,B,1 OTHER,B,1",
        "B,10 X,25 Y,101",
        "A,50,@7 A,50,@14 X,5,@100 OTHER,3,@21",
        bom_alternates="parent,component,alternate,quantity,preference A,B,Y,2,2 A,B,X,1,1",
    )
    # A needs 100: 10 B, the 20 X that no one has ordered, 100 Y for 50, and 20 to buy.
    assert shop.planned()["B"] == [(20, 14), (3, 21)]
    assert [line["quantity"] for line in shop.get(f"timelines/{shop.pk('Y')}")["lines"]] == [101, -40, -60]
    assert exported("late_orders", "order") == [("S1",), ("S3",)]
    order = shop.release("A", 50, 7)
    assert (shop.parts(order), shop.totals()) == ({"X": 20, "Y": 40, "B": 10}, {"A": 50, "B": 23, "OTHER": 3})
    shop.post(f"{order}/complete", good=50)
    assert shop.stock() == {"A": 50, "X": 5, "Y": 61}


def test_an_old_part_is_used_until_it_runs_out_and_never_bought(shop):
    old = "component,alternate,use_up NEW,OLD,yes"
    shop.build(
        "A,make,0 NEW,buy,0 OLD,buy,0", "A,NEW,1", "NEW,15 OLD,30", "A,20,@7 A,20,@14 A,20,@21", bom_alternates=old
    )
    assert shop.planned()["NEW"] == [(15, 21)] and "OLD" not in shop.totals()
    assert [shop.parts(shop.release("A", 20, due)) for due in (7, 14)] == [{"OLD": 20}, {"OLD": 10, "NEW": 10}]
    with pytest.raises(ImportRefused, match="into its own component"):
        shop.load(bom_alternates="component,alternate NEW,A")


def test_by_products_are_supply_from_the_day_they_come(shop):
    yields = "parent,by_product,quantity A,OFF,0.5"
    shop.build("A,make,7 OFF,buy,0", orders="A,21,@14 OFF,4,@7 OFF,12,@21", by_products=yields)
    assert shop.planned()["OFF"] == [(4, 7), (2, 21)]
    order = shop.release("A", 21, 14)
    assert shop.planned()["OFF"] == [(4, 7), (2, 21)] and shop.actions() == []
    assert "By-product of WO-00001" in str(shop.get(f"timelines/{shop.pk('OFF')}"))
    for good in (7, 7, 7):
        shop.post(f"{order}/complete", good=good)
    assert shop.stock() == {"A": 21, "OFF": 10}
    with pytest.raises(ImportRefused, match="go in a loop"):
        shop.load(by_products="parent,by_product,quantity OFF,A,1")
