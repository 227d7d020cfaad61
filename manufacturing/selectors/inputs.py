"""The plant as MRP needs it, read in bulk. The plan run, a what-if and one item's page all start here."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Q

from common.methods.amounts import to_decimal
from common.methods.arrays import Bools, Floats, Ints, locate, sum_by
from common.selectors.bulk import raw_columns
from forecasting.methods.forecasts import Forecasts
from inventory.models import Holiday, Item, Location
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.positions import FEW, Dated, Positions, as_days, only
from manufacturing.methods.lot_sizing import Lots
from manufacturing.methods.mps import unconsumed_forecast
from manufacturing.methods.mrp import FIRM, PAST_DAYS, WORK_ORDER, Links, Orders, Plant, last_open_days
from manufacturing.models import BomLine, Draft, FirmWeek, WorkOrder
from manufacturing.selectors.rebuild_parts import rebuild_needs
from replenishment.methods.constraints import Limits

FOR_EVER = 10**6


def monday(day: date) -> date:
    return day - timedelta(day.weekday())


def days_from(start: date, days: Any, empty: int = 0) -> Ints:
    dates = days.astype("datetime64[D]") if isinstance(days, np.ndarray) else as_days(days)
    return np.where(np.isnat(dates), empty, (dates - np.datetime64(start)).astype(np.int64))


def open_days(location: Location | None, first: date, count: int) -> Bools:
    closed = Holiday.objects.filter(Q(location=None) | Q(location=location)).values_list("date", flat=True)
    week = [str(day) in (location.working_days if location else "12345") for day in range(1, 8)]
    return np.is_busday(np.datetime64(first) + np.arange(count), week, np.array(list(closed), "datetime64[D]"))


def work_orders_load(catalogue: Catalogue) -> Dated:
    waiting = only(WorkOrder.objects.filter(status__in=WorkOrder.OPEN), catalogue)
    names = "id", "item_location_id", "due_on", "quantity", "completed_quantity", "scrapped_quantity"
    ids, places, days, *amounts = raw_columns(waiting, *names)
    ordered, good, scrapped = (np.array(column, float) for column in amounts)
    row, left = catalogue.rows_of(places), np.round(ordered - good - scrapped, 6)
    keep = (row >= 0) & (left > 0)
    return Dated(np.array(ids, np.int64)[keep], row[keep], np.array(days, "datetime64[D]")[keep], left[keep])


def links_load(catalogue: Catalogue, as_of: date) -> Links:
    """Bill lines at each location where the parent is made, and a line from a branch on MRP to its supplier."""
    lines = BomLine.objects.exclude(valid_to__lt=as_of).order_by()
    lines = lines.filter(parent__in=set(catalogue.item_id.tolist())) if len(catalogue) <= FEW // 10 else lines
    parents, parts, quantity, scrap, first, last = raw_columns(
        lines, "parent", "component", "quantity", "scrap_rate", "valid_from", "valid_to"
    )
    usage = np.array(quantity, float) / (1 - np.array(scrap, float))
    columns = usage, days_from(as_of, first, -FOR_EVER), days_from(as_of, last, FOR_EVER)
    pulls = np.flatnonzero(catalogue.by_mrp & (catalogue.source_row >= 0))
    found = [
        (
            pulls,
            catalogue.source_row[pulls],
            np.ones(len(pulls)),
            np.full(len(pulls), -FOR_EVER),
            np.full(len(pulls), FOR_EVER),
        )
    ]
    makes = catalogue.made & (catalogue.source_id == 0)
    for place in np.unique(catalogue.location_id[makes]):
        here = np.flatnonzero(catalogue.location_id == place)
        here = here[np.argsort(catalogue.item_id[here])]
        parent, part = (
            np.append(here, -1)[locate(np.array(ids, np.int64), catalogue.item_id[here])] for ids in (parents, parts)
        )
        keep = (parent >= 0) & (part >= 0) & makes[parent]
        found.append((parent[keep], part[keep], columns[0][keep], columns[1][keep], columns[2][keep]))
    return Links(*map(np.concatenate, zip(*found, strict=True)))


def firm_weeks_load(catalogue: Catalogue, draft: Draft | None) -> list[FirmWeek]:
    """The live firm weeks, with a draft's in their place."""
    stored = only(FirmWeek.objects.filter(Q(draft=None) | Q(draft=draft)), catalogue)
    weeks = {(w.item_location_id, w.week): w for w in sorted(stored, key=lambda w: w.draft_id or 0)}
    return [week for week in weeks.values() if week.quantity is not None]


def with_firm_weeks(plant: Plant, catalogue: Catalogue, weeks: list[FirmWeek], as_of: date) -> Plant:
    """The plant with these firm weeks in place of those it has."""
    row = catalogue.rows_of([week.item_location_id for week in weeks])
    first, due = (days_from(as_of, [getattr(week, name) for week in weeks]) for name in ("week", "due_on"))
    firm = Orders(row, due, due, np.array([week.quantity for week in weeks], float), np.full(len(row), FIRM))
    fixed = Orders.joined([firm.where((row >= 0) & (firm.quantity > 0)), plant.fixed.where(plant.fixed.kind != FIRM)])
    fixed = replace(fixed, start=plant.start_of(fixed.row, fixed.due))
    return replace(plant, fixed=fixed, firm_weeks=np.column_stack([row, first, first + 7])[row >= 0])


@dataclass(frozen=True)
class Inputs:
    """Everything lines up with `catalogue`. `forecast` and `unconsumed` have a column for each week."""

    as_of: date
    catalogue: Catalogue
    positions: Positions
    work_orders: Dated
    branches: Dated
    rebuilds: Dated
    plant: Plant
    week_starts: Ints
    forecast: Floats
    unconsumed: Floats
    phantom: Bools

    @property
    def days(self) -> int:
        return self.plant.independent.shape[1]

    def by_day(self, dated: Dated, size: int | None = None) -> Floats:
        """What is overdue falls on day 0, and what lies past the horizon is left out."""
        return _by_day(dated, self.as_of, size or len(self.catalogue), self.days)


def _by_day(dated: Dated, as_of: date, size: int, days: int) -> Floats:
    day = np.maximum(days_from(as_of, dated.day), 0)
    return sum_by((dated.row * days + day)[day < days], dated.quantity[day < days], size * days).reshape(size, days)


def _weekly_forecasts(forecasts: Forecasts, orders: Dated, as_of: date, week_starts: Ints) -> tuple[Floats, Floats]:
    edges = days_from(as_of, forecasts.edges)
    cuts = np.union1d(week_starts[week_starts < edges[-1]], edges[edges > 0])
    month = np.maximum(np.searchsorted(edges, cuts[:-1], side="right") - 1, 0)
    monthly = forecasts.monthly if forecasts.before_orders is None else forecasts.before_orders
    rows = np.flatnonzero(monthly.any(axis=1))
    forecast = monthly[rows][:, month] * np.diff(cuts) / np.diff(edges)[month]
    day, at = days_from(as_of, orders.day), locate(orders.row, rows)
    due, booked = (day >= 0) & (day < cuts[-1]) & (at >= 0), np.zeros(forecast.shape)
    np.add.at(booked, (at[due], np.searchsorted(cuts, day[due], side="right") - 1), orders.quantity[due])
    in_week = (
        np.searchsorted(week_starts, cuts[:-1], side="right")[:, None] - 1 == np.arange(len(week_starts))
    ).astype(float)
    weekly = np.zeros((2, len(monthly), len(week_starts)))
    # Whole units, with the remainder carried forward: a fraction of a pump a week would be an order a week.
    for at_layer, layer in enumerate((forecast, unconsumed_forecast(forecast, booked, month))):
        weekly[at_layer, rows] = np.diff(np.floor((layer @ in_week).cumsum(axis=1) + 0.5), axis=1, prepend=0)
    return weekly[0], weekly[1]


def phantoms(catalogue: Catalogue) -> Bools:
    items = Item.objects.filter(phantom=True).order_by().values_list("pk", flat=True)
    return np.isin(catalogue.item_id, list(items)) & catalogue.made


def lots_of(catalogue: Catalogue, safety_stock: Floats, phantom: Bools) -> Lots:
    settings, multiple = catalogue.settings, catalogue.multiple.copy()
    for row in np.flatnonzero(catalogue.pack_size > 0):
        multiple[row] = Limits(multiple=to_decimal(multiple[row]), pack_size=to_decimal(catalogue.pack_size[row])).step
    typed = settings.safety_stock
    return Lots(
        rule=np.where(phantom, "lot_for_lot", settings.lot_rule.astype(str)),
        size=np.nan_to_num(settings.lot_size),
        order_cost=settings.order_cost,
        daily_holding=catalogue.unit_cost * settings.holding_rate / 365,
        safety_stock=np.where(np.isnan(typed), np.round(np.nan_to_num(safety_stock)), typed) * ~phantom,
        minimum=catalogue.minimum,
        multiple=multiple,
        maximum=catalogue.maximum,
    )


def inputs_load(
    catalogue: Catalogue,
    forecasts: Forecasts,
    safety_stock: Floats,
    positions: Positions,
    branches: Dated,
    as_of: date,
    draft: Draft | None = None,
) -> Inputs:
    size, days = len(catalogue), max(int(days_from(as_of, forecasts.edges)[-1]), 1)
    week_starts = np.maximum(np.arange(-as_of.weekday(), days, 7), 0)
    forecast, unconsumed = _weekly_forecasts(forecasts, positions.customer_orders, as_of, week_starts)
    # Booked orders are certain: only a forecast, the item's own or its branches', needs safety stock.
    uncertain = forecast.any(axis=1) | np.isin(np.arange(size), branches.row)
    rebuilds = rebuild_needs(catalogue)
    dated = [positions.customer_orders, positions.shipments, branches, rebuilds]
    everything = Dated(*(np.concatenate([vars(one)[name] for one in dated]) for name in vars(branches)))
    independent = _by_day(everything, as_of, size, days)
    independent[:, week_starts] += unconsumed

    phantom = phantoms(catalogue)
    places, calendar = np.unique(catalogue.location_id, return_inverse=True)
    stored = Location.objects.in_bulk(places.tolist())
    # The last calendar never closes: a phantom is never started, so nothing moves it earlier.
    is_open = [open_days(stored[pk], as_of - timedelta(PAST_DAYS), PAST_DAYS + 2 * days) for pk in places.tolist()]
    work_orders = work_orders_load(catalogue)
    due = days_from(as_of, work_orders.day)
    plant = Plant(
        independent=independent,
        supply=positions.on_hand - positions.held + positions.on_order + work_orders.totals(size),
        planned=catalogue.by_mrp,
        lead_time=np.where(phantom, 0, catalogue.lead_time_days).astype(np.int64),
        calendar=np.where(phantom, len(places), calendar),
        open_day=last_open_days(np.array([*is_open, np.ones(PAST_DAYS + 2 * days, bool)])),
        lots=lots_of(catalogue, np.where(uncertain, safety_stock, 0), phantom),
        links=links_load(catalogue, as_of),
        fixed=Orders(work_orders.row, due, due, work_orders.quantity, np.full(len(due), WORK_ORDER)),
        firm_weeks=np.zeros((0, 3), np.int64),
    )
    plant = with_firm_weeks(plant, catalogue, firm_weeks_load(catalogue, draft), as_of)
    return Inputs(
        as_of, catalogue, positions, work_orders, branches, rebuilds, plant, week_starts, forecast, unconsumed, phantom
    )
