"""What the plant adds to the timeline: bills, work orders and firm weeks."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import numpy as np
from django.db.models import Q, QuerySet
from django.urls import reverse

from common.methods.arrays import Bools, Floats, Ints, Texts
from common.methods.columns import Columns
from common.methods.days import days_from
from common.selectors.bulk import listed, read_columns
from inventory.methods.timeline import Events, Kind
from inventory.models import Item
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import FEW, only
from inventory.selectors.references import Reference
from inventory.selectors.timeline import events_of
from manufacturing.methods.mrp import Links
from manufacturing.models import BomLine, Draft, FirmWeek, WorkOrder

FOR_EVER = 10**6
#: No order that is still open is taken to have started longer ago.
LONGEST_START = timedelta(730)


@dataclass(frozen=True)
class _Making(Columns):
    id: Ints
    item_location_id: Ints
    due_on: Texts
    quantity: Floats
    completed_quantity: Floats
    scrapped_quantity: Floats


@dataclass(frozen=True)
class _Bill(Columns):
    parent_id: Ints
    component_id: Ints
    quantity: Floats
    scrap_rate: Floats
    valid_from: Texts
    valid_to: Texts


def work_orders_load(catalogue: Catalogue, as_of: date) -> Events:
    orders = read_columns(_Making, only(WorkOrder.objects.filter(status__in=WorkOrder.OPEN), catalogue))
    left = orders.quantity - orders.completed_quantity - orders.scrapped_quantity
    row = catalogue.rows_of(orders.item_location_id)
    return events_of(Kind.WORK_ORDER, row, days_from(as_of, orders.due_on), left, orders.id)


def work_order_references() -> dict[int, Reference]:
    numbers = WorkOrder.objects.filter(status__in=WorkOrder.OPEN).order_by().values_list("pk", "number")
    return {
        pk: Reference(number, link=partial(reverse, "manufacturing:work_order", args=[pk])) for pk, number in numbers
    }


def lines_in_force(as_of: date) -> QuerySet[BomLine]:
    """Bill lines that have not ended, or that a started order without a list of its own may still hold to."""
    started = WorkOrder.objects.filter(status=WorkOrder.Status.RELEASED, parts=None).values("item_location__item")
    held = Q(valid_to__gte=as_of - LONGEST_START, parent__in=started)
    return BomLine.objects.filter(~Q(valid_to__lt=as_of) | held).order_by()


def links_load(catalogue: Catalogue, as_of: date) -> Links:
    """Bill lines between rows, at each location where the parent is made or subcontracted."""
    lines, takes = lines_in_force(as_of), catalogue.takes_parts
    if len(catalogue) <= FEW // 10:
        lines = lines.filter(parent__in=listed(set(catalogue.item_id[takes].tolist())))
    bill, found = read_columns(_Bill, lines), [Links.of()]
    first, last = days_from(as_of, bill.valid_from, -FOR_EVER), days_from(as_of, bill.valid_to, FOR_EVER)
    for place in np.unique(catalogue.location_id[takes & np.isin(catalogue.item_id, bill.parent_id)]):
        parent, part = catalogue.rows_at(bill.parent_id, place), catalogue.rows_at(bill.component_id, place)
        here = Links(parent, part, bill.quantity / (1 - bill.scrap_rate), first, last)
        found.append(here.where((parent >= 0) & (part >= 0) & takes[parent]))
    return Links.joined(found)


def firm_weeks_load(catalogue: Catalogue, draft: Draft | None) -> list[FirmWeek]:
    """The live firm weeks, with a draft's in their place."""
    stored = only(FirmWeek.objects.filter(Q(draft=None) | Q(draft=draft)), catalogue)
    weeks = {(w.item_location_id, w.week): w for w in sorted(stored, key=lambda w: w.draft_id or 0)}
    return [week for week in weeks.values() if week.quantity is not None]


def phantoms(catalogue: Catalogue) -> Bools:
    items = Item.objects.filter(phantom=True).order_by().values_list("pk", flat=True)
    return np.isin(catalogue.item_id, list(items)) & catalogue.made
