"""Planning supply through every tier and bill, whichever rule each item-location follows.

A level is planned once all that draws on it has been. Its orders then become the needs of the next: of their parts on
the day they start, and of their supplying location on the day they must leave.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from common.methods.arrays import Floats, Ints, locate
from forecasting.methods.forecasts import Forecasts
from forecasting.selectors.forecasts import forecasts_load
from inventory.methods.expiry import expiring, with_expiry
from inventory.methods.projection import Projection, lost_forecast
from inventory.methods.timeline import Dated, Events, Kind, Orders, Timeline
from inventory.selectors.catalogue import Catalogue
from manufacturing.methods.bills import low_level_codes
from manufacturing.methods.lot_sizing import Lots
from manufacturing.methods.mrp import Links, Plant, Requirements
from manufacturing.models import Draft
from manufacturing.planning.pegging import Pegging
from manufacturing.planning.plant import lots_of, plant_of, plant_rows, weekly_forecast, with_firm_weeks
from manufacturing.selectors.facts import Facts, facts_load
from manufacturing.selectors.plant import with_ancestors
from replenishment.methods.policy import Policies
from replenishment.planning.order_points import OrderPoints, rule_of
from replenishment.planning.situation import Situation
from replenishment.selectors.policies import policies_load
from replenishment.selectors.stocking import planning_catalogue

MONTHS = 18


@dataclass(frozen=True)
class Supply:
    facts: Facts
    now: Situation
    pegging: Pegging
    lots: Lots
    #: By week, for the rows that MRP plans.
    forecast: Dated
    #: MRP's own layout, and the catalogue's row for each of its rows.
    plant: Plant
    plant_rows: Ints


def levels_of(catalogue: Catalogue, links: Links) -> Ints:
    """0 for a row that nothing draws on; otherwise one more than the deepest parent or branch that does."""
    branches = np.flatnonzero(catalogue.source_row >= 0)
    above, below = np.append(links.parent, branches), np.append(links.component, catalogue.source_row[branches])
    return low_level_codes(len(catalogue), above, below)


def without_lost_sales(catalogue: Catalogue, timeline: Timeline) -> Timeline:
    if not len(rows := np.flatnonzero(catalogue.settings.shortage == "lost")):
        return timeline
    projection = Projection(with_expiry(timeline))
    return replace(timeline, lost=lost_forecast(projection, rows, catalogue.lead_time_days.astype(np.int64)))


def asked_of_suppliers(catalogue: Catalogue, orders: Orders) -> Events:
    """Branches' new transfers, as needs of the rows that send them."""
    sent = orders.where((catalogue.source_row[orders.row] >= 0) & (orders.kind != Kind.WORK_ORDER))
    row, day = catalogue.source_row[sent.row], np.maximum(sent.start, 0)
    return Events.of(row=row, day=day, quantity=sent.quantity, kind=Kind.BRANCH, source=sent.row, fixed=False)


def drawn_by_parents(dependent: Floats, rows: Ints) -> Events:
    """`dependent` has a line for each day and a column for each of `rows`."""
    day, at = np.nonzero(dependent)
    return Events.of(row=rows[at], day=day, quantity=dependent[day, at], kind=Kind.PARENT, source=0, fixed=False)


def plan_supply(facts: Facts) -> Supply:
    catalogue, timeline = facts.catalogue, without_lost_sales(facts.catalogue, facts.timeline)
    projection = Projection(timeline)
    rule = rule_of(catalogue, facts.policies, projection, facts.decisions, facts.reviews, facts.calendars)
    order_points = OrderPoints(catalogue, facts.policies, projection, rule)

    inside, level = plant_rows(catalogue, facts.links), levels_of(catalogue, facts.links)
    lots = lots_of(catalogue, facts.policies, timeline, rule.step, facts.phantom)
    forecast = weekly_forecast(projection, np.flatnonzero(catalogue.by_mrp))
    plant = plant_of(catalogue, timeline, forecast, facts.links, lots, facts.phantom, facts.calendars)
    plant = with_firm_weeks(plant, catalogue.ids[inside], facts.firm_weeks, timeline.as_of)
    requirements = Requirements(plant)

    def in_catalogue(orders: Orders) -> Orders:
        return replace(orders, row=inside[orders.row])

    found = [in_catalogue(plant.fixed)]
    from_branches = asked_of_suppliers(catalogue, found[0])
    spoiling = Events.of()
    for depth in range(level.max(initial=-1) + 1):
        here = level[inside] == depth
        asked = from_branches.where(level[from_branches.row] == depth)
        if len(perishable := np.unique(timeline.lots.row[level[timeline.lots.row] == depth])):
            used = np.flatnonzero(np.isin(inside, perishable))
            needs = Events.joined([asked, drawn_by_parents(requirements.dependent[:, used], inside[used])])
            left = expiring(projection, perishable, needs)
            asked, spoiling = Events.joined([asked, left]), Events.joined([spoiling, left])
        of_mrp = asked.where(catalogue.by_mrp[asked.row])
        requirements.add(replace(of_mrp, row=locate(of_mrp.row, inside)))
        by_mrp = requirements.plan(np.flatnonzero(here & plant.planned))

        parts = np.flatnonzero(here & ~plant.planned)
        drawn = drawn_by_parents(requirements.dependent[:, parts], inside[parts])
        by_point = order_points.plan(np.flatnonzero(level == depth), Events.joined([asked, drawn]))

        made = by_point.where(catalogue.made_here[by_point.row])
        lines = np.flatnonzero(level[facts.links.parent] == depth)
        requirements.explode(lines, [*by_mrp, replace(made, row=locate(made.row, inside))])
        found.append(Orders.joined([by_point, *map(in_catalogue, by_mrp)]))
        from_branches = Events.joined([from_branches, asked_of_suppliers(catalogue, found[-1])])

    if len(spoiling):
        projection = Projection(timeline := timeline.plus(spoiling))
    timeline = timeline.plus(from_branches, drawn_by_parents(requirements.dependent, inside))
    orders = Orders.joined(found)
    pegging = Pegging(facts, projection, orders, forecast)
    now = Situation(
        catalogue=catalogue,
        policies=facts.policies,
        options=facts.options,
        decisions=facts.decisions,
        places=facts.places,
        references=facts.references,
        timeline=timeline,
        orders=orders,
        order_points=order_points,
        mrp_safety_stock=lots.safety_stock,
        pulled=facts.pulled,
        orders_behind=pegging.orders_behind,
    )
    return Supply(facts, now, pegging, lots, forecast, plant, inside)


def only_the_plants_items(
    catalogue: Catalogue, forecasts: Forecasts, policies: Policies
) -> tuple[Catalogue, Forecasts, Policies]:
    """Every location of the items that are made or planned by MRP anywhere. Nothing else bears on MRP."""
    rows = np.flatnonzero(np.isin(catalogue.item_id, catalogue.item_id[catalogue.by_mrp | catalogue.made]))
    return catalogue.take(rows), forecasts.where(rows), policies.where(rows)


def supply_of(as_of: date, items: Collection[int], draft: Draft | None = None, beside: Collection[int] = ()) -> Supply:
    """Some items as they stand this moment, with all that they go into. Items `beside` them are read, but not whole."""
    catalogue = planning_catalogue(as_of, with_ancestors(set(items)) | set(beside))
    return plan_supply(
        facts_load(catalogue, forecasts_load(catalogue, as_of, MONTHS), policies_load(catalogue), as_of, draft)
    )
