from typing import Any

import numpy as np
from django.utils import timezone
from scipy.special import ndtri

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from common.models import User
from forecasting.selectors.history import history_load
from inventory.models import ItemLocation
from inventory.selectors.catalogue import load_catalogue
from replenishment.methods import special_buys as method
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Choice, Grid, Number, Row
from studies.planning.shared_inputs import ORDER_COST, SERVICE_LEVEL, UNIT_COST


def fill(user: User, where: ItemLocation) -> dict[str, Any]:
    catalogue, today = load_catalogue([where.item_id]), timezone.localdate()
    row = int(catalogue.rows_of([where.pk])[0])
    history = history_load(catalogue, today)[row] if row >= 0 else np.zeros(0)
    if not (years := int(np.isfinite(history).sum()) // 12):
        raise Refused(f"{where} needs a year of history.")
    sold = history[-12 * years :].reshape(years, 12).sum(axis=1).clip(0)
    rows = [{"year": 10 - years + at + 1, "demand": n} for at, n in enumerate(sold)]
    on_hand = max(float(where.stock.on_hand), 0.0) if hasattr(where, "stock") else 0
    return {"history": rows, "unit_cost": catalogue.unit_cost[row], "on_hand": on_hand}


@study(
    "final_buy",
    "Final buy",
    "The vendor is ending a part. How many will see you through the years that you must still supply it?",
    GROUPS[0],
    [
        Grid(
            "history",
            "Demand by year since the product was launched",
            "Year,Demand\n6,140\n7,118\n8,101",
            columns=[Number("year", "Year", whole=True, least=1, most=100), Number("demand", "Demand")],
            help="The last row is the year that has just ended.",
        ),
        Number("years", "Years still to supply", 7, whole=True, least=1, most=50),
        Number("production_years", "Years the product was made", 4, whole=True, least=1, most=100),
        Number("scrap_free_years", "Years before any is scrapped", 2, whole=True, most=100),
        Number("scrap_rate", "Share scrapped each year after", 0.15, most=0.9),
        Number("variation", "Forecast error, as a share", most=3, default=0.4),
        Number("correlation", "Correlation between years' errors", most=1, default=0.5),
        Choice("rule", "Decide by", choices=["service", "cost"], default="service"),
        SERVICE_LEVEL,
        UNIT_COST,
        ORDER_COST,
        Number("markup", "Extra cost of a unit bought later, as a share", most=100, default=1),
        Number("goodwill", "Goodwill lost, as a share of cost", most=100, default=0.5),
        Number("salvage", "Value of a leftover, as a share", most=1, default=0.2),
        Number("on_hand", "In stock and on order", default=0),
    ],
    fill=fill,
    proposes=True,
)
def run(
    *, history: list[Row], years: int, production_years: int, scrap_free_years: int, rule: str, **n: float
) -> Result:
    known = column(history, "year").astype(int)
    shape = method.life_cycle(known.max() + years, production_years, scrap_free_years, n["scrap_rate"])
    forecast = shape[known.max() :] * column(history, "demand").sum() / shape[known - 1].sum()
    mean, sigma, cost = (
        forecast.sum(),
        method.final_buy_sigma(forecast, n["variation"], n["correlation"]),
        n["unit_cost"],
    )
    options, costs = method.final_buy_costs(
        mean, sigma, cost * (n["markup"] + n["goodwill"]), n["order_cost"], cost * (1 - n["salvage"])
    )
    totals = {"service": mean + ndtri(n["service_level"]) * sigma, "cost": options[costs.argmin()]}
    buys = {name: max(round(float(total - n["on_hand"])), 0) for name, total in totals.items()}
    ahead = known.max() + np.arange(1, years + 1)
    return Result(
        f"Buy {buys[rule]:,}. Demand to come is {figure(mean)}, give or take {figure(sigma)}. "
        f"By service the buy is {buys['service']:,}, and by cost {buys['cost']:,}.",
        {
            "quantity": buys[rule],
            "by_service": buys["service"],
            "by_cost": buys["cost"],
            "forecast": mean,
            "sigma": sigma,
        },
        [
            Sheet("Forecast", ["Year", "Demand"], zip(ahead, forecast, strict=True)),
            Sheet("Candidates", ["Quantity", "Expected cost"], zip(options, costs, strict=True)),
        ],
        Chart("Demand to come", list(map(str, ahead)), [Series("Forecast", forecast, "bar")], "Units", "Year"),
    )
