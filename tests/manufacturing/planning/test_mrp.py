from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from common.documents.tables.frame import ImportRefused
from common.methods.months import add_months
from forecasting.selectors.versions import version_of
from forecasting.services.adjustments import Change, adjustments_save
from inventory.models import Stock
from manufacturing.models import ActionMessage, BomLine
from replenishment.services.approval import proposals_approve
from tests import make
from tests.manufacturing.conftest import MONDAY, day, planned, plant, totals
from tests.replenishment.conftest import pending, run_plan, versions

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(("bom", "loop"), [("A,A,1", "A uses A"), ("A,B,1 B,A,1", "(A uses B uses A|B uses A uses B)")])
def test_a_loop_is_refused_and_named(bom, loop):
    with pytest.raises(ImportRefused, match=loop):
        plant(bom, made="AB")


def test_the_admin_refuses_a_loop_too():
    plant("A,B,1 B,C,1", made="ABC")
    with pytest.raises(ValidationError, match="loop"):
        BomLine(parent=make.item("C"), component=make.item("A"), quantity=1).full_clean()


def test_stock_is_netted_at_each_level():
    plant("A,B,1 B,C,1", f"A,100,{day(28)}", "B,20 C,20", made="AB", bought="C")
    assert totals() == {"A": 100, "B": 80, "C": 60}


def test_a_part_used_at_two_levels_and_also_sold():
    plant("A,B,1 A,C,1 B,C,1", f"A,1,{day(28)} B,5,{day(28)}", made="AB", bought="C")
    assert totals() == {"A": 1, "B": 6, "C": 7}


def test_safety_stock_is_ordered_once_and_held_stock_does_not_count():
    plant(orders=f"A,250,{day(7)} A,1000,{day(14)}", stock="A,30", item_locations="sku,location,safety_stock\nA,P,100")
    Stock.objects.update(held=30)
    assert totals() == {"A": 1350}


def test_an_open_order_is_moved_in_and_not_doubled():
    orders = f"order,sku,location,quantity,due_on\nW1,A,P,10,{day(28)}\nW2,A,P,5,{day(30)}\nW3,A,P,5,{day(31)}"
    plant(orders=f"A,10,{day(7)} A,5,{day(70)}", work_orders=orders)
    assert planned() == {}
    assert list(ActionMessage.objects.values_list("kind", "needed_on")) == [
        ("move_in", day(7)),
        ("move_out", day(70)),
        ("cancel", None),
    ]


def test_two_products_with_shared_parts():
    bom = "X,A,1 X,B,1 X,C,4 Y,A,1 Y,D,4 A,M,1 A,E,1 B,F,2 C,G,1 C,H,1 D,G,1 D,K,1"
    lots = "\n".join(f"{sku},P,fixed_quantity,{n}" for sku, n in zip("ACDG", (5, 20, 20, 5), strict=True))
    stock = "A,11 B,5 C,28 D,69 M,31 E,7 F,17 G,74 H,53 K,53"
    plant(
        bom,
        f"X,100,{day(70)} Y,50,{day(70)}",
        stock,
        "XYABCD",
        "MEFGHK",
        item_locations="sku,location,lot_rule,lot_size\n" + lots,
    )
    assert totals() == dict(zip("XYABCDMEFGHK", (100, 50, 140, 95, 380, 140, 109, 133, 173, 450, 327, 87), strict=True))


def test_a_start_on_a_closed_day_moves_earlier_and_a_late_one_shows_as_past_due():
    plant("A,B,1", f"A,5,{day(15)} A,1,{day(1)}", bought="B", lead_time=3, holidays=f"date\n{day(11)}")
    found = planned()
    assert found["A"] == [(1, day(-3), day(1)), (5, day(10), day(15))]
    assert found["B"] == [(1, day(-3), day(0)), (5, day(7), day(10))]
    assert [row["past_due"] for row in make.export("planned_orders")] == ["true", "false"] * 2


def test_scrap_validity_dates_and_phantoms():
    plant(orders=f"A,9,{day(14)} A,9,{day(35)}", made="AK", bought="BC", lead_time=7)
    make.item("K", phantom=True)
    make.load(
        bom=f"parent,component,quantity,scrap_rate,valid_from,valid_to\nA,K,1,,,\nK,B,0.5,0.1,,{day(20)}\nK,C,2,,{day(21)},"
    )
    found = planned()
    assert (found["B"], found["C"], "K" in found) == ([(5, day(0), day(7))], [(18, day(21), day(28))], False)


def test_orders_consume_the_forecast():
    plant()
    make.history(make.item_location("A", "P", safety_stock=0), [100] * 24, MONDAY)
    before = totals()["A"]
    plant(orders=f"A,80,{day(44)}")
    assert totals()["A"] == pytest.approx(before, abs=1)
    plant(orders=f"A,250,{day(44)}")
    assert totals()["A"] == pytest.approx(before + 150, abs=3)


def test_a_forecast_override_reaches_the_mps_at_once_and_its_parts_at_the_next_run(api):
    plant("A,B,2", bought="B")
    today, where = timezone.localdate(), make.item_location("A", "P", safety_stock=0)
    make.history(where, [100] * 24, today)
    before, client, url = totals(today), api("viewer"), f"/api/v1/schedules/{where.pk}/"
    grid, version = client.get(url).json(), version_of(where)

    change = Change("override", add_months(today, 2), Decimal(400))
    adjustments_save(user=None, item_location=where, version=version, changes=[change], reason="A promotion")

    after = client.get(url).json()
    assert [sum(after[row]) - sum(grid[row]) for row in ("forecast", "due")] == pytest.approx([300, 300], abs=1)
    assert totals(today) == pytest.approx({"A": before["A"] + 300, "B": before["B"] + 600}, abs=2)


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"max_quantity": 100}, [100, 100, 10]),
        ({"max_quantity": 100, "multiple": 30}, [90, 90, 30]),
        ({"max_quantity": 100, "min_quantity": 80}, [80, 80, 80]),
    ],
)
def test_no_buy_is_above_the_vendors_maximum(terms, expected):
    plant("A,B,1", f"A,210,{day(3)}", bought="B")
    make.terms("B", unit_cost=1, **terms)
    assert [order[0] for order in planned()["B"]] == expected
    buys = [line for line in pending() if line.kind == "buy"]
    assert [line.quantity for line in buys] == expected
    assert buys[0].working[-1] == ["Maximum of 100", str(expected[0]), "Line 1 of 3."]

    proposals_approve(user=make.user("buyer"), versions=versions(buys[:2]))

    run_plan(as_of=MONDAY, steps=["proposals"])
    assert [line.quantity for line in pending() if line.kind == "buy"] == expected[2:]


def test_a_branch_pulls_on_the_plant():
    plant()
    make.location("SHOP", supplied_by=make.location("P"), transfer_days=2)
    make.history(make.item_location("A", "SHOP", order_point=10, order_level=60), [100] * 24, MONDAY)
    assert totals()["A"] == pytest.approx(1800 + 30, rel=0.04)


def test_a_bought_part_near_release_is_proposed_with_its_pegging_and_only_once():
    plant("A,B,2", f"A,10,{day(16)} A,7,{day(90)}", bought="B", lead_time=7)
    make.terms("B", unit_cost=3, multiple=Decimal(6))
    run_plan(as_of=MONDAY)
    (line,) = pending()
    assert (line.quantity, line.due_on, line.origin) == (24, day(9), "mrp")
    assert line.working[0][:2] == ["For A", "20"] and "S0" in str(line.working)

    proposals_approve(user=make.user("buyer"), versions=versions())

    for steps in (["proposals"], None):
        run_plan(as_of=MONDAY, steps=steps)
        assert pending() == []


def test_a_shortage_is_pegged_to_the_customer_orders_at_risk(api):
    plant("A,B,1 B,C,1", f"A,5,{day(14)} A,5,{day(15)} A,5,{day(70)}", "C,5", "AB", "C", lead_time=7)
    run_plan(as_of=MONDAY)
    found = api("viewer").get(f"/api/v1/schedules/{make.item_location('C', 'P').pk}/record/").json()
    assert found["at_risk"] == [{"order": "S1", "line": "1"}]
    assert [event["balance"] for event in found["events"]] == [5, 0, 5, 0, 5, 0]


def test_explosion_where_used_and_cost(api):
    plant("A,B,2 B,C,3 A,C,1", f"A,1,{day(9)}", made="AB", bought="C")
    top, part = (api("viewer").get(f"/api/v1/schedules/{make.item_location(sku, 'P').pk}/bill/").json() for sku in "AC")
    assert [(row["depth"], row["sku"], row["quantity"]) for row in top["components"]] == [
        (0, "B", 2),
        (1, "C", 6),
        (0, "C", 1),
    ]
    assert (top["material_cost"], [row["sku"] for row in part["where_used"]]) == (7, ["B", "A", "A"])
