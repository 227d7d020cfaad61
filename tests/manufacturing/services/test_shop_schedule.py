"""What a shop schedule respects. The times are worked out by hand."""

import pytest
from django.core.management import CommandError

from common.methods.errors import Refused
from inventory.models import WorkCenter
from manufacturing.models import Shift, ShopSchedule
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.manufacturing.floor import at


def test_work_pauses_over_breaks_holidays_and_down_time_and_waits_for_moves_and_queues(floor):
    floor.plant(
        "A,10,CUT,1 A,20,OVEN,0.5",
        "W1,A,14,@9",
        "CUT,40,1 OVEN,168,1",
        shifts="work_center,days,start,end CUT,Mon-Fri,6:00,10:00 CUT,12345,22:00,02:00",
        holidays="date @1",
        down_time=f"work_center,start,end CUT,{day(2)}T07:00,{day(2)}T09:00",
    )
    floor.load(routings="sku,step,work_center,move_hours,queue_hours A,10,CUT,2,0 A,20,OVEN,0,48")
    found = floor.schedule("--as-of", day(0))
    # 8 hours in Monday's shifts, none on Tuesday, 2 on Wednesday morning and 4 that night. The oven works weekends.
    assert floor.operations() == {"W1/10": ("CUT1", "0 06:00", "3 02:00"), "W1/20": ("OVEN1", "5 04:00", "5 11:00")}
    assert (found["makespan_hours"], found["late_orders"], found["optimal"]) == (131, 0, True)


def test_a_shift_keeps_its_hours_when_the_clocks_change(floor, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    floor.plant("A,10,CUT,1", "W1,A,12,2027-04-30", shifts="work_center,days,start,end CUT,12345,06:00,14:00")
    found = floor.schedule("--as-of", "2027-03-26")
    assert (make.export("operations")[0]["end"], found["makespan_hours"]) == ("2027-03-29T10:00:00", 81)


def test_machines_and_alternates_share_the_work(floor):
    alternate = "sku,step,work_center,hours_per_unit A,10,OLD,1.5"
    floor.plant("A,10,CUT,1", "W1,A,4,@9 W2,A,4,@9 W3,A,4,@9", "CUT,80,2 OLD,40,1", routing_alternates=alternate)
    assert floor.schedule("--objective", "makespan")["makespan_hours"] == 14
    assert sorted(floor.operations().values()) == [
        ("CUT1", "0 08:00", "0 12:00"),
        ("CUT2", "0 08:00", "0 12:00"),
        ("OLD1", "0 08:00", "0 14:00"),
    ]


def test_families_are_grouped_unless_that_makes_an_order_late(floor):
    floor.plant("A,10,CUT,1 B,10,CUT,1", "A1,A,1,@5 B1,B,1,@6 A2,A,1,@7 B2,B,1,@8")
    floor.load(
        items="sku,category A,White B,Black",
        changeovers="work_center,from_family,to_family,hours CUT,black,white,3 CUT,,,1",
    )
    assert floor.schedule()["changeover_hours"] == 1
    assert [name[0] for name in floor.operations()] == list("AABB")
    floor.orders("B1,B,8,@0")
    found = floor.schedule()
    assert (found["late_orders"], found["changeover_hours"], [name[0] for name in floor.operations()]) == (
        0,
        3,
        list("BBAA"),
    )


def test_the_heavier_order_is_the_one_in_time(floor):
    floor.plant("A,10,CUT,1", "W1,A,8,@0 W2,A,8,@0")
    floor.post(f"{floor.url('W2')}/weigh", lateness_weight=3)
    found = floor.schedule()
    assert (found["weighted_late_hours"], found["bound_hours"], found["best_rule_hours"]) == (16, 16, 48)
    assert floor.why() == {"W1": "A machine: it waits 32 hours for CUT, behind W2."}


def test_an_order_waits_for_bought_parts_and_for_those_that_another_order_makes(floor):
    floor.plant(
        "TOP,10,FIT,1 SUB,10,CUT,1",
        "TOP1,TOP,4,@1 SUB1,SUB,4,@1",
        "CUT,40,1 FIT,40,1",
        items="BAR,buy,30 KIT,make,0",
        bom="TOP,KIT,1 KIT,SUB,1 SUB,BAR,1",
        purchase_orders="order,vendor,sku,location,quantity,due_on P1,V,BAR,P,4,@2",
    )
    floor.load(items="sku,phantom KIT,yes")
    floor.sell("S1,TOP,4,@1")
    for _ in range(2):
        floor.schedule()
        assert floor.operations() == {
            "SUB1/10": ("CUT1", "2 08:00", "2 12:00"),
            "TOP1/10": ("FIT1", "2 12:00", "2 16:00"),
        }
        assert floor.late() == {"S1": (2, "BAR")}
        floor.planned()
        assert floor.late() == {"S1": (2, "BAR")}
    assert floor.why()["SUB1"].startswith("A part: BAR comes on") and "SUB is made on SUB1" in floor.why()["TOP1"]


def test_stock_goes_to_the_order_that_needs_it_first(floor):
    floor.plant("A,10,CUT,1", "W1,A,2,@1 W2,A,2,@3", items="BAR,buy,3", bom="A,BAR,1", stock="BAR,2")
    floor.schedule()
    assert [start for _, start, _ in floor.operations().values()] == ["0 08:00", "3 08:00"]


def test_a_vendor_takes_any_number_of_orders_at_once(floor):
    floor.plant("A,10,OUT,0", "W1,A,1,@9 W2,A,1,@9", "OUT,0,1")
    floor.load(
        work_centers="code,hours_per_week,vendor OUT,0,V", routings="sku,step,work_center,outside_days A,10,OUT,6"
    )
    floor.schedule()
    assert set(floor.operations().values()) == {("OUT1", "0 00:00", "8 00:00")}


def test_what_cannot_be_scheduled_is_named_and_the_rest_is_done(floor):
    orders = "W1,A,1,@1 W2,B,1,@1 W3,C,1,@1 W4,A,99999,@1"
    floor.plant("A,10,CUT,1 B,10,IDLE,1", orders, "CUT,40,1 IDLE,0,1", items="C,make,0")
    assert {one["order"]: one["reason"] for one in floor.schedule()["left_out"]} == {
        "W2": "IDLE has no hours a week.",
        "W3": "It has no routing here.",
        "W4": "Step 10 takes more hours than CUT has in five years.",
    }
    assert list(floor.operations()) == ["W1/10"]


def test_a_crew_with_more_hours_than_the_clock_keeps_them_and_is_noted(floor):
    floor.plant("A,10,CUT,1", "W1,A,96,@9", "CUT,240,1")
    assert floor.schedule()["makespan_hours"] == 48
    assert "number of machines" in floor.published()["notes"][0]


def test_a_schedule_that_fails_its_check_is_not_stored(floor, monkeypatch):
    floor.plant("A,10,CUT,1", "W1,A,12,@9")
    monkeypatch.setattr(
        "manufacturing.methods.finite.clock.Clock.run", lambda _, ready, seconds: (ready, ready + seconds)
    )
    with pytest.raises(CommandError, match="failed its check"):
        floor.schedule("--seconds", 0)
    assert not ShopSchedule.objects.exists()


def test_times_and_days_are_read_as_people_write_them(floor):
    floor.plant("A,10,CUT,1", "")
    make.load(shifts='work_center,days,start,end\nCUT,"1,3,5",6 am,2:30 PM\nCUT,Sat-Mon,16:00:00,24:00')
    assert [(one.days, str(one.start), str(one.end)) for one in Shift.objects.all()] == [
        ("135", "06:00:00", "14:30:00"),
        ("167", "16:00:00", "00:00:00"),
    ]


@pytest.mark.parametrize(
    ("table", "rows", "cause"),
    [
        ("shifts", "work_center,days,start,end CUT,089,06:00,14:00", "list of days"),
        ("shifts", "work_center,days,start,end CUT,1,25:00,14:00", "time of day"),
        ("down_time", "work_center,start,end CUT,@2,@2", "after the start"),
        ("down_time", "work_center,start,end,machine CUT,@1,@2,2", "more than the 1"),
        ("routing_alternates", "sku,step,work_center,setup_hours A,20,CUT,1", "does not have"),
        ("routing_alternates", "sku,step,work_center,setup_hours A,10,CUT,1", "own work centre"),
        ("work_centers", "code,hours_per_week,machines CUT,40,0", "at least 1"),
    ],
)
def test_bad_rows_are_refused_with_their_cause(floor, table, rows, cause):
    floor.plant("A,10,CUT,1", "")
    with pytest.raises(Refused, match=cause):
        floor.load(**{table: rows})


def test_a_full_machine_makes_a_customer_late_and_promises_allow_for_it(floor):
    floor.plant("A,10,CUT,1 B,10,CUT,1", "W1,A,16,@1 W2,B,16,@2")
    floor.sell("S1,A,16,@1 S2,B,16,@2")
    floor.post("down-time", work_center="CUT", start=at(4), end=at(8))
    floor.schedule()
    assert floor.late() == {"S2": (3, "CUT")}
    # Four days are booked, and the machine is down until Tuesday.
    assert floor.get(f"promises/{floor.pk('A')}", quantity=8)["on"] == str(day(8))
    WorkCenter.objects.update(hours_per_week=80, machines=2)
    floor.schedule()
    assert floor.late() == {}


def test_a_lead_time_and_a_promise_give_an_order_one_machine_and_its_move(floor):
    floor.plant("A,10,CUT,1", "", "CUT,80,2")
    floor.load(routings="sku,step,work_center,move_hours A,10,CUT,24")
    # Two days on one machine, and one on the move.
    assert floor.get(f"promises/{floor.pk('A')}", quantity=16)["on"] == str(day(2))
    floor.load(items="sku,lead_from_routing A,yes")
    floor.sell("S1,A,16,@11")
    assert floor.planned("start_on") == {"A": [8]}
