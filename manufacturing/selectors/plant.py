"""What the plant adds to the timeline: bills, work orders and firm weeks."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL
from django.urls import reverse

from common.methods.arrays import Bools, Floats, Ints, Texts
from common.methods.columns import Columns
from common.methods.days import days_from
from common.selectors.bulk import columns_of, listed
from common.selectors.prepared import prepared
from inventory.methods.timeline import Events, Kind
from inventory.models import Item
from inventory.selectors.about import about, marked
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import FEW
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
    found = about(catalogue, lambda: columns_of(_Making, WorkOrder.objects.filter(status__in=WorkOrder.OPEN)))
    orders = found.table(_Making)
    left = orders.quantity - orders.completed_quantity - orders.scrapped_quantity
    row = catalogue.rows_of(orders.item_location_id)
    return events_of(Kind.WORK_ORDER, row, days_from(as_of, orders.due_on), left, orders.id)


def work_order_references() -> dict[int, Reference]:
    numbers = WorkOrder.objects.filter(status__in=WorkOrder.OPEN).order_by().values_list("pk", "number")
    return {
        pk: Reference(number, link=partial(reverse, "manufacturing:work_order", args=[pk])) for pk, number in numbers
    }


def _in_force(as_of: date, earliest_start: date) -> QuerySet[BomLine]:
    started = WorkOrder.objects.filter(status=WorkOrder.Status.RELEASED, parts=None).values("item_location__item")
    held = Q(valid_to__gte=earliest_start, parent__in=started)
    return BomLine.objects.filter(Q(valid_to=None) | Q(valid_to__gte=as_of) | held).order_by()


def lines_in_force(as_of: date) -> QuerySet[BomLine]:
    """Bill lines that have not ended, or that a started order without a list of its own may still hold to."""
    return _in_force(as_of, as_of - LONGEST_START)


def _bills(parents: RawSQL | None, *days: date) -> QuerySet[Any, Any]:
    lines = _in_force(*days)
    return columns_of(_Bill, lines if parents is None else lines.filter(parent__in=parents))


def links_load(catalogue: Catalogue, as_of: date) -> Links:
    """Bill lines between rows, at each location where the parent is made or subcontracted."""
    takes = catalogue.takes_parts
    parents = listed(set(catalogue.item_id[takes].tolist())) if len(catalogue) <= FEW // 10 else None
    bill, found = prepared(_bills, parents, as_of, as_of - LONGEST_START).table(_Bill), [Links.of()]
    first, last = days_from(as_of, bill.valid_from, -FOR_EVER), days_from(as_of, bill.valid_to, FOR_EVER)
    for place in np.unique(catalogue.location_id[takes & np.isin(catalogue.item_id, bill.parent_id)]):
        parent, part = catalogue.rows_at(bill.parent_id, place), catalogue.rows_at(bill.component_id, place)
        here = Links(parent, part, bill.quantity / (1 - bill.scrap_rate), first, last)
        found.append(here.where((parent >= 0) & (part >= 0) & takes[parent]))
    return Links.joined(found)


def firm_weeks_load(catalogue: Catalogue, draft: Draft | None) -> list[FirmWeek]:
    """The live firm weeks, with a draft's in their place."""
    stored = about(
        catalogue, lambda pk: FirmWeek.objects.filter(Q(draft=None) | Q(draft=pk)), draft.pk if draft else None
    )
    weeks = {(w.item_location_id, w.week): w for w in sorted(stored, key=lambda w: w.draft_id or 0)}
    return [week for week in weeks.values() if week.quantity is not None]


def phantoms(catalogue: Catalogue) -> Bools:
    return marked(catalogue, lambda: Item.objects.filter(phantom=True)) & catalogue.made
