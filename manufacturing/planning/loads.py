"""Hours by work centre and week."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from django.db.models import F, Q
from django.db.models.functions import Coalesce

from common.methods.arrays import Floats, Ints, Texts, sum_by
from common.methods.columns import Columns
from common.methods.days import days_from, monday
from common.selectors.bulk import listed, raw_columns, read_columns
from inventory.methods.timeline import Kind, Orders
from inventory.models import TimelineOptions, WorkCenter
from inventory.selectors.calendars import open_days
from inventory.selectors.catalogue import Catalogue, load_catalogue
from manufacturing.methods.bills import low_level_codes, matches
from manufacturing.methods.finite.clock import HOUR
from manufacturing.models import MrpRecord, RoutingStep, WorkOrder
from manufacturing.planning.schedule import WEEKS, by_week
from manufacturing.selectors.changed_hours import with_changed_hours
from manufacturing.selectors.lead_times import lead_times_of
from manufacturing.selectors.plant import links_load
from manufacturing.selectors.records import orders_in, recorded_orders
from manufacturing.selectors.routings import Steps, centres_of, steps_load
from manufacturing.selectors.standing import Standing


@dataclass(frozen=True)
class Hours(Orders):
    """What orders take at work centres, a line for each step. `order` tells the lines of one order from another's."""

    order: Ints
    centre: Ints
    hours: Floats


@dataclass(frozen=True)
class _Open(Columns):
    id: Ints
    item_location_id: Ints
    item_id: Ints
    due_on: Texts
    left: Floats
    step_done: Ints
    running: Ints


@dataclass(frozen=True)
class Work:
    """The orders behind a load: the hours of each, and the day on which they count."""

    catalogue: Catalogue
    orders: Orders
    day: Ints
    hours: Floats
    #: Above zero for a work order.
    work_order_id: Ints | None = None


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


def _working_days(centres: Collection[WorkCenter], as_of: date, weeks: int) -> list[tuple[Floats, int]]:
    """Each centre's weekly hours, as far as they are left, and the days until it next opens."""
    found = {}
    for place in {centre.location for centre in centres}:
        is_open = open_days(place, monday(as_of), 7 * weeks)
        is_open[: as_of.weekday()] = False
        share = is_open.reshape(weeks, 7).sum(axis=1) / (len(set(place.working_days)) if place else 5)
        found[place] = share, int(is_open[as_of.weekday() :].argmax())
    usual = [float(centre.hours_per_week) * found[centre.location][0] for centre in centres]
    hours = with_changed_hours(centres, usual, as_of, weeks)
    return [(own, found[centre.location][1]) for centre, own in zip(centres, hours, strict=True)]


def hours_at(centres: Collection[WorkCenter], catalogue: Catalogue) -> Iterator[tuple[Floats, Floats]]:
    """For each centre, the setup hours and hours a unit of each row that is made at its location."""
    steps = steps_load(catalogue, centres)
    for centre in centres:
        own = steps.where(steps.centre == centre.pk)
        yield sum_by(own.row, own.setup_hours, len(catalogue)), sum_by(own.row, own.hours_per_unit, len(catalogue))


def hours_of(orders: Orders, steps: Steps, step_done: Ints | None = None) -> Hours:
    """A setup and the run time at each step, or at each after the one that is done."""
    at, line = matches(orders.row, steps.row)
    own, steps = orders.where(at), steps.where(line)
    hours = steps.setup_hours + steps.hours_per_unit * own.quantity
    found = Hours(own.row, own.due, own.start, own.quantity, own.kind, at, steps.centre, hours)
    return found.where((hours > 0) & (step_done is None or steps.step > step_done[at]))


def open_hours(centres: Collection[WorkCenter], as_of: date, catalogue: Catalogue | None = None) -> Hours:
    """The steps that open work orders have left; `order` is their id. One that has begun needs them from today."""
    routed = RoutingStep.objects.filter(work_center__in=listed(centre.pk for centre in centres)).values("item")
    orders = read_columns(
        _Open,
        WorkOrder.objects.filter(status__in=WorkOrder.OPEN, item_location__item__in=routed),
        item_id="item_location__item_id",
        left=F("quantity") - F("completed_quantity") - F("scrapped_quantity"),
        step_done=Coalesce("step_done", -1),
    )
    if not len(orders):
        return Hours.of()
    catalogue = catalogue or load_catalogue(set(orders.item_id.tolist()))
    row, due = catalogue.rows_of(orders.item_location_id), days_from(as_of, orders.due_on)
    counted = (row >= 0) & (orders.left > 0) & (due >= -TimelineOptions.current().doubt_days)
    orders, row, due = orders.where(counted), row[counted], due[counted]
    start = lead_times_of(catalogue, as_of).start_of(row, due, orders.left)
    start = np.where((orders.step_done >= 0) | (orders.running > 0), np.minimum(start, 0), start)
    making = Orders.of(row=row, due=due, start=start, quantity=orders.left, kind=Kind.WORK_ORDER)
    lines = hours_of(making, steps_load(catalogue, centres), orders.step_done)
    return replace(lines, order=orders.id[lines.order])


def unscheduled_hours(standing: Standing, centre: int, as_of: date, days: int) -> list[Floats]:
    """For each machine, by day: its hours under shifts and down time, less those that work orders are given."""
    floor, timing, free = standing.floor, standing.timing, [np.zeros(days)]
    midnights = [floor.time_of(as_of + timedelta(day)) for day in range(days + 1)]
    for on in floor.hours.of_centre.get(centre, ()):
        clock = standing.shop.machines[on].clock
        edges = np.array([clock.worked(time) for time in midnights])
        seconds = np.diff(edges)
        for at in np.flatnonzero(np.equal(timing.machine, on)).tolist():
            if not floor.tasks[at].of.planned:
                seconds -= np.diff(edges.clip(clock.worked(timing.start[at]), clock.worked(timing.end[at])))
        free.append(seconds / HOUR * floor.hours.stations[on].speed)
    return free


def _loads(centres: Collection[WorkCenter], works: list[Work], as_of: date) -> list[Load]:
    """What is due before a centre next opens falls on that day, not in a week that has no hours left."""
    loads = []
    for centre, (capacity, opens), work in zip(centres, _working_days(centres, as_of, WEEKS), works, strict=True):
        day = np.maximum(work.day, opens)
        loads.append(Load(centre, capacity, by_week(as_of, day, work.hours), replace(work, day=day)))
    return loads


def detailed_loads(centres: Collection[WorkCenter], catalogue: Catalogue, orders: Orders, as_of: date) -> list[Load]:
    """These planned and firm orders, and what is left of open work orders, each in the week in which it starts."""
    new = hours_of(orders.where(orders.kind != Kind.WORK_ORDER), steps_load(catalogue, centres))
    making = open_hours(centres, as_of, catalogue)
    lines, works = Hours.joined([new, replace(making, order=making.order + len(orders))]), []
    for centre in centres:
        own = lines.where(lines.centre == centre.pk)
        keys, first, order = np.unique(own.order, return_index=True, return_inverse=True)
        works.append(Work(catalogue, own.where(first), own.start[first], sum_by(order, own.hours), keys - len(orders)))
    return _loads(centres, works, as_of)


def end_items(catalogue: Catalogue, components: Ints) -> np.ndarray:
    return catalogue.made_here & ~np.isin(np.arange(len(catalogue)), components)


def rough_cut_loads(centres: Collection[WorkCenter], as_of: date) -> list[Load]:
    """End items' orders times all the hours in their bills, in the week due. Stock and lead times are left out."""
    catalogue = load_catalogue()
    links, orders = links_load(catalogue, as_of), recorded_orders(catalogue, as_of)
    orders = orders.where(end_items(catalogue, links.component)[orders.row])
    level, works = low_level_codes(len(catalogue), links.parent, links.component), []
    usage = links.usage * ((links.first <= 0) & (links.last >= 0))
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


def recorded_hours(centres: Collection[WorkCenter], as_of: date, apart_from: Ints) -> Hours:
    """What the last run planned at the centres, but for some item-locations. It reads no catalogue, so has no rows."""
    step = "item_location__item__routing__"
    here = Q(**{f"{step}work_center__location": F("item_location__location")}) | Q(
        **{f"{step}work_center__location": None}
    )
    at_centres = Q(**{f"{step}work_center__in": listed(centre.pk for centre in centres)})
    records = MrpRecord.objects.exclude(pk__in=listed(apart_from.tolist() or [0]))
    made_on, stored, centre, setup, per_unit = raw_columns(
        records.filter(here & at_centres, kind__in=["make", "phantom"]),
        "as_of",
        "orders",
        *(f"{step}{name}" for name in ("work_center", "setup_hours", "hours_per_unit")),
    )
    orders = orders_in(stored, made_on, as_of)
    hours = np.array(setup, float)[orders.row] + np.array(per_unit, float)[orders.row] * orders.quantity
    found = Hours.of(**vars(orders), order=0, centre=np.array(centre, np.int64)[orders.row], hours=hours)
    return found.where(orders.kind != Kind.WORK_ORDER)


def loads_with(catalogue: Catalogue, rows: Ints, own: Orders, as_of: date, weeks: int) -> list[Load]:
    """The load on some rows' work centres, with `own` in place of their orders from the last run."""
    steps = steps_load(catalogue, rows=np.isin(np.arange(len(catalogue)), rows))
    if not len(steps) or not (centres := list(centres_of(steps).filter(vendor=None))):
        return []
    new = hours_of(own.where(own.kind != Kind.WORK_ORDER), steps)
    lines = Hours.joined([new, recorded_hours(centres, as_of, catalogue.ids[rows]), open_hours(centres, as_of)])
    return [
        Load(
            centre,
            capacity,
            by_week(as_of, np.maximum(lines.start, opens), lines.hours * (lines.centre == centre.pk), weeks),
        )
        for centre, (capacity, opens) in zip(centres, _working_days(centres, as_of, weeks), strict=True)
    ]
