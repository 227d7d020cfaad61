"""The network study: what other sets of locations and rules would need."""

from datetime import date
from typing import Any

import numpy as np

from common.methods.errors import Refused
from common.methods.months import DAYS_PER_MONTH
from forecasting.selectors.forecasts import forecasts_load
from inventory.models import Location
from inventory.selectors.catalogue import load_catalogue
from replenishment.methods.network import Markets, tally
from replenishment.models import NetworkScenario
from replenishment.selectors.places import distance_km
from replenishment.selectors.stocking import yearly_lines

FIGURES = ["items", "lines", "demand", "cycle_stock", "safety_stock", "receipts"]


def scenario_result(scenario: NetworkScenario, as_of: date) -> dict[str, Any]:
    """Each location's demand goes to the nearest site, or to the master where distances are not known."""
    sites = sorted(scenario.sites.all(), key=lambda site: site != scenario.master)
    serving = {
        place.pk: min(range(len(sites)), key=lambda at: -1 if sites[at] == place else distance_km(place, sites[at]))
        for place in Location.objects.all()
    }
    catalogue = load_catalogue()
    forecasts = forecasts_load(catalogue, as_of, 12)
    demand, item = forecasts.monthly.mean(axis=1), np.unique(catalogue.item_id, return_inverse=True)[1]
    # Every site is taken to be supplied straight from the item's source, so transfer times do not count.
    lead_time = np.zeros(len(catalogue))
    np.maximum.at(lead_time, item, np.where(catalogue.source_id == 0, catalogue.lead_time_days, 0))
    sold = demand > 0
    if not sold.any():
        raise Refused("There are no forecasts to study. Run the plan first.")
    markets = Markets(
        item=item[sold],
        site=np.array([serving[pk] for pk in catalogue.location_id[sold].tolist()]),
        demand=demand[sold],
        variance=forecasts.cumulative_sigma[sold, 0] ** 2,
        lines=np.nan_to_num(yearly_lines(catalogue, as_of))[sold],
        unit_cost=catalogue.unit_cost[sold],
        lead_time=lead_time[item][sold] / DAYS_PER_MONTH,
        order_cost=catalogue.settings.order_cost[sold],
        holding_rate=catalogue.settings.holding_rate[sold],
    )
    found = tally(markets, len(sites), 0, scenario.rules, scenario.service_level)
    totals = {name: float(getattr(found, name).sum()) for name in FIGURES}
    return totals | {
        "stock": totals["cycle_stock"] + totals["safety_stock"],
        "cost_of_spreading": totals["safety_stock"] - found.pooled_safety,
        "unstocked_items": found.unstocked_items,
        "unstocked_lines": found.unstocked_lines,
        "sites": [
            {"code": site.code} | {name: float(getattr(found, name)[at]) for name in FIGURES}
            for at, site in enumerate(sites)
        ],
    }
