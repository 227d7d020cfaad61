"""The grid of many items, actions in bulk, what changed, levelling, and set-ups from files."""

import pytest

from common.documents.tables.frame import ImportRefused
from inventory.models import WorkCenter
from manufacturing.models import FirmWeek, KanbanLoop, MpsChange, TimeFence, WorkOrder
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.replenishment.conftest import run_plan


@pytest.fixture
def two(shop):
    shop.build(
        "A,make,0 B,make,0 C,make,0 D,buy,0",
        "A,D,1",
        "D,10",
        "A,10,@7 B,20,@7 C,5,@7",
        work_centers="code,hours_per_week W,40 X,40",
        routings="sku,step,work_center,hours_per_unit A,1,W,1 B,1,W,2 C,1,X,1",
    )
    shop.load(items="sku,category A,Pumps C,Pumps")
    run_plan()
    return shop


def cells(*typed):
    return [{"sku": sku, "location": "P", "week": day(at), "quantity": n} for sku, at, n in typed]


def test_a_block_is_saved_whole_with_its_load_and_undone(two):
    def grid(**only):
        found = two.get("schedule-grid", weeks=3, **only)
        return {one["sku"]: one["due"] for one in found["items"]}, {
            one["work_center"]: one["hours"] for one in found["loads"]
        }

    before = grid(centre="W")
    assert before == ({"A": [0, 10, 0], "B": [0, 20, 0]}, {"W": [0, 50, 0]})
    assert "not whole pieces" in two.post("schedule-grid", 400, cells=cells(("A", 0, 1), ("B", 0, 1.5)))["detail"]
    undo = two.post("schedule-grid", cells=cells(("A", 0, 4), ("B", 0, 5), ("B", 7, 10)))["undo"]
    assert grid(centre="W") == ({"A": [4, 6, 0], "B": [5, 10, 5]}, {"W": [14, 26, 10]})
    assert list(grid(family="Pumps")[0]) == ["A", "C"]
    two.post("schedule-grid", cells=undo)
    assert (grid(centre="W"), FirmWeek.objects.count()) == (before, 0)
    two.post("schedule-grid", 409, cells=[cells(("A", 0, 1))[0] | {"version": 0}])


def test_undoing_a_frozen_cell_withdraws_its_request(two):
    TimeFence.objects.create(frozen_days=14)
    asked = two.post("schedule-grid", cells=cells(("A", 7, 4), ("A", 14, 4)), reason="Rush")
    assert (asked["waiting"], MpsChange.objects.count(), FirmWeek.objects.count()) == (1, 1, 1)
    two.post("schedule-grid", cells=asked["undo"])
    assert (MpsChange.objects.count(), FirmWeek.objects.count()) == (0, 0)


def test_filtered_actions_are_carried_out_and_one_refusal_stops_no_other(two, web):
    two.load(stock="sku,location,on_hand D,P,9")
    page = web("scheduler")
    newest = page.get("/actions/?family=Pumps").context["newest"]
    page.post("/actions/carry-out/?family=Pumps", {"up_to": newest})
    assert [str(order.item_location) for order in WorkOrder.objects.all()] == ["C at P"]
    assert "Material allows 9 of 10" in page.get("/actions/").text
    ids = [one["id"] for one in two.get("actions", work_center="W")["results"]]
    assert [two.post("actions/carry-out", ids=ids, allow_short=True)["done"] for _ in "12"] == [2, 0]
    assert two.totals() == {"D": 1}


def test_what_changed_since_the_last_run_and_why(two, web):
    run_plan()
    assert two.get("actions/changes")["changes"] == []
    two.wait(7)
    two.load(
        customer_orders="order,sku,location,quantity,due_on NEW,A,P,30,@21 S1,B,P,20,@28",
        stock="sku,location,on_hand C,P,2",
    )
    run_plan()
    found = {one["sku"]: (one["before"], one["after"], one["why"]) for one in two.get("actions/changes")["changes"]}
    assert found == {
        "A": (10, 40, "Customer orders rose by 30 (NEW is new)."),
        "D": (0, 30, "Parents' needs rose by 30 (A)."),
        "B": (20, 20, "Customer orders moved between weeks."),
        "C": (5, 3, "Free stock rose by 2."),
    }
    assert "NEW is new" in web("viewer").get("/actions/changes/?sort=-before").text


def test_levelling_passes_over_a_week_that_is_full_at_another_centre(shop):
    shop.build(
        "A,make,0 B,make,0",
        orders="A,60,@28 B,35,@21",
        work_centers="code,hours_per_week W,40 X,80",
        routings="sku,step,work_center,hours_per_unit A,1,W,1 A,2,X,1 B,1,X,2",
    )
    run_plan()
    draft = shop.post(f"work-centers/{WorkCenter.objects.get(code='W').pk}/level")["id"]
    assert shop.get(f"drafts/{draft}/compare")["draft"]["overload_hours"] == 0
    shop.post(f"drafts/{draft}/apply")
    assert shop.planned()["A"] == [(10, 14), (10, 21), (40, 28)]


def test_kanban_loops_and_rebuilding_come_from_files(shop):
    shop.build("A,make,1 CORE,buy,1 AGAIN,make,1 B,buy,4 C,buy,4")
    tables = {
        "kanban_loops": "sku,location,container,cards,daily_demand B,P,10,,10 C,P,5,3,",
        "rebuild_programmes": "sku,core,rebuilt,location,lot_size A,CORE,AGAIN,P,12",
        "rebuild_parts": "sku,part,quantity,as_is A,B,2,40%",
    }
    assert [
        (one.new, again.unchanged) for one, again in zip(shop.load(**tables), shop.load(**tables), strict=True)
    ] == [(2, 2), (1, 1), (1, 1)]
    # 10 a day for 4 days, and a tenth more, in tens.
    assert [row["cards"] for row in make.export("kanban_loops")] == ["5", "3"]
    assert make.export("rebuild_parts")[0]["as_is"] == "0.4"
    with pytest.raises(ImportRefused, match=r"row 3.*a core or a rebuilt item"):
        shop.load(kanban_loops="sku,location,container B,P,20 CORE,P,5")
    with pytest.raises(ImportRefused, match="B is not set up for rebuilding"):
        shop.load(rebuild_parts="sku,part B,C")
    make.load(replace=True, kanban_loops="sku,location,container\nC,P,5")
    assert list(KanbanLoop.objects.values_list("container", "active")) == [(10, False), (5, True)]
