"""The exchange curve: a group's safety stock in money against the fill rate that it buys."""

from datetime import date
from typing import Any

import numpy as np

from common.errors import Refused
from common.methods.arrays import ratio
from common.methods.plain import as_json
from forecasting.services.forecasts import forecasts_load
from replenishment.methods.planning import plan_policies
from replenishment.methods.policy import Policies
from replenishment.services.policies import conditions_load, echelon_forecasts
from replenishment.services.replays import group_rows
from replenishment.services.stocking import planning_catalogue

TARGETS = [0.8, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995]


def exchange_curve(
    as_of: date, group: str, target: float | None = None, budget: float | None = None, cycle_limit: float | None = None
) -> dict[str, Any]:
    """With a `target`, or the highest that a safety-stock `budget` affords, also which items gain and lose."""
    catalogue = planning_catalogue(as_of)
    rows = group_rows(catalogue, group)
    kept = np.flatnonzero(np.isin(catalogue.item_id, catalogue.item_id[rows]))
    catalogue, rows = catalogue.take(kept), rows[kept]
    forecasts, conditions = (
        echelon_forecasts(catalogue, forecasts_load(catalogue, as_of, 18)),
        conditions_load(catalogue, as_of),
    )
    cost = catalogue.unit_cost * (rows & ~catalogue.consigned)

    def under(**settings: Any) -> Policies:
        return plan_policies(conditions.with_settings(**settings), forecasts, as_of)

    def at(wanted: float) -> Policies:
        return under(service_method="fill_rate", service_target=wanted)

    def point(policies: Policies) -> dict[str, float]:
        demand = policies.monthly_forecast * rows
        fill = ratio(np.array(policies.expected_fill @ demand), np.array(demand.sum()), 1)
        return {
            "fill_rate": float(fill),
            "safety_stock": float(policies.safety_stock @ cost),
            "cycle_stock": float(policies.order_quantity @ cost / 2),
        }

    now = under()
    found: dict[str, Any] = {"now": point(now), "curve": [{"target": one} | point(at(one)) for one in TARGETS]}
    if budget is not None:
        low, high = 0.5, 0.9999
        if (least := point(at(low))["safety_stock"]) > budget:
            raise Refused(f"Even a 50% target takes {least:,.0f} of safety stock.")
        for _ in range(11):
            middle = round((low + high) / 2, 4)
            low, high = (middle, high) if point(at(middle))["safety_stock"] <= budget else (low, middle)
        target = low
    if target is not None:
        chosen = at(target)
        change = (chosen.safety_stock - now.safety_stock) * cost
        moved = [row for row in np.argsort(-np.abs(change))[:100].tolist() if change[row]]
        found["chosen"] = {"target": target} | point(chosen)
        found["items"] = [
            {
                "id": catalogue.ids[row],
                "name": catalogue.name(row),
                "before": now.safety_stock[row],
                "after": chosen.safety_stock[row],
                "change": change[row],
            }
            for row in moved
        ]
    if cycle_limit is not None:
        # With one holding rate, the Lagrange solution scales every economic lot by the same factor.
        free = point(under(lot_factor=1.0))["cycle_stock"]
        found["lot_factor"] = np.floor(min(cycle_limit / free, 1) * 1e4) / 1e4 if free else 1
    return as_json(found)
