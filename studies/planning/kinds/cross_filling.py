import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from studies.methods.consolidation import cross_filled
from studies.methods.stock_costs import safety_stock
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Number, Row
from studies.planning.shared_inputs import HOLDING_RATE, LEAD_MONTHS, SITES, UNIT_COST, fill_sites


@study(
    "cross_filling",
    "Cross-filling",
    "Should a site that is out of stock serve its customers from another?",
    GROUPS[1],
    [
        SITES,
        LEAD_MONTHS,
        UNIT_COST,
        HOLDING_RATE,
        Number("fill_rate", "Fill rate at each site", 0.92, least=0.5, below=1),
        Number("months_of_stock", "Cycle stock in one site, months", 1, above=0, help="If one site served everyone."),
        Number(
            "power",
            "Throughput power",
            above=0,
            most=1,
            default=0.7,
            help="0.5 for economic lots, 1 for months of supply.",
        ),
        Number("freight", "Extra freight a unit", 6),
        Number("shortage_cost", "Cost of a unit short", 9, default=0),
    ],
    fill=fill_sites,
)
def run(
    *,
    sites: list[Row],
    lead_time: float,
    unit_cost: float,
    holding_rate: float,
    fill_rate: float,
    months_of_stock: float,
    power: float,
    freight: float,
    shortage_cost: float,
) -> Result:
    own = column(sites, "demand"), column(sites, "sigma")
    if len(sites) < 2:
        raise Refused("Cross-filling takes at least two sites.")
    total, missed = own[0].sum(), 12 * own[0].sum() * (1 - fill_rate)
    rows = []
    for (demand, sigma), crossed in ((own, 0), (cross_filled(*own, fill_rate), missed * fill_rate)):
        cycle = months_of_stock * total * ((demand / total) ** power).sum()
        safety = safety_stock(fill_rate, sigma, lead_time).sum()
        costs = [(cycle + safety) * unit_cost * holding_rate, crossed * freight, (missed - crossed) * shortage_cost]
        rows.append([cycle, safety, *costs, sum(costs)])
    table, ways = np.array(rows), ["Each on its own", "Cross-filled"]
    saving = table[0, -1] - table[1, -1]
    return Result(
        f"{'Cross-fill' if saving > 0 else 'Do not cross-fill'} this item: "
        f"that is {figure(abs(saving), 2)} a year cheaper.",
        {"cross_fill": saving > 0, "yearly_saving": saving, "cycle_stock": table[:, 0], "safety_stock": table[:, 1]},
        [
            Sheet(
                "A year each way",
                ["Way", "Cycle stock", "Safety stock", "Holding", "Freight", "Shortages", "Total cost"],
                zip(ways, *table.T, strict=True),
            )
        ],
        Chart(
            "Yearly cost each way",
            ways,
            [Series(name, table[:, 2 + at], "bar", at) for at, name in enumerate(["Holding", "Freight", "Shortages"])],
            "Cost a year",
            stacked=True,
        ),
    )
