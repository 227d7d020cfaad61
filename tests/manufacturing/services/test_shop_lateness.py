"""Late orders and promises follow the machines, also through a sub-assembly. Centres work from 08:00 to 16:00."""

import pytest

from common.models import AuditEntry
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.replenishment.conftest import run_plan


@pytest.fixture
def assembly(floor):
    """The part takes Monday and Tuesday whole, and the product two hours on Wednesday. It was wanted on Monday."""
    floor.plant("A,10,FIT,1 C,10,CUT,8", "WA,A,2,@0 WC,C,2,@0", "CUT,40,1 FIT,40,1", bom="A,C,1")
    floor.sell("S1,A,2,@0")
    run_plan()
    floor.schedule()
    return floor


def test_a_product_does_not_ship_on_the_day_that_its_part_ends_the_shift(assembly):
    assert assembly.late() == {"S1": (2, "CUT")}


def test_a_new_order_does_not_overtake_the_queue_and_a_promise_leaves_time_for_the_last_step(assembly):
    # Two more parts take Wednesday and Thursday, and the product Friday morning.
    assert assembly.get(f"promises/{assembly.pk('A')}", quantity=2)["on"] == str(day(4))
    assembly.sell("S2,A,2,@4")
    run_plan()
    assert assembly.late()["S1"][0] == 2
    assert {row["can_be_saved"] for row in make.export("late_orders")} == {"false"}


def test_an_order_whose_part_has_no_order_is_noted(assembly):
    assembly.change(assembly.url("WC"), "cancelled")
    assembly.schedule()
    assert [note for note in assembly.published()["notes"] if "WA needs C, which had no order" in note]


def test_an_operators_report_reaches_every_late_order_unasked(floor):
    floor.plant("A,10,CUT,1 B,10,CUT,1", "W1,A,4,@0 W2,B,4,@1")
    floor.sell("S1,A,4,@0 S2,B,4,@1")
    run_plan()
    floor.schedule()
    floor.clock(0, 8)
    floor.move("W1", "start")
    run_plan(changes=True)
    assert floor.late() == {}
    floor.move("W1", "report", hours_left=20)
    run_plan(changes=True)
    assert floor.late() == {"S1": (2, "CUT"), "S2": (2, "CUT")}
    floor.move("W2", "start")
    assert "W1 is running too" in AuditEntry.objects.first().summary
