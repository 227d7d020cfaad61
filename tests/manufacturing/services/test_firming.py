"""Firm weeks, releases from them, and time fences."""

import pytest

from manufacturing.models import FirmWeek, MpsChange, TimeFence
from tests.fillrate.timeline.conftest import day
from tests.replenishment.conftest import pending, run_plan


@pytest.fixture
def firmed(shop):
    shop.build("A,make,3", orders="A,100,@4 A,60,@8")
    run_plan()
    shop.firm("A", 4, 100)
    run_plan()
    return shop


def test_a_release_uses_only_its_own_week(firmed):
    firmed.release("A", 60, 8)
    assert (FirmWeek.objects.get().quantity, firmed.actions()) == (100, [("release", "A", 100)])
    assert [line.quantity for line in pending()] == [100]


def test_a_release_for_another_date_still_uses_the_week_it_came_from(firmed):
    firmed.release("A", 100, 7, planned_on=day(4))
    assert firmed.totals() == {"A": 60}


@pytest.mark.parametrize(("loss", "back"), [("cancel", 100), ("scrap", 30), ("import", 25), ("split", 40)])
def test_what_is_lost_comes_back_on_its_own_date(firmed, loss, back):
    order = firmed.release("A", 100, 4)
    if loss == "scrap":
        firmed.post(f"{order}/complete", good=70, scrap=30)
    elif loss == "import":
        for _ in "12":
            firmed.load(work_orders="order,sku,location,quantity,due_on,scrapped_quantity WO-00001,A,P,100,@4,25")
    else:
        order = order if loss == "cancel" else f"work-orders/{firmed.post(f'{order}/split', quantity=40)['id']}"
        firmed.change(order, "cancelled")
    assert firmed.planned() == {"A": [(back, 4), (60, 8)]}


@pytest.fixture
def fenced(shop):
    """20 are planned for day 8, inside a fence of three weeks. Then 500 more are ordered for that day."""
    shop.build("A,make,3 B,buy,1", "A,B,1", orders="A,20,@8")
    TimeFence.objects.create(frozen_days=21)
    assert shop.planned() == shop.planned() == {"A": [(20, 8)], "B": [(20, 4)]}
    shop.load(customer_orders="order,sku,location,quantity,due_on RUSH,A,P,500,@8")
    assert shop.planned()["A"] == [(20, 8), (500, 21)]
    return shop


def decide(api, approve):
    assert (
        api("manager")
        .post(f"/api/v1/schedule-changes/{MpsChange.objects.get().pk}/decide/", {"approve": approve})
        .status_code
        == 204
    )


def test_a_run_asks_for_the_difference_and_a_manager_grants_it(fenced, api):
    (asked,) = fenced.get("schedule-changes")["results"]
    assert (asked["week"], asked["quantity"], "500 more" in asked["reason"], "RUSH" in asked["reason"]) == (
        str(day(7)),
        520,
        True,
        True,
    )
    run_plan()
    assert MpsChange.objects.get().pk == asked["id"]
    decide(api, True)
    assert fenced.planned(run=False) == fenced.planned() == {"A": [(520, 8)], "B": [(520, 4)]}


def test_a_request_that_was_turned_down_is_not_repeated(fenced, api):
    decide(api, False)
    run_plan()
    assert not MpsChange.objects.exists()
    fenced.load(customer_orders="order,sku,location,quantity,due_on RUSH,A,P,300,@8")
    run_plan()
    assert MpsChange.objects.get().quantity == 320


def test_a_frozen_order_is_released_once_and_comes_back_if_cancelled(fenced):
    order = fenced.release("A", 20, 8, allow_short=True)
    assert fenced.planned()["A"] == [(500, 21)]
    fenced.change(order, "cancelled")
    assert fenced.planned()["A"] == [(20, 8), (500, 21)]


def test_a_week_freezes_as_it_enters_the_fence_and_is_asked_down(fenced):
    fenced.wait(7)
    fenced.load(customer_orders="order,sku,location,quantity,due_on,status RUSH,A,P,500,@8,cancelled")
    assert fenced.planned()["A"] == [(20, 8), (500, 21)]
    assert list(MpsChange.objects.values_list("week", "quantity")) == [(day(21), 0)]


def test_an_imported_order_takes_the_place_of_a_frozen_one(fenced):
    fenced.load(work_orders="order,sku,location,quantity,due_on E1,A,P,20,@9")
    assert fenced.planned()["A"] == [(500, 21)]
