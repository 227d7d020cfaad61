import math

import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from studies.methods.stock_costs import safety_stock
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Grid, Input, Number, Row
from studies.planning.shared_inputs import HOLDING_RATE, LEAD_MONTHS, MONTHLY_DEMAND, SERVICE_LEVEL


@study(
    "postponement",
    "Postponement",
    "What is saved by stocking options, and finishing to order?",
    GROUPS[0],
    [
        Grid(
            "features",
            "Features",
            "Feature,Options,Cost\nMotor,4,120\nImpeller,3,45\nSeal,2,18\nControl,3,70",
            columns=[
                Input("name", "Feature"),
                Number("options", "Options", whole=True, least=1, most=100),
                Number("cost", "Cost"),
            ],
            most_rows=60,
            help="Options are taken to be equally popular, and customers to choose independently.",
        ),
        MONTHLY_DEMAND,
        LEAD_MONTHS,
        HOLDING_RATE,
        SERVICE_LEVEL,
        Number("finishing_cost", "Extra cost a unit to finish late", 1.5, default=0),
    ],
)
def run(
    *,
    features: list[Row],
    demand: float,
    lead_time: float,
    holding_rate: float,
    service_level: float,
    finishing_cost: float,
) -> Result:
    options, cost = column(features, "options"), column(features, "cost")
    variants = math.prod(options.tolist())
    # Each of n choices has Poisson demand d / n, so their deviations add up to sqrt(n d).
    finished = float(safety_stock(service_level, math.sqrt(variants * demand), lead_time) * cost.sum())
    postponed = float(safety_stock(service_level, np.sqrt(options * demand), lead_time) @ cost)
    saving = (finished - postponed) * holding_rate - 12 * demand * finishing_cost
    ways = ["Stock finished goods", "Postpone"]
    return Result(
        f"{ways[saving > 0]}: that is {figure(abs(saving), 0)} a year cheaper. "
        f"Postponing stocks {figure(options.sum())} options in place of {figure(variants)} variants.",
        {"variants": variants, "options": options.sum(), "yearly_saving": saving},
        [
            Sheet(
                "Each way",
                ["Way", "Items stocked", "Safety stock, in money", "Holding a year", "Finishing a year"],
                [
                    (ways[0], variants, finished, finished * holding_rate, 0),
                    (ways[1], options.sum(), postponed, postponed * holding_rate, 12 * demand * finishing_cost),
                ],
            )
        ],
        Chart("Safety stock each way", ways, [Series("Safety stock", [finished, postponed], "bar")], "Money"),
    )
