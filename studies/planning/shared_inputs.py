"""Inputs that several stock studies ask for, and their values for one of the company's items."""

from typing import Any

from common.methods.months import DAYS_PER_MONTH
from common.models import User
from inventory.models import ItemLocation
from studies.planning.inputs import Grid, Input, Number
from studies.selectors.company import Facts, item_facts

MONTHLY_DEMAND = Number("demand", "Demand a month", 600, above=0)
MONTHLY_SIGMA = Number("sigma", "Its standard deviation", 140)
LEAD_MONTHS = Number("lead_time", "Lead time, months", 1.5, most=120)
UNIT_COST = Number("unit_cost", "Unit cost", 85, above=0)
ORDER_COST = Number("order_cost", "Cost of an order or setup", 120)
HOLDING_RATE = Number("holding_rate", "Holding rate a year", above=0, most=10, default=0.24)
SERVICE_LEVEL = Number("service_level", "Chance of no stock-out", least=0.5, below=1, default=0.95)
SITES = Grid(
    "sites",
    "Sites",
    "Site,Demand a month,Deviation\nNorth,320,85\nSouth,180,60\nWest,100,45",
    columns=[Input("name", "Site"), Number("demand", "Demand a month", above=0), Number("sigma", "Deviation")],
)


def _costs(facts: Facts) -> dict[str, Any]:
    inherited = {name: facts.setting(name) for name in ("order_cost", "holding_rate")}
    return inherited | {"unit_cost": facts.unit_cost, "lead_time": facts.lead_time_days / DAYS_PER_MONTH}


def fill_item(user: User, where: ItemLocation) -> dict[str, Any]:
    facts = item_facts(user, where)
    return _costs(facts) | {"demand": facts.monthly[facts.row], "sigma": facts.sigma[facts.row]}


def fill_sites(user: User, where: ItemLocation) -> dict[str, Any]:
    facts = item_facts(user, where)
    sites = [
        {"name": facts.catalogue.location[at], "demand": facts.monthly[at], "sigma": facts.sigma[at]}
        for at in facts.rows
    ]
    return _costs(facts) | {"sites": sites}
