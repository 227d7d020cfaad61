"""What happens to a shop schedule after it is published."""

import pytest

from common.models import Company
from manufacturing.models import HoursChange, ShopSchedule, WorkOrder
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.manufacturing.floor import Floor, at


@pytest.fixture
def three(floor):
    """W1, W2 and W3 follow each other on one machine: 08:00 to 10:00, to 13:00, and to 09:00 on Tuesday."""
    floor.plant("A,10,CUT,1", "W1,A,2,@0 W2,A,3,@0 W3,A,4,@1")
    floor.schedule()
    assert starts(floor.operations()) == {"W1": "0 08:00", "W2": "0 10:00", "W3": "0 13:00"}
    return floor


def starts(steps):
    return {name.split("/")[0]: start for name, (_, start, _) in steps.items()}


def test_a_step_that_runs_late_pushes_the_rest_and_reports_correct_it(three):
    three.clock(0, 8)
    three.move("W1", "start")
    three.clock(0, 9)
    assert three.published()["moves"] == []
    three.clock(0, 11)
    assert starts(three.steps())["W2"] == "0 11:12" and "running over" in three.published()["notes"][0]
    three.move("W1", "report", hours_left=4)
    three.clock(0, 12)
    assert starts(three.steps())["W2"] == "0 15:00"
    assert [(line["order"], line["running"]) for line in three.get("dispatch")["lines"]] == [
        ("W1", True),
        ("W2", False),
        ("W3", False),
    ]
    assert [(move["order"], move["chosen"]) for move in three.published()["moves"]] == [("W2", False), ("W3", False)]
    three.schedule()
    assert three.operations()["W1/10"] == ("CUT1", "0 12:00", "0 15:00")


def test_a_rush_order_moves_only_what_it_must_and_one_that_can_wait_moves_nothing(three):
    three.orders("SLOW,A,1,@20")
    assert three.schedule()["moved_steps"] == 0
    three.orders("RUSH,A,3,@0")
    assert [one["order"] for one in three.published()["orders"] if one["new"] and one["hours_late"]] == ["RUSH"]
    assert three.schedule()["late_orders"] == 0
    now = starts(three.operations())
    assert (now["W1"], now["W2"], now["RUSH"], now["SLOW"]) == ("0 08:00", "0 10:00", "0 13:00", "1 09:00")
    assert [move["order"] for move in three.published()["moves_at_publishing"]] == ["W3"]


def test_a_cancelled_order_leaves_a_gap_unless_the_schedule_starts_afresh(three):
    three.change(three.url("W2"), "cancelled")
    assert starts(three.steps()) == starts(three.operations()) == {"W1": "0 08:00", "W3": "0 13:00"}
    assert three.schedule()["moved_steps"] == 0
    three.schedule("--steady", 0)
    assert starts(three.operations())["W3"] == "0 10:00"


def test_an_order_that_is_changed_split_or_received_is_shown_as_it_now_is(three):
    three.change(three.url("W1"), quantity=4)
    new = three.post(f"{three.url('W3')}/split", quantity=1)["number"]
    three.post(f"{three.url('W2')}/complete", good=3)
    assert three.steps() == {
        "W1/10": ("CUT1", "0 08:00", "0 12:00"),
        f"{new}/10": ("CUT1", "0 12:00", "0 13:00"),
        "W3/10": ("CUT1", "0 13:00", "0 16:00"),
    }


def test_a_breakdown_shows_at_once_and_scheduling_again_goes_round_it(floor):
    floor.plant("A,10,CUT,1", "W1,A,4,@0 W2,A,4,@0", "CUT,80,2")
    floor.sell("S1,A,8,@0")
    floor.schedule()
    broken = next(name[:2] for name, (machine, *_) in floor.operations().items() if machine == "CUT2")
    floor.post("down-time", work_center="CUT", machine=2, start=at(0), end=at(3))
    assert "CUT 2 is down until" in floor.why()[broken]
    assert floor.late() == {"S1": (3, "CUT")}
    found = floor.schedule()
    assert (found["late_orders"], found["moved_steps"], floor.operations()[f"{broken}/10"]) == (
        0,
        1,
        ("CUT1", "0 12:00", "0 16:00"),
    )
    assert floor.late() == {}


def test_a_move_begins_a_draft_that_can_be_undone_searched_and_published(three):
    published = three.published()
    draft = three.edit(published, "move", "W3", start=at(0, 3))
    assert starts(three.steps(draft)) == {"W3": "0 08:00", "W1": "0 12:00", "W2": "0 14:00"}
    assert (draft["figures"]["late_orders"], draft["published_figures"]["late_orders"], len(draft["moves"])) == (
        1,
        0,
        3,
    )
    assert three.steps() == three.steps(published)
    assert "which is pinned" in three.edit(draft, "move", "W1", 400, start=at(0, 7))["detail"]
    three.edit(draft, "move", "W1", 409, version=0)
    assert three.steps(three.edit(draft, "undo")) == three.steps(published)
    three.edit(draft, "move", "W1", start=at(1, 14))
    three.edit(draft, "publish", status=409, replaces=0)
    three.edit(draft, "publish", replaces=published["id"])
    three.schedule("--steady", 0)
    assert starts(three.operations()) == {"W2": "0 08:00", "W3": "0 11:00", "W1": "1 14:00"}
    three.edit(three.edit(three.published(), "unpin", "W1"), "publish")
    assert three.schedule()["late_orders"] == 0


def test_a_step_cannot_be_moved_before_the_one_that_it_follows_or_to_another_centre(floor):
    floor.plant("A,10,CUT,1 A,20,FIT,1", "W1,A,2,@0", "CUT,40,1 FIT,40,1")
    floor.schedule()
    draft = floor.edit(floor.published(), "move", "W1", step=20, start=at(0, 8))
    assert floor.steps(draft)["W1/20"][1] == "0 10:00" and "follows step 10" in draft["message"]
    assert "only at FIT" in floor.edit(draft, "move", "W1", 400, step=20, work_center="CUT")["detail"]
    floor.move("W1", "start")
    assert "has begun" in floor.edit(draft, "move", "W1", 400)["detail"]


def test_overtime_holds_only_in_its_draft_until_that_is_published(three):
    draft = three.edit(three.published(), "try", work_center="CUT", kind="overtime", start=at(0, 16), end=at(0, 18))
    assert (three.steps(draft)["W3/10"][2], three.steps()["W3/10"][2]) == ("0 17:00", "1 09:00")
    assert not HoursChange.objects.exists()
    three.edit(draft, "publish")
    assert (three.operations()["W3/10"][2], HoursChange.objects.count(), ShopSchedule.objects.count()) == (
        "0 17:00",
        1,
        1,
    )
    assert three.client.delete(f"/api/v1/shop-schedules/{draft['id']}/").status_code == 204
    assert (three.operations(), three.get("dispatch")["scheduled"]) == ({}, False)


def test_planned_orders_take_hours_keep_their_dates_over_plans_and_hand_their_place_to_their_work_order(floor):
    floor.plant("A,10,CUT,1 B,10,CUT,1", "W1,B,16,@1", items="BAR,buy,0", bom="A,BAR,1", stock="BAR,99")
    floor.load(items="sku,lead_time_days A,1")
    floor.sell("S1,A,16,@2")
    floor.planned()
    assert floor.schedule()["orders"] == 1
    for _ in range(2):
        floor.schedule("--horizon", 30)
        assert floor.planned() == {"A": [(16, 2)]}
        assert floor.operations()[f"Planned A {day(2)}/10"] == ("CUT1", "2 08:00", "3 16:00")
        assert floor.late() == {"S1": (3, "CUT")}
    floor.release("A", 16, 2)
    number = WorkOrder.objects.latest("pk").number
    assert starts(floor.steps()) == starts(floor.operations()) == {"W1": "0 08:00", number: "2 08:00"}
    assert not any(one["new"] for one in floor.published()["orders"])


def test_an_operator_reports_good_and_scrapped_units(floor, api):
    floor.plant(
        "A,10,CUT,1 A,20,FIT,1", "W1,A,6,@3", "CUT,80,2 FIT,40,1", items="BAR,buy,0", bom="A,BAR,1", stock="BAR,6"
    )
    floor.schedule()
    operator = Floor(api("operator"), floor.monkeypatch)
    operator.clock(0, 8)
    operator.move("W1", "start", machine=2)
    assert "at most the 6" in operator.move("W1", "finish", 400, good=6, scrap=1)["detail"]
    operator.clock(0, 9)
    assert operator.move("W1", "finish", good=3, scrap=1)["running"]
    assert floor.steps() == {"W1/10": ("CUT2", "0 09:00", "0 11:00"), "W1/20": ("FIT1", "0 14:00", "1 11:00")}
    order = operator.move("W1", "finish", scrap=1)
    assert (order["step_done"], float(order["scrapped_quantity"]), floor.stock()) == (10, 2, {"BAR": 4})
    assert floor.get("dispatch")["lines"][0]["quantity"] == 4
    operator.post(f"{floor.url('W1')}/complete", 403, good=4)


def test_beside_an_erp_scrap_shortens_later_steps_and_counts_once(floor):
    floor.plant("A,10,CUT,1 A,20,FIT,1", "W1,A,6,@3", "CUT,40,1 FIT,40,1")
    floor.schedule()
    Company.objects.update_or_create(defaults={"erp_name": "Books"})
    assert float(floor.move("W1", "finish", scrap=2)["scrapped_quantity"]) == 0
    for scrapped in (0, 2):
        WorkOrder.objects.update(scrapped_quantity=scrapped)
        assert floor.get("dispatch")["lines"][0]["quantity"] == 4


def test_a_limited_scheduler_sees_and_moves_only_their_own_orders(three, api, web, django_capture_on_commit_callbacks):
    three.load(
        locations="code,kind Q,plant",
        items="sku,source B,make",
        work_centers="code,location,hours_per_week CUT,,40",
        routings="sku,step,work_center,hours_per_unit B,10,CUT,1",
        work_orders="order,sku,location,quantity,due_on Q1,B,Q,1,@0",
    )
    person = make.user("scheduler", "far", locations=[make.location("Q")])
    far, before = Floor(api(person), three.monkeypatch), three.operations()
    assert list(far.steps()) == ["Q1/10"] and "W3" not in web(person).get("/shop/").text
    far.edit(far.published(), "move", "W1", 409)
    assert "another location" in far.edit(far.published(), "move", "Q1", 400, start=at(0, 7))["detail"]
    assert far.client.delete(f"/api/v1/shop-schedules/{far.published()['id']}/").status_code == 403
    with django_capture_on_commit_callbacks(execute=True):
        run = far.post("shop-schedules", publish=True)
    assert far.get(f"runs/{run['id']}")["result"]["orders"] == 1
    assert three.operations() == before | {"Q1/10": ("CUT1", "1 09:00", "1 10:00")}
    assert {row["pinned"] for row in make.export("operations")} == {"false"}


def test_a_part_that_slips_is_marked_and_an_order_that_is_split_off_waits_for_it_too(floor):
    purchase = "order,vendor,sku,location,quantity,due_on P1,V,BAR,P,4,@{}"
    floor.plant("A,10,CUT,1", "W1,A,4,@2", items="BAR,buy,30", bom="A,BAR,1", purchase_orders=purchase.format(1))
    floor.schedule()
    new = floor.post(f"{floor.url('W1')}/split", quantity=1)["number"]
    assert starts(floor.steps()) == {"W1": "1 08:00", new: "1 11:00"} and floor.published()["notes"] == []
    floor.load(purchase_orders=purchase.format(7))
    floor.planned()
    assert "W1 has its parts later than this schedule counts on. BAR comes on" in floor.published()["notes"][0]
    floor.schedule()
    assert min(starts(floor.steps()).values()) == "7 08:00" and floor.published()["notes"] == []


def test_hours_to_go_keep_a_step_running_whichever_button_sends_them(three):
    assert three.move("W1", "finish", hours_left=1)["running"]


def test_down_time_without_a_start_begins_now(three, web):
    three.clock(0, 7)
    web("scheduler").post("/shop/hours/", {"kind": "down", "work_center": "CUT", "end": at(0, 9).isoformat()})
    assert (HoursChange.objects.get().start, starts(three.steps())["W1"]) == (at(0, 7), "0 09:00")
