import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from studies.methods.consolidation import throughput_curve
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Choice, Grid, Input, Number, Row


@study(
    "throughput",
    "Inventory-throughput curve",
    "Going by your own sites, what stock would merged ones hold?",
    GROUPS[1],
    [
        Grid(
            "sites",
            "Sites",
            "Site,Yearly throughput,Average stock,Merge\nNorth,5200,1010,no\nEast,2400,590,yes\n"
            "South,1300,405,yes\nWest,3900,800,no\nCoast,800,270,no",
            columns=[
                Input("name", "Site"),
                Number("throughput", "Yearly throughput", above=0),
                Number("stock", "Average stock", above=0),
                Choice("merge", "Merge", choices=["yes", "no"], default="no"),
            ],
        )
    ],
)
def run(*, sites: list[Row]) -> Result:
    volume, stock = column(sites, "throughput"), column(sites, "stock")
    merged = np.array([site["merge"] == "yes" for site in sites])
    if volume.max() < 1.1 * volume.min() or merged.sum() < 2:
        raise Refused("Give sites whose throughputs differ by 10% or more, and mark at least two of them to merge.")
    scale, power = throughput_curve(volume, stock)
    if not 0 < power < 3:
        raise Refused(
            f"These sites' stock does not follow their throughput (the power is {figure(power)}), so no curve fits."
        )
    together, now = scale * volume[merged].sum() ** power, stock[merged].sum()
    line = np.linspace(volume.min(), max(volume.max(), volume[merged].sum()), 40)
    return Result(
        f"Plan for {figure(together)} at the merged site, in place of {figure(now)}. "
        f"Your stock follows {figure(scale)} × throughput to the power {power:.3f}.",
        {"scale": scale, "power": power, "merged_stock": together, "saving": now - together},
        [
            Sheet(
                "Sites",
                ["Site", "Throughput", "Stock", "On the curve"],
                zip([s["name"] for s in sites], volume, stock, scale * volume**power, strict=True),
            )
        ],
        Chart(
            "Stock against throughput",
            [],
            [
                Series("Curve", scale * line**power, x=line),
                Series("Sites", stock, "points", "muted", x=volume),
                Series("Merged", [together], "points", "warn", x=[volume[merged].sum()]),
            ],
            "Average stock",
            "Yearly throughput",
        ),
    )
