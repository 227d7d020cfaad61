from typing import Any

import numpy as np
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from common.methods.months import DAYS_PER_MONTH
from common.models import User
from forecasting.selectors.history import history_load
from inventory.models import ItemLocation
from inventory.selectors.catalogue import load_catalogue
from replenishment.methods import special_buys as method
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Grid, Input, Number, Row
from studies.planning.shared_inputs import HOLDING_RATE, LEAD_MONTHS, ORDER_COST, UNIT_COST


def fill(user: User, where: ItemLocation) -> dict[str, Any]:
    """Like parts are those of its category at its location, each by its first twelve months."""
    alike = ItemLocation.objects.filter(item__category=where.item.category, location=where.location_id)
    catalogue = load_catalogue([where.item_id, *alike.values_list("item", flat=True)[:199]])
    history, row = history_load(catalogue, timezone.localdate()), int(catalogue.rows_of([where.pk])[0])
    known = np.isfinite(history)
    rows = np.flatnonzero(
        (known.sum(axis=1) >= 12) & (catalogue.location_id == where.location_id) & (catalogue.ids != where.pk)
    )
    if len(rows) < 2 or row < 0:
        raise Refused(f"{where} must be active, and its category needs two other parts here with a year of history.")
    like = [{"name": catalogue.sku[at], "demand": max(history[at][known[at]][:12].mean(), 0.0)} for at in rows]
    return {
        "like": like,
        "unit_cost": catalogue.unit_cost[row],
        "lead_time": catalogue.lead_time_days[row] / DAYS_PER_MONTH,
    }


@study(
    "initial_buy",
    "Initial buy",
    "How many of a new part, going by how like parts sold in their first year?",
    GROUPS[0],
    [
        Grid(
            "like",
            "Like parts",
            "Part,Demand a month\nA,2.4\nB,0.9\nC,6.5\nD,1.3",
            columns=[Input("name", "Part"), Number("demand", "Demand a month")],
        ),
        LEAD_MONTHS,
        UNIT_COST,
        ORDER_COST,
        HOLDING_RATE,
        Number("goodwill", "Goodwill lost on a unit short, as a share of cost", most=100, default=0.3),
    ],
    fill=fill,
    proposes=True,
)
def run(
    *, like: list[Row], lead_time: float, unit_cost: float, order_cost: float, holding_rate: float, goodwill: float
) -> Result:
    if len(like) < 2 or not column(like, "demand").any():
        raise Refused("Give at least two like parts, with some demand.")
    options, costs = method.initial_buy_costs(
        column(like, "demand"), lead_time, unit_cost, holding_rate / 12, order_cost, goodwill
    )
    best = max(round(float(options[costs.argmin()])), 1)
    return Result(
        f"Buy {best:,}. Over the first lead time that has the least expected cost of excess and shortage, "
        f"{figure(costs.min(), 2)}.",
        {"quantity": best, "expected_cost": costs.min()},
        [Sheet("Candidates", ["Quantity", "Expected cost"], zip(options, costs, strict=True))],
        Chart(
            "Expected cost by quantity",
            [],
            [Series("Expected cost", costs, x=options, markers=True)],
            "Expected cost",
            "Quantity",
        ),
    )
