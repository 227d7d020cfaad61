"""What-if: a draft of firm weeks, compared with the live plan."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.models import User
from common.selectors.access import allowed_locations
from forecasting.selectors.forecasts import forecasts_load
from inventory.methods.projection import DUST
from inventory.methods.timeline import Kind
from manufacturing.models import Draft
from manufacturing.planning.loads import Load, detailed_loads
from manufacturing.planning.schedule import WEEKS
from manufacturing.planning.supply import MONTHS, Supply, only_the_plants_items, plan_supply
from manufacturing.selectors.facts import facts_load
from manufacturing.selectors.visible import visible_centres
from replenishment.selectors.policies import policies_load
from replenishment.selectors.stocking import planning_catalogue


@dataclass(frozen=True)
class Outlook:
    """Over the next 26 weeks."""

    loads: list[Load]
    overload_hours: float
    #: Item-locations whose stock goes below zero, and customer order lines that stock does not cover on their day.
    shortages: int
    late_orders: int
    stock_value: float


def supplies_under(as_of: date, *drafts: Draft | None) -> list[Supply]:
    catalogue = planning_catalogue(as_of)
    given = only_the_plants_items(catalogue, forecasts_load(catalogue, as_of, MONTHS), policies_load(catalogue))
    return [plan_supply(facts_load(*given, as_of, draft)) for draft in drafts]


def _outlook(user: User, supply: Supply) -> Outlook:
    now, allowed, days = supply.now, allowed_locations(user), np.arange(7 * WEEKS)
    catalogue = now.catalogue
    counted = catalogue.by_mrp & ~supply.facts.phantom & (np.isin(catalogue.location_id, list(allowed)) | (not allowed))
    rows, sold = np.flatnonzero(counted), now.timeline.events.of_kind(Kind.CUSTOMER)
    stock = now.balance_with_plan(rows[:, None], days)
    sold = sold.where(counted[sold.row] & (sold.day < len(days)))
    due, booked = np.maximum(sold.day, 0), now.projection.running(Kind.CUSTOMER)
    # Customer orders come before the forecast and parents' needs.
    other_demand = now.projection.demand(sold.row, due + 1) - booked.before(sold.row, due + 1)
    loads = detailed_loads(list(visible_centres(user).filter(vendor=None)), catalogue, now.orders, now.as_of)
    return Outlook(
        loads=loads,
        overload_hours=float(sum(load.over.sum() for load in loads)),
        # MRP plans in whole units, so half a unit of forecast is no shortage.
        shortages=int((stock < -0.5 * now.timeline.monthly[rows].any(axis=1, keepdims=True) - DUST).any(axis=1).sum()),
        late_orders=int((now.balance_with_plan(sold.row, due) + other_demand < -DUST).sum()),
        stock_value=float(np.maximum(stock, 0).mean(axis=1) @ (catalogue.unit_cost * ~catalogue.consigned)[rows]),
    )


def draft_compare(*, user: User, draft: Draft, as_of: date) -> tuple[Outlook, Outlook]:
    """The live plan and the draft, each from a full MRP run in memory."""
    live, tried = supplies_under(as_of, None, draft)
    return _outlook(user, live), _outlook(user, tried)
