"""MRP's view of the timeline: the rows that it plans or that bills touch, laid out by day."""

from dataclasses import replace
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, locate, sum_by
from common.methods.days import days_from
from inventory.methods.calendar import Calendars
from inventory.methods.projection import Projection
from inventory.methods.timeline import DATED_DEMAND, OPEN_SUPPLY, Dated, Kind, Orders, Timeline
from inventory.selectors.catalogue import Catalogue
from manufacturing.methods.lot_sizing import Lots
from manufacturing.methods.mrp import Links, Plant, last_open_days
from manufacturing.models import FirmWeek
from replenishment.methods.echelon import roll_up
from replenishment.methods.policy import Policies


def week_starts(timeline: Timeline) -> Ints:
    """Today, and every Monday after it."""
    return np.maximum(np.arange(-timeline.as_of.weekday(), timeline.days, 7), 0)


def by_week_in_whole_units(running: Floats) -> Floats:
    """From running totals at each week's end. The remainder is carried, or a fraction of a pump would be an order."""
    return np.diff(np.floor(np.round(running, 4) + 0.5), axis=1, prepend=0)


def week_ends(timeline: Timeline) -> Ints:
    """MRP plans for no forecast beyond the forecast's own horizon."""
    return np.clip(np.append(week_starts(timeline)[1:], timeline.days), 0, max(timeline.edges[-1], 0))


def weekly_forecast(projection: Projection, rows: Ints) -> Dated:
    """What orders leave of the forecast. A week's is needed on its first day."""
    timeline = projection.timeline
    rows = rows[timeline.monthly[rows].any(axis=1)]
    weekly = by_week_in_whole_units(projection.forecast_to_meet(rows[:, None], week_ends(timeline)))
    at, week = np.nonzero(weekly > 0)
    return Dated(rows[at], week_starts(timeline)[week], weekly[at, week])


def lots_of(catalogue: Catalogue, policies: Policies, timeline: Timeline, step: Floats, phantom: Bools) -> Lots:
    """Booked orders are certain: only a forecast, the item's own or its branches', needs safety stock."""
    settings = catalogue.settings
    uncertain = roll_up(timeline.monthly.sum(axis=1), catalogue.source_row) >= 0.5
    calculated = np.round(np.nan_to_num(policies.safety_stock)) * uncertain
    return Lots(
        rule=np.where(phantom, "lot_for_lot", settings.lot_rule.astype(str)),
        size=np.nan_to_num(settings.lot_size),
        order_cost=settings.order_cost,
        daily_holding=catalogue.unit_cost * settings.holding_rate / 365,
        safety_stock=np.where(np.isnan(settings.safety_stock), calculated, settings.safety_stock) * ~phantom,
        minimum=catalogue.minimum,
        multiple=step,
        maximum=catalogue.maximum,
    )


def plant_rows(catalogue: Catalogue, links: Links) -> Ints:
    return np.union1d(np.flatnonzero(catalogue.by_mrp | catalogue.made_here), links.component)


def plant_of(
    catalogue: Catalogue,
    timeline: Timeline,
    forecast: Dated,
    links: Links,
    lots: Lots,
    phantom: Bools,
    calendars: Calendars,
) -> Plant:
    """Its rows are `plant_rows`, numbered from 0."""
    rows, days = plant_rows(catalogue, links), timeline.days
    supply, needs = timeline.events.of_kind(*OPEN_SUPPLY), timeline.events.of_kind(*DATED_DEMAND)
    # An order that cannot be brought forward is a need below zero, on its own day.
    flows = [forecast, needs, Dated(supply.row, supply.day, -supply.quantity).where(supply.fixed)]
    flow = Dated.joined(flows)
    flow = flow.where(catalogue.by_mrp[flow.row] & (flow.day < days))
    cells = locate(flow.row, rows) * days + np.maximum(flow.day, 0)
    making = supply.of_kind(Kind.WORK_ORDER)
    making = making.where(np.isin(making.row, rows))
    # The last calendar never closes: a phantom is never started, so nothing moves it earlier.
    is_open = np.vstack([calendars.is_open, np.ones(calendars.is_open.shape[1], bool)])
    return Plant(
        independent=sum_by(cells, flow.quantity, len(rows) * days).reshape(len(rows), days),
        supply=(timeline.free + supply.where(~supply.fixed).totals(len(catalogue)))[rows],
        planned=catalogue.by_mrp[rows],
        lead_time=np.where(phantom, 0, catalogue.lead_time_days).astype(np.int64)[rows],
        calendar=np.where(phantom, len(is_open) - 1, calendars.ordering)[rows],
        open_day=last_open_days(is_open),
        lots=lots.where(rows),
        links=replace(links, parent=locate(links.parent, rows), component=locate(links.component, rows)),
        fixed=Orders.of(
            row=locate(making.row, rows),
            due=making.day,
            start=making.day,
            quantity=making.quantity,
            kind=Kind.WORK_ORDER,
        ),
        firm_weeks=np.zeros((0, 3), np.int64),
    )


def with_firm_weeks(plant: Plant, ids: Ints, weeks: list[FirmWeek], as_of: date) -> Plant:
    """The plant, whose rows have these item-location `ids`, with these firm weeks in place of those it has."""
    row = locate(np.array([week.item_location_id for week in weeks], np.int64), ids)
    first, due = (days_from(as_of, [getattr(week, name) for week in weeks]) for name in ("week", "due_on"))
    firm = Orders.of(row=row, due=due, start=due, quantity=[week.quantity for week in weeks], kind=Kind.FIRM)
    fixed = Orders.joined(
        [firm.where((row >= 0) & (firm.quantity > 0)), plant.fixed.where(plant.fixed.kind != Kind.FIRM)]
    )
    fixed = replace(fixed, start=plant.start_of(fixed.row, fixed.due))
    return replace(plant, fixed=fixed, firm_weeks=np.column_stack([row, first, first + 7])[row >= 0])
