"""The plant's machines and shifts, impellers that pass several of them, and a published schedule with a draft."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.utils import timezone

from fillrate.demo.context import Demo
from fillrate.demo.plant import CUSTOMERS, add_item, next_monday, route
from inventory.models import CustomerOrderLine, WorkCenter
from manufacturing.methods.finite.search import solve
from manufacturing.models import AlternateCentre, Changeover, HoursChange, RoutingStep, Shift, WorkOrder
from manufacturing.planning.shop_search import floor_afresh
from manufacturing.selectors.standing import Standing, this_minute
from manufacturing.services.shop_drafts import draft_from, hours_try, timing_keep
from manufacturing.services.shop_publishing import standing_publish

#: Machines, and the shifts that each works from Monday to Friday.
CENTRES = {
    "MACH": (2, [("06:00", "17:00")]),
    "ASSY": (3, [("06:00", "14:00"), ("14:00", "22:00")]),
    "TEST": (2, [("07:00", "17:00")]),
    "LATHE": (2, [("07:00", "15:00")]),
    "MILL": (1, [("06:00", "14:00"), ("14:00", "22:00")]),
    "BAL": (1, [("07:00", "15:00")]),
}
METALS = {"BRZ": "bronze", "SST": "stainless", "IRN": "iron"}


def _at(day: date, hour: int) -> datetime:
    return timezone.make_aware(datetime.combine(day, time(hour)))


def _impellers(demo: Demo, centres: dict[str, WorkCenter]) -> None:
    random = demo.random("impellers")
    for number, (code, metal) in enumerate([*METALS.items()] * 2):
        size = 120 + 60 * (number // len(METALS))
        sku = f"IMP-{code}-{size}"
        where = add_item(demo, sku, f"Spare impeller, {metal}, {size} mm", "Pump parts", size / 3, 0, 7)
        route(demo, sku, ("LATHE", "0.5", str(size / 600)), ("MILL", "0.5", str(size / 800)), ("BAL", "0.25", "0.1"))
        RoutingStep.objects.filter(item=where.item, step=10).update(move_hours=Decimal("0.5"))
        RoutingStep.objects.filter(item=where.item, step=20).update(setup_family=metal)
        AlternateCentre.objects.create(
            item=where.item, step=10, work_center=centres["MACH"], setup_hours=1, hours_per_unit=Decimal(size) / 400
        )
        for batch in range(3):
            order = WorkOrder.objects.create(
                number=f"W9{number}{batch}",
                item_location=where,
                quantity=int(random.integers(2, 6)) * 6,
                due_on=next_monday(demo) + timedelta(int(random.choice([1, 2, 3, 4, 7, 8, 9, 10]))),
                lateness_weight=3 if number == batch else 1,
            )
            CustomerOrderLine.objects.create(
                order=f"C9{number}{batch}",
                customer=CUSTOMERS[(number + batch) % len(CUSTOMERS)],
                item_location=where,
                quantity=order.quantity,
                due_on=order.due_on + timedelta(5),
            )
    Changeover.objects.create(work_center=centres["MILL"], hours=1)
    Changeover.objects.create(work_center=centres["MILL"], from_family="iron", to_family="stainless", hours=3)


def build(demo: Demo) -> None:
    for code, name, hours in [("LATHE", "Lathes", 80), ("MILL", "Five-axis mill", 80), ("BAL", "Balancing", 40)]:
        WorkCenter.objects.create(code=code, name=name, location=demo.locations["PLANT"], hours_per_week=hours)
    for code, (machines, _) in CENTRES.items():
        WorkCenter.objects.filter(code=code).update(machines=machines)
    centres = WorkCenter.objects.in_bulk(field_name="code")
    Shift.objects.bulk_create(
        Shift(work_center=centres[code], start=start, end=end)
        for code, (_, shifts) in CENTRES.items()
        for start, end in shifts
    )
    wednesday = next_monday(demo) + timedelta(2)
    HoursChange.objects.create(
        work_center=centres["LATHE"],
        machine=2,
        start=_at(wednesday, 7),
        end=_at(wednesday, 13),
        reason="Spindle service",
    )
    _impellers(demo, centres)


def after_plan(demo: Demo) -> None:
    """By the rules alone, which is quick and always the same, and leaves a search something to find."""
    user = demo.users["scheduler"]
    floor = floor_afresh(draft := draft_from(user, None), this_minute())
    timing_keep(floor, timing := solve(floor.shop, 0).timing)
    standing_publish(user, Standing(floor, timing), None)
    night = HoursChange(
        work_center=WorkCenter.objects.get(code="MACH"),
        kind=HoursChange.Kind.OVERTIME,
        start=_at(demo.day(1), 17),
        end=_at(demo.day(2), 6),
        reason="An extra night shift",
    )
    tried = hours_try(user=user, schedule=draft, change=night).draft
    tried.name = "A night shift in the machine shop"
    tried.save()
