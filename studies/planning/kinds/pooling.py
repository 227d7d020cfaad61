import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from replenishment.methods.order_quantity import economic_order_quantity
from studies.methods.consolidation import pooled_sigma
from studies.methods.stock_costs import safety_stock
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Number, Row
from studies.planning.shared_inputs import (
    HOLDING_RATE,
    LEAD_MONTHS,
    ORDER_COST,
    SERVICE_LEVEL,
    SITES,
    UNIT_COST,
    fill_sites,
)


@study(
    "pooling",
    "Risk pooling",
    "How much less stock would one central site need?",
    GROUPS[1],
    [
        SITES,
        LEAD_MONTHS,
        UNIT_COST,
        ORDER_COST,
        HOLDING_RATE,
        SERVICE_LEVEL,
        Number("correlation", "Correlation between sites", most=1, default=0),
    ],
    fill=fill_sites,
)
def run(
    *,
    sites: list[Row],
    lead_time: float,
    unit_cost: float,
    order_cost: float,
    holding_rate: float,
    service_level: float,
    correlation: float,
) -> Result:
    demand, sigma = column(sites, "demand"), column(sites, "sigma")
    demand, sigma = np.append(demand, demand.sum()), np.append(sigma, pooled_sigma(sigma, correlation))
    cycle = economic_order_quantity(12 * demand, np.array(order_cost), np.array(unit_cost * holding_rate)) / 2
    safety = safety_stock(service_level, sigma, lead_time)
    apart, central = (cycle + safety)[:-1].sum(), cycle[-1] + safety[-1]
    saving = (apart - central) * unit_cost * holding_rate
    return Result(
        f"One site needs {figure(central)} units in place of {figure(apart)}. "
        f"Centralise if the added freight is below {figure(saving, 2)} a year.",
        {"stock_apart": apart, "stock_pooled": central, "yearly_saving": saving},
        [
            Sheet(
                "Average stock",
                ["Site", "Demand", "Deviation", "Cycle stock", "Safety stock", "Total"],
                zip(
                    [*(site["name"] for site in sites), "All in one"],
                    demand,
                    sigma,
                    cycle,
                    safety,
                    cycle + safety,
                    strict=True,
                ),
            )
        ],
        Chart(
            "Stock apart and pooled",
            ["Apart", "Pooled"],
            [
                Series(name, [part[:-1].sum(), part[-1]], "bar", at)
                for at, (name, part) in enumerate([("Cycle stock", cycle), ("Safety stock", safety)])
            ],
            "Units",
            stacked=True,
        ),
    )
