"""The MRP and proposals steps: both are read off one plan of supply."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from fillrate.planning.stocking import Brief
from forecasting.methods.forecasts import Forecasts
from inventory.methods.timeline import Kind
from inventory.models import Spoilage
from inventory.selectors.dated_stock import spoilage_of
from manufacturing.models import LateOrder
from manufacturing.planning.late_orders import late_orders
from manufacturing.planning.mrp import MrpResult, mrp_compute
from manufacturing.planning.needs import RELEASE_DAYS, mrp_needs
from manufacturing.planning.supply import Supply, only_the_plants_items, plan_supply, supply_of
from manufacturing.selectors.facts import facts_load
from manufacturing.selectors.progress import progress_load
from replenishment.methods.needs import Need
from replenishment.methods.policy import Policies
from replenishment.models import LineAdvice
from replenishment.planning.outlook import line_advice, outlook_rows
from replenishment.planning.proposals import Renewal, proposals_compute, sooner_supply
from replenishment.planning.situation import Situation
from replenishment.planning.workings import Workings


@dataclass(frozen=True)
class Buying:
    renewal: Renewal
    outlook: list[tuple[Any, ...]]
    advice: list[LineAdvice]
    late: list[LateOrder]
    spoilage: list[Spoilage]


@dataclass(frozen=True)
class Ordering:
    supply: Supply | None = None
    mrp: MrpResult | None = None
    buying: Buying | None = None


def _buying(supply: Supply) -> Buying:
    now, workings = supply.now, Workings(supply.now)
    renewal = proposals_compute(workings, mrp_needs(supply, workings))
    makes = now.catalogue.made.any() or len(now.timeline.events.of_kind(Kind.WORK_ORDER))
    return Buying(
        renewal=renewal,
        outlook=list(outlook_rows(now, RELEASE_DAYS, renewal.withheld)),
        advice=line_advice(now),
        late=late_orders(supply, progress_load(now.as_of) if makes else {}, sooner_supply(now, renewal)),
        spoilage=spoilage_of(now.timeline, now.catalogue),
    )


def situation_now(as_of: date, items: Collection[int]) -> Situation:
    return supply_of(as_of, items).now


def needs_of(as_of: date, items: Collection[int]) -> tuple[Workings, list[Need]]:
    supply = supply_of(as_of, items)
    return (workings := Workings(supply.now)), mrp_needs(supply, workings)


def ordering_compute(brief: Brief, forecasts: Forecasts, policies: Policies) -> Ordering:
    """For whole families of items."""
    mrp, buying = "mrp" in brief.steps, "proposals" in brief.steps
    if not (mrp or buying):
        return Ordering()
    given = brief.catalogue, forecasts, policies
    supply = plan_supply(facts_load(*(given if buying else only_the_plants_items(*given)), brief.as_of))
    return Ordering(supply, mrp_compute(supply) if mrp else None, _buying(supply) if buying else None)
