"""Orders stay on the list for as long as they really are late. Day 0 is a Monday."""

import pytest
from django.utils import timezone

from inventory.models import Holiday, WorkCenter
from manufacturing.models import BomLine, FirmWeek, RoutingStep, WorkOrder
from manufacturing.services.work_orders import work_order_release
from tests import make
from tests.fillrate.timeline.conftest import booked, day, exported, on_order, stocked
from tests.replenishment.conftest import run_plan


def pump(lead, parts=0, part_lead=21):
    part = stocked("PART", parts, daily=0, lead=part_lead, planning="mrp")
    BomLine.objects.create(
        parent=make.item("PUMP", source="make", lead_time_days=lead), component=part.item, quantity=1
    )
    return make.item_location("PUMP", planning="mrp"), part


def making(where, due, **values):
    return WorkOrder.objects.create(
        number="W1", item_location=where, quantity=10, due_on=day(due), imported=True, **values
    )


def late():
    run_plan()
    return exported("late_orders", "expected_on", "blocked_by")


def test_releasing_a_job_too_late_does_not_make_it_quicker(clock):
    where, _ = pump(14, parts=10)
    booked(where, 10, 1)
    assert late() == [(14, "PUMP")]
    work_order_release(user=None, where=where, quantity=10, due_on=day(1))
    WorkOrder.objects.update(released_at=timezone.now())
    assert late() == [(14, "PUMP")]
    clock(3)
    assert late() == [(14, "PUMP")]


@pytest.mark.parametrize(("status", "expected"), [("firm", [(14, "PUMP")]), ("released", [])])
def test_an_imported_order_is_believed_once_it_is_released(status, expected):
    where, _ = pump(14, parts=10)
    booked(where, 10, 2)
    making(where, 1, status=status)
    assert late() == expected


@pytest.mark.parametrize("part_due", [0, -11])
def test_a_part_that_is_due_today_or_overdue_still_holds_its_order_up(part_due):
    where, part = pump(7)
    booked(where, 10, 2)
    making(where, 1)
    on_order(part, 10, part_due)
    assert late() == [(7, "PART")]


def test_work_does_not_start_while_the_plant_is_shut():
    where, part = pump(3)
    Holiday.objects.bulk_create(Holiday(date=day(n)) for n in range(3, 12))
    booked(where, 10, 14)
    on_order(part, 10, 7)
    assert late() == [(14 + 3, "PART")]


def test_the_hours_of_work_follow_the_wait_for_a_part():
    where, part = pump(1)
    centre = WorkCenter.objects.create(code="LATHE", hours_per_week=40)
    RoutingStep.objects.create(item=where.item, step=10, work_center=centre, hours_per_unit=8)
    booked(where, 10, 21)
    making(where, 21)
    on_order(part, 10, 14)
    # Two working weeks from Monday, day 14, end on Friday, day 25.
    assert late() == [(25, "PART")]


def test_an_empty_firm_week_makes_its_order_late():
    where, _ = pump(2, parts=10)
    booked(where, 10, 23)
    assert late() == []
    FirmWeek.objects.create(item_location=where, week=day(21), due_on=day(21), quantity=0)
    assert late() == [(28, "PUMP")]


def test_the_root_is_what_sets_the_date_that_is_shown():
    where, _ = pump(7, part_lead=28)
    booked(where, 10, 21)
    making(where, 56)
    assert late() == [(35, "PART")]
