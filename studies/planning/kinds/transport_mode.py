import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.months import DAYS_PER_MONTH
from studies.methods.stock_costs import pipeline_cost, safety_stock
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Grid, Input, Number, Row
from studies.planning.shared_inputs import (
    HOLDING_RATE,
    MONTHLY_DEMAND,
    MONTHLY_SIGMA,
    SERVICE_LEVEL,
    UNIT_COST,
    fill_item,
)


@study(
    "transport_mode",
    "Transport mode",
    "Which way of shipping costs least, once stock is counted too?",
    GROUPS[1],
    [
        Grid(
            "modes",
            "Modes",
            "Mode,Freight a unit,Days,Deviation in days,Lot\nSea,1.9,38,7,1500\nRail,2.7,19,3,600\nAir,7.4,4,1,150",
            columns=[
                Input("name", "Mode"),
                Number("freight", "Freight a unit"),
                Number("days", "Days", most=3650),
                Number("days_sigma", "Deviation in days", most=3650, default=0),
                Number("lot", "Lot", default=0),
            ],
        ),
        MONTHLY_DEMAND,
        MONTHLY_SIGMA,
        UNIT_COST,
        HOLDING_RATE,
        SERVICE_LEVEL,
    ],
    fill=fill_item,
)
def run(
    *, modes: list[Row], demand: float, sigma: float, unit_cost: float, holding_rate: float, service_level: float
) -> Result:
    names, days, holding = [mode["name"] for mode in modes], column(modes, "days"), unit_cost * holding_rate
    safety = safety_stock(
        service_level, sigma, days / DAYS_PER_MONTH, demand, column(modes, "days_sigma") / DAYS_PER_MONTH
    )
    costs = {
        "Freight": 12 * demand * column(modes, "freight"),
        "In transit": pipeline_cost(12 * demand, unit_cost, holding_rate, days),
        "Safety stock": safety * holding,
        "Cycle stock": column(modes, "lot") / 2 * holding,
    }
    total = np.sum(list(costs.values()), axis=0)
    best, *rest = np.argsort(total, kind="stable")
    margin = f", {figure(total[rest[0]] - total[best], 0)} less than {names[rest[0]]}" if rest else ""
    return Result(
        f"Ship by {names[best]}: {figure(total[best], 0)} a year{margin}.",
        {"mode": names[best], "costs": dict(zip(names, total, strict=True))},
        [Sheet("Cost a year", ["Mode", *costs, "Total"], zip(names, *costs.values(), total, strict=True))],
        Chart(
            "Yearly cost by mode",
            names,
            [Series(name, part, "bar", at) for at, (name, part) in enumerate(costs.items())],
            "Cost a year",
            stacked=True,
        ),
    )
