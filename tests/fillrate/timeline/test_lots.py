"""Expiry and quarantine on the timeline."""

from decimal import Decimal

from inventory.models import Lot, Spoilage
from inventory.services.holds import lot_hold
from inventory.services.receiving import order_receive
from manufacturing.models import LateOrder
from replenishment.models import Proposal
from tests import make
from tests.fillrate.timeline.conftest import booked, day, exported, on_order, proposed, stocked


def lots(sku="A", **dated):
    rows = [f"{sku},MAIN,{quantity},{code},{day(last)}" for code, (quantity, last) in dated.items()]
    make.load(stock="\n".join(["sku,location,on_hand,lot,expires_on", *rows]))


def spoils():
    return sorted(Spoilage.objects.values_list("lot__code", "quantity"))


def test_what_will_expire_unsold_is_dropped_on_its_day_and_bought_for(web):
    where = stocked()
    # Days 0 to 4 sell 50 of the first lot, days 5 to 9 all 30 of the second and 20 of the third, which lasts to day 11.
    lots(L1=(200, 4), L2=(30, 9), L3=(300, 11))
    assert proposed() == [("A at MAIN", 370 - (530 - 150 - 260))]
    assert spoils() == [("L1", 150), ("L3", 260)]
    assert exported("outlook", "on_hand", "runs_out_on") == [(530, 12)]
    page = web("buyer").get(where.get_absolute_url()).text
    assert "Lot L3 expires" in page and "less 410 that will expire unsold" in page


def test_a_lot_that_sells_in_time_changes_nothing_and_an_expired_one_is_not_counted():
    stocked()
    lots(OLD=(500, -1), NEW=(200, 60))
    assert (proposed(), spoils()) == ([], [])
    assert exported("outlook", "on_hand", "runs_out_on") == [(700, 20)]


def test_a_held_lot_is_not_dropped_twice():
    stocked()
    lots(L1=(200, 4), L2=(200, 100))
    lot_hold(user=None, lot=Lot.objects.get(code="L1"), reason="Cracks")
    assert (proposed(), spoils()) == ([], [])
    assert exported("outlook", "runs_out_on") == [(20,)]


def test_what_a_parent_draws_in_time_does_not_expire():
    make.item("PUMP", source="make", lead_time_days=0)
    booked(make.item_location("PUMP"), 30, 3)
    booked(make.item_location("PUMP"), 25, 42, "SO2")
    stocked("GLUE", daily=0)
    make.load(bom="parent,component,quantity\nPUMP,GLUE,2")
    lots("GLUE", G1=(100, 10))
    proposed()
    assert spoils() == [("G1", 40)]
    assert sum(quantity for (quantity,) in exported("purchase_plan", "quantity")) == 50


def test_an_order_is_late_when_its_stock_expires_before_it():
    where = stocked(daily=0, lead=30)
    lots(L1=(100, 5))
    booked(where, 40, 5)
    booked(where, 40, 6, "SO2")
    proposed()
    assert exported("late_orders", "order", "expected_on") == [("SO2", 30)]
    assert LateOrder.objects.count() == 1


def test_a_purchase_is_counted_after_its_inspection_and_is_ordered_for_the_dock():
    where = stocked(on_hand=20)
    make.item("A", inspection_days=3)
    line = on_order(where, Decimal(100), 1)
    # The window grows by the inspection: a point of 10 × (14 + 3 + 1) + 20, and a level 200 above.
    assert proposed() == [("A at MAIN", 400 - 120)]
    assert Proposal.objects.get().due_on == day(14)
    assert exported("outlook", "on_hand", "on_order", "runs_out_on") == [(20, 100, 2)]

    order_receive(user=None, order=line.order)
    assert proposed() == [("A at MAIN", 400 - 120)]
    assert exported("outlook", "on_hand", "on_order", "runs_out_on") == [(120, 0, 2)]
    assert exported("advice", "action") == []
