"""What the scheduler's pages say of their own figures."""

from manufacturing.models import FirmWeek
from tests.fillrate.timeline.conftest import day
from tests.replenishment.conftest import run_plan


def test_a_week_takes_no_fraction_of_a_piece(shop, web):
    shop.build("A,make,0", orders="A,10,@7")
    run_plan()
    typed = {"week": day(7), "quantity": "2.5", "version": 0}
    answer = web("scheduler").post(f"/mps/{shop.pk('A')}/edit/", typed, headers={"HX-Request": "true"})
    assert (answer.status_code, FirmWeek.objects.count()) == (400, 0)
    assert "not whole pieces" in answer.text
