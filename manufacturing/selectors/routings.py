"""Routing steps as they apply to a catalogue's rows."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import BigIntegerField, F, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce

from common.methods.arrays import Bools, Floats, Ints
from common.methods.columns import Columns
from common.selectors.bulk import columns_of, listed
from common.selectors.prepared import prepared
from inventory.models import WorkCenter
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import FEW
from manufacturing.methods.bills import matches
from manufacturing.models import RoutingStep


@dataclass(frozen=True)
class Steps(Columns):
    """In order of row and step. One that is done outside has no hours."""

    row: Ints
    step: Ints
    centre: Ints
    setup_hours: Floats
    hours_per_unit: Floats
    outside_days: Floats
    #: Its queue and its move.
    wait_hours: Floats


@dataclass(frozen=True)
class _Stored(Columns):
    item_id: Ints
    step: Ints
    work_center_id: Ints
    place: Ints
    vendor: Ints
    setup_hours: Floats
    hours_per_unit: Floats
    outside_days: Floats
    wait_hours: Floats


def daily_hours(centre: WorkCenter) -> float:
    return float(centre.hours_per_week) / (len(set(centre.location.working_days)) if centre.location else 5)


def centres_of(steps: Steps) -> QuerySet[WorkCenter]:
    return WorkCenter.objects.filter(pk__in=listed(set(steps.centre.tolist()))).select_related("location")


def _routings(centres: RawSQL | None, items: RawSQL | None) -> QuerySet[Any, Any]:
    found = RoutingStep.objects.filter(work_center__active=True).order_by()
    found = found if centres is None else found.filter(work_center__in=centres)
    found = found if items is None else found.filter(item__in=items)
    place, vendor = (
        Coalesce(f"work_center__{name}", 0, output_field=BigIntegerField()) for name in ("location_id", "vendor_id")
    )
    return columns_of(_Stored, found, place=place, vendor=vendor, wait_hours=F("queue_hours") + F("move_hours"))


def steps_load(catalogue: Catalogue, centres: Collection[WorkCenter] | None = None, rows: Bools | None = None) -> Steps:
    """Of the rows that are made here. A step at a retired centre, or at another location's, does not apply."""
    made = np.flatnonzero(catalogue.made_here if rows is None else catalogue.made_here & rows)
    if not len(made):
        return Steps.of()
    at_centres = None if centres is None else listed(centre.pk for centre in centres)
    items = listed(catalogue.item_id[made].tolist()) if len(made) <= FEW // 10 else None
    stored = prepared(_routings, at_centres, items).table(_Stored)
    at, line = matches(catalogue.item_id[made], stored.item_id)
    row, stored = made[at], stored.where(line)
    inside = stored.vendor == 0
    hours = stored.setup_hours * inside, stored.hours_per_unit * inside, stored.outside_days * ~inside
    steps = Steps(row, stored.step, stored.work_center_id, *hours, stored.wait_hours)
    steps = steps.where((stored.place == 0) | (stored.place == catalogue.location_id[row]))
    return steps.sorted_by(steps.row, steps.step)
