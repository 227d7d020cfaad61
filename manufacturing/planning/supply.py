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
from manufacturing.methods.bills import levels_with
from manufacturing.methods.lot_sizing import Lots
from manufacturing.methods.mrp import Links, Plant, Requirements, net
from manufacturing.methods.weeks import weekly_forecast
from manufacturing.models import Alternate, BomLine, Draft, FirmWeek
from manufacturing.planning.alternates import Substitution
from manufacturing.planning.pegging import Pegging
from manufacturing.planning.plant import lots_of, plant_of, plant_rows, with_firm_weeks
from manufacturing.selectors.facts import Facts, facts_load
from manufacturing.selectors.relatives import with_ancestors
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
    #: (days, plant rows): what parents' bills draw, beside the plant's `independent`.
    dependent: Floats
    level: Ints
    #: Needs that alternates meet, as bill lines of one day each.
    swaps: Links

    def netted_again(self, rows: Ints, weeks: list[FirmWeek], *, frozen: bool = True) -> Orders:
        """The firm and planned orders of sorted rows that MRP plans, with the same needs and these firm weeks."""
        plant, at = (
            with_firm_weeks(self.plant, self.plant_rows, self.facts, weeks, frozen=frozen),
            locate(rows, self.plant_rows),
        )
        planned = net(plant, at, plant.independent[at] + self.dependent[:, at].T, np.arange(len(self.dependent)))
        orders = Orders.joined(
            [plant.fixed.where((plant.fixed.kind == Kind.FIRM) & np.isin(plant.fixed.row, at)), planned]
        )
        return replace(orders, row=self.plant_rows[orders.row])


def levels_of(facts: Facts) -> Ints:
    """0 for a row that nothing draws on; otherwise one more than the deepest that does, or that yields it.

    An alternate lies level with its component.
    """
    source, links, draws, yields, alternates = (
        facts.catalogue.source_row,
        facts.links,
        facts.draws,
        facts.by_products,
        facts.alternates,
    )
    branches = np.flatnonzero(source >= 0)
    return levels_with(
        len(source),
        links=np.hstack([[links.parent, links.component], [branches, source[branches]]]),
        wishes=np.hstack([[draws.parent, draws.row], [yields.parent, yields.item]]),
        ties=np.array([alternates.component, alternates.alternate]),
    )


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

    inside, level, lots = plant_rows(facts), levels_of(facts), lots_of(facts, timeline, rule.step)
    forecast = weekly_forecast(projection, np.flatnonzero(catalogue.by_mrp))
    plant = with_firm_weeks(plant_of(facts, inside, timeline, forecast, lots), inside, facts, facts.firm_weeks)
    requirements, alternates, yields = Requirements(plant), facts.alternates, facts.by_products
    kept = np.where(catalogue.by_mrp, lots.safety_stock, (np.nan_to_num(rule.point) + 1) * rule.keeps_stock)
    substitution = Substitution(facts, projection, inside, requirements.dependent, kept)

    def in_catalogue(orders: Orders) -> Orders:
        return replace(orders, row=inside[orders.row])

    def ask_of_mrp(needs: Dated) -> None:
        needs = needs.where(catalogue.by_mrp[needs.row])
        requirements.add(replace(needs, row=locate(needs.row, inside)))

    fixed = in_catalogue(plant.fixed)
    firm, making = fixed.where(fixed.kind == Kind.FIRM), facts.started.where(facts.started.kind == Kind.WORK_ORDER)
    found, from_branches = [Orders.joined([firm, making])], asked_of_suppliers(catalogue, firm)
    spoiling = yielded = Events.of()
    for depth in range(level.max(initial=-1) + 1):
        here = level[inside] == depth
        asked = from_branches.where(level[from_branches.row] == depth)
        if len(
            choices := alternates.where((level[alternates.component] == depth) & (level[alternates.alternate] == depth))
        ):
            substitution.apply(choices, Orders.joined([fixed, *found[1:]]), asked)
        rounded = np.flatnonzero(here & facts.rounded[inside])
        requirements.round_up(rounded, facts.remainder[inside[rounded]])
        if len(perishable := np.unique(timeline.lots.row[level[timeline.lots.row] == depth])):
            used = np.flatnonzero(np.isin(inside, perishable))
            needs = Events.joined([asked, drawn_by_parents(requirements.dependent[:, used], inside[used])])
            left = expiring(projection, perishable, needs)
            asked, spoiling = Events.joined([asked, left]), Events.joined([spoiling, left])
        ask_of_mrp(asked)
        by_mrp = requirements.plan(np.flatnonzero(here & plant.planned))

        parts = np.flatnonzero(here & ~plant.planned)
        drawn = drawn_by_parents(requirements.dependent[:, parts], inside[parts])
        by_point = order_points.plan(np.flatnonzero(level == depth), Events.joined([asked, drawn]))

        made = by_point.where(np.isin(by_point.row, facts.links.parent))
        lines = np.flatnonzero(level[facts.links.parent] == depth)
        requirements.explode(lines, [*by_mrp, replace(made, row=locate(made.row, inside))])
        found.append(Orders.joined([by_point, *map(in_catalogue, by_mrp)]))
        from_branches = Events.joined([from_branches, asked_of_suppliers(catalogue, found[-1])])
        if len(
            own := yields.where(
                (level[yields.parent] == depth) & (level[yields.item] > depth) & catalogue.by_mrp[yields.item]
            )
        ):
            new = Orders.joined([firm, found[-1]])
            coming = own.of_orders(new, Kind.PLANNED_BY_PRODUCT, new.row)
            ask_of_mrp(replace(coming, quantity=-coming.quantity))
            yielded = Events.joined([yielded, coming])

    if len(spoiling) or len(yielded):
        projection = Projection(timeline := timeline.plus(spoiling, yielded))
    timeline = timeline.plus(from_branches, drawn_by_parents(requirements.dependent, inside))
    orders = Orders.joined(found)
    pegging = Pegging(facts, projection, orders, forecast, substitution.links)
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
        firm_orders=facts.firm_orders,
        orders_behind=pegging.orders_behind,
    )
    return Supply(facts, now, pegging, lots, forecast, plant, inside, requirements.dependent, level, substitution.links)


def only_the_plants_items(
    catalogue: Catalogue, forecasts: Forecasts, policies: Policies
) -> tuple[Catalogue, Forecasts, Policies]:
    """Every location of the items that are made, subcontracted, alternates or planned by MRP anywhere."""
    wanted = catalogue.by_mrp | catalogue.made
    if not wanted.all():
        others = [*BomLine.objects.filter(parent__source="buy").values_list("parent", flat=True).distinct()]
        wanted |= np.isin(catalogue.item_id, [*others, *Alternate.objects.values_list("alternate", flat=True)])
    rows = np.flatnonzero(np.isin(catalogue.item_id, catalogue.item_id[wanted]))
    return catalogue.take(rows), forecasts.where(rows), policies.where(rows)


def supply_of(as_of: date, items: Collection[int], draft: Draft | None = None, beside: Collection[int] = ()) -> Supply:
    """Some items as they stand this moment, with all that they go into. Items `beside` them are read, but not whole."""
    catalogue = planning_catalogue(as_of, with_ancestors(items) | set(beside))
    return plan_supply(
        facts_load(catalogue, forecasts_load(catalogue, as_of, MONTHS), policies_load(catalogue), as_of, draft)
    )
