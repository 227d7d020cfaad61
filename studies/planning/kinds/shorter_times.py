import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.arrays import ratio
from replenishment.methods.order_quantity import economic_order_quantity
from studies.methods.stock_costs import safety_stock
from studies.planning.frame import GROUPS, Result, Sheet, study
from studies.planning.inputs import Number
from studies.planning.shared_inputs import (
    HOLDING_RATE,
    LEAD_MONTHS,
    MONTHLY_DEMAND,
    MONTHLY_SIGMA,
    ORDER_COST,
    SERVICE_LEVEL,
    UNIT_COST,
    fill_item,
)


@study(
    "shorter_times",
    "Shorter setup or lead time",
    "What is a quicker setup, or a quicker supplier, worth each year?",
    GROUPS[0],
    [
        MONTHLY_DEMAND,
        MONTHLY_SIGMA,
        UNIT_COST,
        HOLDING_RATE,
        SERVICE_LEVEL,
        ORDER_COST,
        Number("setup_cut", "Cut in setup cost", 0.5, most=1, default=0, help="A fraction: 0.5 halves it."),
        LEAD_MONTHS,
        Number("lead_time_cut", "Cut in lead time", 0.4, most=1, default=0),
    ],
    fill=fill_item,
)
def run(
    *,
    demand: float,
    sigma: float,
    unit_cost: float,
    holding_rate: float,
    service_level: float,
    order_cost: float,
    setup_cut: float,
    lead_time: float,
    lead_time_cut: float,
) -> Result:
    cases, holding = ["Today", "Shorter setup", "Shorter lead time", "Both"], unit_cost * holding_rate
    setup = order_cost * (1 - setup_cut * np.array([0, 1, 0, 1]))
    lot = economic_order_quantity(np.array(12 * demand), setup, np.array(holding))
    safety = safety_stock(service_level, sigma, lead_time * (1 - lead_time_cut * np.array([0, 0, 1, 1])))
    # At the economic lot, setups cost as much as holding the cycle stock does.
    costs = {"Setups": lot / 2 * holding, "Cycle stock": lot / 2 * holding, "Safety stock": safety * holding}
    total = (lot + safety) * holding
    saving = total[0] - total
    return Result(
        f"Spend up to {figure(saving[1], 2)} a year on the shorter setup, and up to {figure(saving[2], 2)} on "
        "the shorter lead time.",
        {"setup_saving": saving[1], "lead_time_saving": saving[2], "lots": lot, "safety_stock": safety},
        [
            Sheet(
                "A year in each case",
                ["Case", "Lot", "Safety stock", "Turnover", "Cost", "Saving"],
                zip(
                    cases,
                    lot,
                    safety,
                    ratio(np.array(12 * demand), lot / 2 + safety, np.nan),
                    total,
                    saving,
                    strict=True,
                ),
            )
        ],
        Chart(
            "Yearly cost in each case",
            cases,
            [Series(name, part, "bar", at) for at, (name, part) in enumerate(costs.items())],
            "Cost a year",
            stacked=True,
        ),
    )
