"""Capable to promise. Today is a Monday, and weekends are closed."""

from manufacturing.models import TimeFence
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.replenishment.conftest import run_plan


def ask(shop, quantity, sku="A", at="P", **more):
    found = shop.get(f"promises/{shop.pk(sku, at)}", quantity=quantity, **more)
    days = {str(day(n)): n for n in range(500)}
    return days.get(found["on"]), found["limited_by"], [(days[one["on"]], one["quantity"]) for one in found["in_parts"]]


def test_stock_then_parts_through_every_level(shop):
    shop.build("A,make,7 B,make,7 C,buy,28", "A,B,1 A,C,1 B,C,1", "A,12 B,5 C,25", "A,2,@3")
    run_plan()
    assert ask(shop, 10) == (0, None, [])
    assert ask(shop, 15) == (7, "A", [(0, 10), (7, 5)])
    # C is shared: five pumps take one each, and ten more take two.
    assert ask(shop, 25)[:2] == (14, "B")
    assert ask(shop, 26, wanted_on=day(14)) == (35, "C", [(14, 25), (42, 1)])
    shop.load(purchase_orders="order,vendor,sku,location,quantity,due_on P1,V,C,P,2,@14")
    assert ask(shop, 26)[:2] == (21, "C")


def test_a_firm_week_whose_part_cannot_come_promises_nothing(shop):
    shop.build("A,make,3 B,buy,60", "A,B,1", item_locations="sku,location A,P")
    run_plan()
    shop.firm("A", 7, 500)
    assert ask(shop, 100)[:2] == (63, "B")
    assert shop.get(f"schedules/{shop.pk('A')}", promise=100)["promise_on"] == str(day(63))


def test_hours_limit_it_and_a_booked_order_takes_them(shop, web):
    shop.build(
        "A,make,1 OTHER,make,1",
        orders="OTHER,16,@1",
        item_locations="sku,location A,P",
        work_centers="code,hours_per_week W,40 PACK,40",
        routings="sku,step,work_center,hours_per_unit A,10,W,1 A,20,PACK,0.125 OTHER,10,W,1",
    )
    run_plan()
    # 16 hours are taken. 64 more end on the second Friday, and 8 of packing follow.
    assert ask(shop, 64)[:2] == (14, "W")
    book = f"promises/{shop.pk('A')}/book"
    assert "hours at W" in shop.post(book, 409, order="C9", deliveries=[{"on": day(11), "quantity": 64}])["detail"]
    booked = {"order": "C9", "customer": "Someone", "deliveries": f"{day(14)}:64"}
    assert [
        web("buyer").post(f"/mps/{shop.pk('A')}/book/", booked, headers={"HX-Request": "true"}).status_code
        for _ in "12"
    ] == [200, 409]
    assert shop.planned(run=False)["A"] == [(64, 14)]
    assert ask(shop, 64)[0] > 21 and ask(shop, 64, "OTHER")[0] > 21
    assert "hours at W" in web("viewer").get("/promise/", {"sku": "a", "location": "P", "quantity": 64}).text


def test_a_frozen_zone_and_a_second_plant(shop, api):
    places = "code,supplied_by,transfer_days P,, DC,P,2"
    shop.build("A,make,1", locations=places, item_locations="sku,location A,P A,DC")
    run_plan()
    assert ask(shop, 5, at="DC")[0] == 3
    TimeFence.objects.create(frozen_days=14)
    assert ask(shop, 5, at="DC")[0] == 16
    limited = api(make.user("buyer", locations=[make.location("DC")]))
    assert "waits for a transfer" in limited.get(f"/api/v1/promises/{shop.pk('A', 'DC')}/?quantity=5").json()["reason"]
    assert "firm or frozen" in shop.get(f"promises/{shop.pk('A')}", quantity=5)["reason"]
