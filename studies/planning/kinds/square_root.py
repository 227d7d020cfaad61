import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from studies.methods.consolidation import square_root_rule
from studies.planning.frame import GROUPS, Result, Sheet, study
from studies.planning.inputs import Number


@study(
    "square_root",
    "Square-root rule",
    "Roughly how much stock would another number of equal sites hold?",
    GROUPS[1],
    [
        Number("stock", "Total stock now, in money", 1_800_000),
        Number("sites_now", "Sites now", 6, whole=True, least=1, most=1000),
        Number("sites", "Sites planned", 3, whole=True, least=1, most=1000),
    ],
)
def run(*, stock: float, sites_now: int, sites: int) -> Result:
    counts = np.unique([*np.linspace(1, max(sites, sites_now), 12).round(), sites, sites_now])
    totals = square_root_rule(stock, sites_now, counts)
    planned = totals[counts == sites][0]
    return Result(
        f"Plan for {figure(planned, 0)} of stock at {sites} sites: "
        f"{figure(abs(stock - planned), 0)} {'less' if planned <= stock else 'more'} than now.",
        {"stock": planned, "stock_per_site": planned / sites, "saving": stock - planned},
        [
            Sheet(
                "Stock by number of sites",
                ["Sites", "Total stock", "At each"],
                zip(counts, totals, totals / counts, strict=True),
            )
        ],
        Chart(
            "Total stock by number of sites",
            [],
            [Series("Stock", totals, x=counts, markers=True)],
            "Total stock",
            "Sites",
        ),
    )
