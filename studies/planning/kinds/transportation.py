import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from studies.methods.transportation import least_cost_flows
from studies.planning.frame import GROUPS, Result, Sheet, column, other_columns, study
from studies.planning.inputs import Grid, Input, Number, Row


@study(
    "transportation",
    "Transportation",
    "Which source should serve which destination?",
    GROUPS[1],
    [
        Grid(
            "sources",
            "Sources and the cost of a unit to each destination",
            "Name,Supply,Denver,Atlanta,Boston\nDayton,900,7.5,3.5,5\nReno,500,5.5,11,\nDallas,400,4.5,4.8,9",
            columns=[Input("name", "Name"), Number("supply", "Supply")],
            others=Number("", "", optional=True),
            most_rows=100,
            most_others=100,
            help="An empty cost closes that route.",
        ),
        Grid(
            "destinations",
            "Destinations",
            "Name,Demand\nDenver,600\nAtlanta,550\nBoston,450",
            columns=[Input("name", "Name"), Number("demand", "Demand")],
            most_rows=100,
        ),
    ],
)
def run(*, sources: list[Row], destinations: list[Row]) -> Result:
    origins, ends = [row["name"] for row in sources], [row["name"] for row in destinations]
    if odd := set(ends) ^ set(other_columns(sources, "name", "supply")):
        raise Refused(f"{min(odd)!r} must be both a column of the sources and a row of the destinations.")
    cost, supply = np.column_stack([column(sources, end) for end in ends]), column(sources, "supply")
    flows = least_cost_flows(cost, supply, column(destinations, "demand"))
    total = float(np.nansum(flows * cost))
    routes = [
        (origins[i], ends[j], flows[i, j], cost[i, j], flows[i, j] * cost[i, j]) for i, j in np.argwhere(flows > 1e-9)
    ]
    return Result(
        f"Ship on the {len(routes)} routes below, for {figure(total, 2)} in all. "
        f"That leaves {figure(supply.sum() - flows.sum())} of supply unused.",
        {
            "cost": total,
            "flows": [dict(zip(("source", "destination", "quantity"), route, strict=False)) for route in routes],
        },
        [Sheet("Routes", ["From", "To", "Quantity", "Cost of a unit", "Cost"], routes)],
        Chart(
            "What each destination gets from each source",
            ends,
            [Series(name, flows[at], "bar", at) for at, name in enumerate(origins)],
            "Units",
            stacked=True,
        ),
    )
