"""The network study: what other sets of locations and rules would need."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from django.db import transaction

from common.errors import Refused
from common.methods.months import DAYS_PER_MONTH
from common.models import Run, User
from common.roles import PLANNERS
from common.services.audit import audit
from common.services.runs import run_start
from forecasting.services.forecasts import forecasts_load
from inventory.access import require_whole_company
from inventory.catalogue import load_catalogue
from inventory.models import Location
from replenishment.methods.network import Markets, tally
from replenishment.models import NetworkScenario
from replenishment.services.rebalancing import distance_km
from replenishment.services.stocking import yearly_lines

FIGURES = ["items", "lines", "demand", "cycle_stock", "safety_stock", "receipts"]


@transaction.atomic
def scenario_add(*, user: User, sites: Sequence[Location], **values: Any) -> tuple[NetworkScenario, Run]:
    require_whole_company(user, PLANNERS, "study the network")
    if values["master"] not in sites:
        raise Refused("The master must be one of the locations that hold stock.")
    scenario = NetworkScenario.objects.create(created_by=user, **values)
    scenario.sites.set(sites)
    audit(user, "network_scenario.add", scenario, f"Added the network scenario {scenario}")
    return scenario, run_start(
        user=user, kind="network", title=f"Network study: {scenario}", params={"id": scenario.pk}
    )


@transaction.atomic
def scenario_delete(*, user: User, scenario: NetworkScenario) -> None:
    require_whole_company(user, PLANNERS, "study the network")
    audit(user, "network_scenario.delete", scenario, f"Removed the network scenario {scenario}")
    scenario.delete()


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
        order_cost=catalogue.settings["order_cost"][sold],
        holding_rate=catalogue.settings["holding_rate"][sold],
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
