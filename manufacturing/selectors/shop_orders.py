"""The orders that a shop schedule is of: open work orders as they stand, and the planned ones that it took in."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.urls import reverse

from common.methods.amounts import to_decimal
from common.selectors.bulk import listed, raw_columns
from inventory.methods.timeline import Kind
from inventory.models import ItemLocation
from inventory.selectors.visible import PLACE
from manufacturing.models import AlternateCentre, MrpRecord, RoutingStep, StepReport, WorkOrder
from manufacturing.selectors.dispatch import steps_left
from manufacturing.selectors.records import orders_in

#: A planned order is still the plan's while that has one within so many days of it.
DRIFT_DAYS = 7


class Planned(NamedTuple):
    item_location: int
    due_on: str
    quantity: float

    @property
    def key(self) -> str:
        return planned_key(self.item_location, self.due_on)


class Waits(NamedTuple):
    """What an order needs first: the day of its last part, with that in words; and the orders that make the others."""

    ready_on: str | None = None
    why: str = ""
    orders: tuple[str, ...] = ()
    #: Parts for which there is no order yet, and which are taken to come when the plan has them.
    unordered: tuple[str, ...] = ()


class Supplied(NamedTuple):
    """What the timeline said when it was last read. Days are ISO text, so that it is stored as it is."""

    planned: list[Planned]
    #: By order's key.
    waits: dict[str, Waits]
    #: Work orders with a higher id came later.
    last_work_order: int

    @classmethod
    def read(cls, stored: dict[str, Any]) -> "Supplied":
        waits = {key: Waits(*one) for key, one in stored.get("waits", {}).items()}
        return cls([Planned(*one) for one in stored.get("planned", [])], waits, stored.get("last_work_order", 0))


def work_order_key(pk: int) -> str:
    return f"W{pk}"


def planned_key(item_location: int, due_on: date | str) -> str:
    return f"P{item_location}:{due_on}"


@dataclass
class ShopOrder:
    key: str
    #: For a planned order, one that is not saved.
    order: WorkOrder
    #: The steps that apply, and those that are left.
    routing: list[RoutingStep] = field(default_factory=list)
    left: list[RoutingStep] = field(default_factory=list)
    reports: dict[int, StepReport] = field(default_factory=dict)
    #: The key of the planned order that it was released in place of.
    was_planned: str = ""
    #: The key of the order that it has been split off since the timeline was read, whose parts it waits for too.
    split_from: str = ""

    def __str__(self) -> str:
        return self.order.number

    @property
    def planned(self) -> bool:
        return self.order.pk is None

    @property
    def status(self) -> str:
        return "planned" if self.planned else self.order.status

    @property
    def sku(self) -> str:
        return self.order.item_location.item.sku

    @property
    def location_id(self) -> int:
        return self.order.item_location.location_id

    @property
    def begun(self) -> bool:
        return self.order.running or self.order.step_done is not None

    @property
    def url(self) -> str:
        order = self.order
        return reverse("manufacturing:mps", args=[order.item_location_id]) if self.planned else order.get_absolute_url()

    def units_at(self, step: int) -> Decimal:
        return units_left(self.order, self.reports, step)


def units_left(order: WorkOrder, reports: dict[int, StepReport], step: int) -> Decimal:
    """What has yet to pass a step. Scrap counts once, whether the order has been told of it or only its steps."""
    scrapped = max(order.scrapped_quantity, sum((report.scrap for report in reports.values()), Decimal(0)))
    passed = max(order.completed_quantity, reports[step].good if step in reports else Decimal(0))
    return max(order.quantity - scrapped - passed, Decimal(0))


def _still_planned(planned: list[Planned]) -> list[Planned]:
    """Without those that a later plan has dropped."""
    records = MrpRecord.objects.filter(pk__in=listed({one.item_location for one in planned}))
    (ids, made_on, cells), first = raw_columns(records, "pk", "as_of", "orders"), date(2000, 1, 1)
    orders, days = orders_in(cells, made_on, first), {pk: list[date]() for pk in ids}
    for row, due in orders.where(orders.kind != Kind.WORK_ORDER).records("row", "due"):
        days[ids[row]].append(first + timedelta(due))
    return [
        one
        for one in planned
        if one.item_location not in days
        or any(abs((day - date.fromisoformat(one.due_on)).days) <= DRIFT_DAYS for day in days[one.item_location])
    ]


def _planned_orders(supplied: Supplied, opened: list[ShopOrder], fresh: bool) -> list[ShopOrder]:
    """A work order that has been released since takes the place of as much, the nearest in date first."""
    planned = supplied.planned
    where = ItemLocation.objects.filter(pk__in=listed({one.item_location for one in planned}))
    places, found = {one.pk: one for one in where.select_related("item", "location")}, defaultdict(list)
    for one in planned:
        if place := places.get(one.item_location):
            due_on, number = date.fromisoformat(one.due_on), f"Planned {place.item} {one.due_on}"
            order = WorkOrder(number=number, item_location=place, quantity=to_decimal(one.quantity), due_on=due_on)
            found[place.pk].append(ShopOrder(one.key, order))
    by_id = {one.order.pk: one for one in opened}
    split = {one.order.pk for one in opened if one.split_from}
    newer = WorkOrder.objects.filter(pk__gt=supplied.last_work_order, item_location__in=listed(found))
    for new in newer.exclude(status=WorkOrder.Status.CANCELLED).order_by("pk"):
        day, units = new.planned_on or new.due_on, new.quantity * (new.pk not in split)
        for old in sorted(found[new.item_location_id], key=lambda one: abs(one.order.due_on - day)):
            if taken := min(units, old.order.quantity):
                old.order.quantity, units = old.order.quantity - taken, units - taken
                if new.pk in by_id and not old.order.quantity:
                    by_id[new.pk].was_planned = by_id[new.pk].was_planned or old.key
    current = {one.key for one in (planned if fresh else _still_planned(planned))}
    return [one for own in found.values() for one in own if one.order.quantity and one.key in current]


def shop_orders(supplied: Supplied, *, fresh: bool = False) -> list[ShopOrder]:
    """`fresh` says that the timeline was read this moment, so no plan is newer."""
    opened = WorkOrder.objects.filter(status__in=WorkOrder.OPEN).select_related(*PLACE).order_by("pk")
    found = [ShopOrder(work_order_key(order.pk), order) for order in opened if order.open_quantity]
    first: dict[tuple[int, datetime], str] = {}
    for one in found:
        key = first.setdefault((one.order.item_location_id, one.order.released_at), one.key)
        one.split_from = (
            key if key != one.key and one.order.pk > supplied.last_work_order and not one.order.imported else ""
        )
    found += _planned_orders(supplied, found, fresh) if supplied.planned else []
    steps = RoutingStep.objects.filter(item__in=listed({one.order.item_location.item_id for one in found}))
    routings, reports = defaultdict(list), defaultdict[int, dict[int, StepReport]](dict)
    for step in steps.prefetch_related("work_center"):
        routings[step.item_id].append(step)
    for report in StepReport.objects.filter(order__status__in=WorkOrder.OPEN):
        reports[report.order_id][report.step] = report
    for one in found:
        where = one.order.item_location
        one.routing = steps_left(WorkOrder(item_location=where), routings[where.item_id])
        one.left, one.reports = steps_left(one.order, one.routing), reports[one.order.pk]
    return found


def alternate_centres(item: int | None = None) -> dict[tuple[int, int], list[AlternateCentre]]:
    """By item and step."""
    found, ways = defaultdict(list), AlternateCentre.objects.filter(work_center__active=True)
    for one in (ways.filter(item=item) if item else ways).select_related("work_center"):
        found[one.item_id, one.step].append(one)
    return found
