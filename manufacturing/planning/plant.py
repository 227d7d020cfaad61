"""MRP's view of the timeline: the rows that it plans or that bills touch, laid out by day."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from common.methods.amounts import to_decimal
from common.methods.arrays import Bools, Floats, Ints, locate, sum_by
from common.methods.days import days_from
from inventory.methods.projection import SPAN
from inventory.methods.timeline import DATED_DEMAND, OPEN_SUPPLY, Dated, Kind, Orders, Timeline
from manufacturing.methods.lot_sizing import Lots, split_lots
from manufacturing.methods.mrp import Plant
from manufacturing.models import FirmWeek
from manufacturing.selectors.facts import Facts
from replenishment.methods.echelon import roll_up


def _in_whole_steps(step: Floats, needs_one: Bools) -> Floats:
    """The least whole number that is a multiple of the step."""
    step = np.where(needs_one & (step == 0), 1, step)
    for row in np.flatnonzero(needs_one & (step % 1 > 0)).tolist():
        step[row] = Fraction(to_decimal(step[row])).numerator
    return step


def lots_of(facts: Facts, timeline: Timeline, step: Floats) -> Lots:
    """Booked orders are certain: only a forecast, the item's own or its branches', needs safety stock."""
    catalogue, settings, phantom = facts.catalogue, facts.catalogue.settings, facts.phantom
    uncertain = (roll_up(timeline.monthly.sum(axis=1), catalogue.source_row) >= 0.5) & ~catalogue.make_to_order
    calculated = np.round(np.nan_to_num(facts.policies.safety_stock)) * uncertain
    as_needed = phantom | (catalogue.make_to_order & (settings.lot_rule != "fixed_quantity"))
    rule, size = np.where(as_needed, "lot_for_lot", settings.lot_rule.astype(str)), np.nan_to_num(settings.lot_size)
    # Needs are made whole before they are sized, so a row with no rule or limit needs no step.
    sized = (rule != "lot_for_lot") | (step + catalogue.minimum + catalogue.maximum > 0)
    return Lots(
        rule=rule,
        size=size,
        order_cost=settings.order_cost,
        daily_holding=catalogue.unit_cost * settings.holding_rate / 365,
        safety_stock=np.where(np.isnan(settings.safety_stock), calculated, settings.safety_stock) * ~phantom,
        minimum=catalogue.minimum,
        multiple=_in_whole_steps(step, facts.whole & sized),
        # Each fixed lot that is made is an order of its own.
        maximum=np.where(catalogue.made_here & (rule == "fixed_quantity"), size, catalogue.maximum),
    )


def plant_rows(facts: Facts) -> Ints:
    own = np.flatnonzero(facts.catalogue.by_mrp | facts.catalogue.made_here)
    return np.unique(np.concatenate([own, facts.links.parent, facts.links.component, facts.alternates.alternate]))


def plant_of(facts: Facts, rows: Ints, timeline: Timeline, forecast: Dated, lots: Lots) -> Plant:
    """Its rows are the catalogue's `rows`, numbered from 0."""
    catalogue, links, days, lead = facts.catalogue, facts.links, timeline.days, facts.lead.take(rows)
    supply, needs = timeline.events.of_kind(*OPEN_SUPPLY), timeline.events.of_kind(*DATED_DEMAND)
    # An order that cannot be brought forward is a need below zero on its own day, if a new one could come before it.
    beaten = supply.fixed & (supply.day > catalogue.lead_time_days[supply.row])
    flows = [forecast, needs, Dated(supply.row, supply.day, -supply.quantity).where(beaten)]
    flow = Dated.joined(flows)
    flow = flow.where(catalogue.by_mrp[flow.row] & (flow.day < days))
    cells = locate(flow.row, rows) * days + np.maximum(flow.day, 0)
    by_bill = facts.started.where(~facts.started.listed & np.isin(facts.started.row, rows))
    return Plant(
        independent=sum_by(cells, flow.quantity, len(rows) * days).reshape(len(rows), days),
        supply=(timeline.free + supply.where(~beaten).totals(len(catalogue)))[rows],
        planned=catalogue.by_mrp[rows],
        lead_time=lead.days,
        calendar=lead.calendar,
        open_day=lead.open_day,
        lots=lots.where(rows),
        links=replace(links, parent=locate(links.parent, rows), component=locate(links.component, rows)),
        fixed=Orders(locate(by_bill.row, rows), by_bill.due, by_bill.start, by_bill.quantity, by_bill.kind),
        firm_weeks=np.zeros((0, 3), np.int64),
        whole=facts.whole[rows],
        lead=lead,
    )


def _typed(facts: Facts, weeks: list[FirmWeek]) -> tuple[Orders, Ints]:
    """Firm weeks as orders of the catalogue's rows, each with its Monday."""
    row, as_of = facts.catalogue.rows_of([week.item_location_id for week in weeks]), facts.timeline.as_of
    first, due = (days_from(as_of, [getattr(week, name) for week in weeks]) for name in ("week", "due_on"))
    firm = Orders.of(row=row, due=due, start=due, quantity=[week.quantity for week in weeks], kind=Kind.FIRM)
    return firm.where(row >= 0), first[row >= 0]


def in_typed_weeks(facts: Facts, orders: Orders, weeks: list[FirmWeek]) -> Bools:
    firm, first = _typed(facts, weeks)
    monday = orders.due - (orders.due + facts.timeline.as_of.weekday()) % 7
    return np.isin(orders.row * SPAN + monday, firm.row * SPAN + first)


def with_firm_weeks(plant: Plant, rows: Ints, facts: Facts, weeks: list[FirmWeek], *, frozen: bool = True) -> Plant:
    """The plant, of the catalogue's `rows`, with these firm weeks and what is `frozen` in place of those it has."""
    firm, first = _typed(facts, weeks)
    spans = np.column_stack([locate(firm.row, rows), first, first + 7])
    if frozen and len(fenced := np.flatnonzero(facts.frozen.until)):
        held = facts.frozen.orders
        firm = Orders.joined([firm, held.where(~in_typed_weeks(facts, held, weeks))])
        spans = np.vstack([spans, np.column_stack([locate(fenced, rows), 0 * fenced, facts.frozen.until[fenced]])])
    firm = firm.where((firm.quantity > 0) & np.isin(firm.row, rows))
    row = locate(firm.row, rows)
    lot, quantity = split_lots(firm.quantity, np.zeros(len(firm)), plant.lots.most[row])
    row, due = row[lot], firm.due[lot]
    firm = Orders.of(row=row, due=due, start=plant.start_of(row, due, quantity), quantity=quantity, kind=Kind.FIRM)
    fixed = Orders.joined([firm, plant.fixed.where(plant.fixed.kind != Kind.FIRM)])
    return replace(plant, fixed=fixed, firm_weeks=spans[spans[:, 0] >= 0])
