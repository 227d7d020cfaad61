"""What the scheduler's pages say of their own figures."""

from datetime import timedelta

import pytest
from django.urls import reverse

from common.methods.wording import dated
from common.models import Company
from fillrate import plan
from inventory.models import WorkCenter
from manufacturing.models import Draft, FirmWeek, HoursChange, TimeFence, WorkOrder
from manufacturing.planning.changes import plan_changes
from manufacturing.selectors.machines import start_of
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.replenishment.conftest import run_plan


def test_a_week_takes_no_fraction_of_a_piece(shop, web):
    shop.build("A,make,0", orders="A,10,@7")
    run_plan()
    typed = {"week": day(7), "quantity": "2.5", "version": 0}
    answer = web("scheduler").post(f"/mps/{shop.pk('A')}/edit/", typed, headers={"HX-Request": "true"})
    assert (answer.status_code, FirmWeek.objects.count()) == (400, 0)
    assert "not whole pieces" in answer.text


def reasons(shop):
    return {(row["sku"], row["kind"]): row["reason"] for row in shop.get("actions")["results"]}


def test_each_action_has_its_reason_and_carrying_out_all_says_what_it_will_do(shop, web):
    shop.build("A,make,0 B,make,0 C,make,0 D,make,0", orders="B,5,@30 C,5,@2")
    shop.release("B", 5, 3)
    shop.release("D", 5, 3)
    FirmWeek.objects.create(item_location_id=shop.pk("A"), week=day(0), due_on=day(4), quantity=8)
    run_plan()
    assert reasons(shop) == {
        ("A", "release"): "Its week is firm, so it stands, needed or not.",
        ("B", "move_out"): "It is not needed until 27 days after it is due.",
        ("C", "release"): "Stock and open orders do not cover the need.",
        ("D", "cancel"): "No order or forecast in the plan needs it.",
    }
    page = web("scheduler")
    shown = page.get("/actions/").text
    assert "No order or forecast in the plan needs it." in shown
    assert "This will cancel 1 work order, release 2 work orders, move out 1 work order. Go" in shown
    assert "This will release 2 work orders. Go" in page.get("/actions/?kind=release").text
    assert "No action is chosen" in page.post(reverse("manufacturing:carry_out"), headers={"HX-Request": "true"}).text
    assert f"Move out to {dated(day(30))}" in page.get(f"/mps/{shop.pk('B')}/record/").text


@pytest.fixture
def overloaded(shop):
    """Ten days' work that is due in four."""
    shop.build(
        "A,make,0",
        orders="A,80,@4",
        work_centers="code,hours_per_week W,40",
        routings="sku,step,work_center,hours_per_unit A,1,W,1",
    )
    shop.release("A", 80, 4)
    run_plan()
    return WorkOrder.objects.get()


def test_a_late_work_order_says_so_and_whom_it_holds_up(overloaded, web):
    page = web("scheduler")
    shown = page.get(overloaded.get_absolute_url()).text
    assert f"the last plan has it done on {dated(day(11))}" in shown
    assert "It holds up customer order" in shown and "?q=S0" in shown
    shown = page.get("/late-orders/?show=work_orders").text
    assert "Can be done" in shown and "Can ship" not in shown and f"Value, {Company.current().currency}" in shown


def test_a_late_work_order_that_nothing_needs_says_both(overloaded, shop):
    shop.load(stock="sku,location,on_hand A,P,80")
    run_plan()
    assert reasons(shop)["A", "cancel"].endswith(f"late, on {dated(day(11))}, but nothing waits for it.")


def test_a_load_names_its_work_orders_and_a_draft_what_it_counts(overloaded, web):
    page = web("scheduler")
    shown = page.get(f"/capacity/{WorkCenter.objects.get().pk}/").text
    assert f'<a href="{overloaded.get_absolute_url()}">{overloaded}</a>' in shown and "whether or not they fit" in shown
    page.post(reverse("manufacturing:draft_add"), {"name": "Try"})
    assert "only items that MRP plans" in page.get(Draft.objects.get().get_absolute_url()).text


def test_a_request_in_a_frozen_week_says_who_decides(shop, web):
    shop.build("A,make,0", orders="A,10,@7")
    run_plan()
    TimeFence.objects.create(frozen_days=14)
    page = web("scheduler")
    page.post(f"/mps/{shop.pk('A')}/edit/", {"week": day(7), "quantity": 4, "version": 0, "reason": "Rush"})
    assert "A manager must approve it" in page.get("/actions/").text


def test_products_head_the_master_schedule(shop, web):
    shop.build("A,make,0 B,buy,0 C,make,0 D,make,0", "D,C,1 C,B,1", "A,1", "D,1,@7")
    run_plan()
    assert [row.item.sku for row in web("scheduler").get("/mps/").context["object_list"]] == ["D", "C", "A", "B"]


def test_a_promise_says_why_parts_end_sooner(shop, web):
    shop.build(
        "A,make,0",
        stock="A,0",
        work_centers="code,hours_per_week,machines W,80,2",
        routings="sku,step,work_center,hours_per_unit A,1,W,1",
    )
    run_plan()

    def asked(quantity):
        query = {"sku": "A", "location": "P", "quantity": quantity, "wanted_on": day(4)}
        return web("scheduler").get("/promise/", query).text

    assert "In parts ends sooner" in asked(80)
    assert "In parts ends sooner" not in asked(10)


def test_a_change_that_needs_do_not_explain_names_the_rest(shop):
    """Lots of 100. A need of 99 takes one, and of 105 two: 6 are needed, and 94 more are left."""
    shop.build("A,make,0", orders="A,99,@7", item_locations="sku,location,lot_rule,lot_size A,P,fixed_quantity,100")
    run_plan()
    shop.load(customer_orders="order,line,location,sku,quantity,due_on N,1,P,A,6,@14")
    run_plan()
    (change,) = plan_changes(None).changes
    assert change.difference == 100 and change.why.endswith("the balance after the last week is 94 higher.")


def test_run_mrp_is_titled_so():
    assert plan.request(steps=["mrp", "proposals"])["title"] == "MRP run"


def test_work_that_is_behind_at_a_weekend_loads_the_next_week(overloaded, api):
    saturday = next(day(at) for at in range(7) if day(at).weekday() == 5)
    make.command("plan", "--as-of", str(saturday))
    load = api("viewer").get(f"/api/v1/work-centers/{WorkCenter.objects.get().pk}/load/").json()
    assert (load["capacity"][:2], load["detailed"][0]) == ([0, 40], 0) and load["detailed"][1] >= 80


def test_each_role_opens_on_its_to_do_list_with_what_is_at_stake(overloaded, shop, client):
    shop.load(items="sku,unit_price A,25")
    run_plan()
    page = client.post("/login/", {"username": make.user("scheduler").username, "password": make.PASSWORD}, follow=True)
    late = next(one for one in page.context["todos"] if "will be late" in one.label)
    assert (late.count, late.value) == (1, 80 * 25) and "$2,000" in page.text


def test_capacity_counts_down_time_and_overtime(overloaded, api):
    """The centre works from 8 to 16, Monday to Friday."""
    centre = WorkCenter.objects.get()
    for kind, first, hours in (("down", 3, 6 * 24), ("overtime", 19, 4)):
        start = start_of(day(first))
        HoursChange.objects.create(work_center=centre, kind=kind, start=start, end=start + timedelta(hours=hours))
    load = api("viewer").get(f"/api/v1/work-centers/{centre.pk}/load/").json()
    assert load["capacity"][:4] == pytest.approx([3 * 8, 3 * 8, 44, 40])


def test_what_is_needed_sooner_stands_above_what_can_wait(shop, web):
    shop.build("A,make,0 B,make,0", orders="B,5,@10")
    shop.release("A", 5, 1)
    shop.release("B", 5, 30)
    run_plan()
    rows = web("scheduler").get(reverse("manufacturing:actions")).context["table"].data
    assert [one.kind for one in rows] == ["move_in", "cancel"]
