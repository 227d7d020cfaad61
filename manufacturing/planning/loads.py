"""Hours by work centre and week."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.arrays import Floats, Ints, sum_by
from common.methods.days import monday
from common.selectors.bulk import raw_columns
from inventory.models import ItemLocation, WorkCenter
from inventory.selectors.calendars import open_days
from inventory.selectors.catalogue import Catalogue, load_catalogue
from manufacturing.methods.bills import low_level_codes
from manufacturing.methods.mrp import Orders
from manufacturing.models import MrpRecord, RoutingStep
from manufacturing.planning.schedule import WEEKS, by_week
from manufacturing.selectors.plant import links_load
from manufacturing.selectors.records import orders_in, recorded_orders


@dataclass(frozen=True)
class Work:
    """The orders behind a load: the hours of each, and the day on which they count."""

    catalogue: Catalogue
    orders: Orders
    day: Ints
    hours: Floats


@dataclass(frozen=True)
class Load:
    centre: WorkCenter
    capacity: Floats
    hours: Floats
    work: Work | None = None

    @property
    def over(self) -> Floats:
        return np.maximum(np.round(self.hours - self.capacity, 6), 0)

    @property
    def cumulative_spare(self) -> Floats:
        return np.cumsum(self.capacity - self.hours)


def capacities(centres: Collection[WorkCenter], as_of: date, weeks: int = WEEKS) -> list[Floats]:
    """Each centre's weekly hours, less holidays and the days of this week that have passed."""
    shares = {}
    for place in {centre.location for centre in centres}:
        is_open = open_days(place, monday(as_of), 7 * weeks)
        is_open[: as_of.weekday()] = False
        shares[place] = is_open.reshape(weeks, 7).sum(axis=1), len(set(place.working_days)) if place else 5
    return [
        float(centre.hours_per_week) * shares[centre.location][0] / shares[centre.location][1] for centre in centres
    ]


def hours_at(centres: Collection[WorkCenter], catalogue: Catalogue) -> Iterator[tuple[Floats, Floats]]:
    """For each centre, the setup hours and hours a unit of each row that is made at its location."""
    steps = RoutingStep.objects.filter(work_center__in=centres)
    columns = raw_columns(steps, "work_center_id", "item_id", "setup_hours", "hours_per_unit")
    owner, items = (np.array(column, np.int64) for column in columns[:2])
    hours = [np.array(column, float) for column in columns[2:]]
    size = int(max(items.max(initial=0), catalogue.item_id.max(initial=0))) + 1
    made = catalogue.made & (catalogue.source_id == 0)
    for centre in centres:
        own, here = owner == centre.pk, made & (catalogue.location_id == (centre.location_id or catalogue.location_id))
        setup, per_unit = (sum_by(items[own], column[own], size)[catalogue.item_id] * here for column in hours)
        yield setup, per_unit


def _loads(centres: Collection[WorkCenter], works: list[Work], as_of: date) -> list[Load]:
    return [
        Load(centre, capacity, by_week(as_of, work.day.astype(float), work.hours), work)
        for centre, capacity, work in zip(centres, capacities(centres, as_of), works, strict=True)
    ]


def detailed_loads(centres: Collection[WorkCenter], catalogue: Catalogue, orders: Orders, as_of: date) -> list[Load]:
    """Every order's setup and run time, in the week in which it starts."""
    works = []
    for setup, per_unit in hours_at(centres, catalogue):
        own = orders.where((setup + per_unit > 0)[orders.row])
        works.append(Work(catalogue, own, own.start, setup[own.row] + per_unit[own.row] * own.quantity))
    return _loads(centres, works, as_of)


def end_items(catalogue: Catalogue, components: Ints) -> np.ndarray:
    return catalogue.made & (catalogue.source_id == 0) & ~np.isin(np.arange(len(catalogue)), components)


def rough_cut_loads(centres: Collection[WorkCenter], as_of: date) -> list[Load]:
    """End items' orders times all the hours in their bills, in the week due. Stock and lead times are left out."""
    catalogue = load_catalogue()
    links, orders = links_load(catalogue, as_of), recorded_orders(catalogue, as_of)
    orders = orders.where(end_items(catalogue, links.component)[orders.row])
    level, works = low_level_codes(len(catalogue), links.parent, links.component), []
    usage = links.usage * (links.first <= 0)
    for setup, per_unit in hours_at(centres, catalogue):
        for depth in range(level.max(initial=0) - 1, -1, -1):
            lines = level[links.parent] == depth
            np.add.at(per_unit, links.parent[lines], (usage * per_unit[links.component])[lines])
        hours = setup[orders.row] + per_unit[orders.row] * orders.quantity
        works.append(Work(catalogue, orders, orders.due, hours))
    return _loads(centres, works, as_of)


def orders_on(centres: Collection[WorkCenter], as_of: date) -> tuple[Catalogue, Orders]:
    """The last run's orders for the items that pass these work centres."""
    catalogue = load_catalogue(set(RoutingStep.objects.filter(work_center__in=centres).values_list("item", flat=True)))
    return catalogue, recorded_orders(catalogue, as_of)


def _others_hours(centre: WorkCenter, where: ItemLocation, as_of: date, weeks: int) -> Floats:
    """What every other item's orders put on the centre. Each edit of a grid asks, so it reads no catalogue."""
    step = "item_location__item__routing__"
    records = MrpRecord.objects.filter(kind__in=["make", "phantom"], **{f"{step}work_center": centre})
    if centre.location_id:
        records = records.filter(item_location__location=centre.location_id)
    made_on, stored, setup, per_unit = raw_columns(
        records.exclude(pk=where.pk), "as_of", "orders", f"{step}setup_hours", f"{step}hours_per_unit"
    )
    orders = orders_in(stored, made_on, as_of)
    hours = np.array(setup, float)[orders.row] + np.array(per_unit, float)[orders.row] * orders.quantity
    return by_week(as_of, orders.start, hours, weeks)


def loads_with(where: ItemLocation, own: Orders, as_of: date, weeks: int) -> list[Load]:
    """The load on one item's work centres, with `own` in place of its orders from the last run."""
    steps = RoutingStep.objects.filter(item=where.item_id, item__source="make", work_center__active=True)
    hours: dict[WorkCenter, Floats] = {}
    for step in [] if where.location.supplied_by_id else steps.select_related("work_center__location"):
        if (centre := step.work_center).location_id in (None, where.location_id):
            if centre not in hours:
                hours[centre] = _others_hours(centre, where, as_of, weeks)
            each = float(step.setup_hours) + float(step.hours_per_unit) * own.quantity
            hours[centre] += by_week(as_of, own.start.astype(float), each, weeks)
    return list(map(Load, hours, capacities(hours, as_of, weeks), hours.values()))
