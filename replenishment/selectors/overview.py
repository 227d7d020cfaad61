"""Where the money in stock is, and what is at risk. Each figure is a sum over item-locations."""

from datetime import date

import numpy as np

from common.methods.arrays import Floats, ratio
from common.models import User
from common.selectors.access import allowed_locations
from inventory.selectors.catalogue import Catalogue
from replenishment.selectors.policies import policies_load
from replenishment.selectors.situation import Situation
from replenishment.selectors.stocking import planning_catalogue

#: By name: the label, and what the figure means.
MEASURES = {
    "stock": ("Stock on hand", "At cost. Consignment stock is left out."),
    "safety": ("Safety stock", "The part of stock on hand that is safety stock."),
    "cycle": ("Cycle stock", "Above safety stock, up to the order level."),
    "excess": ("Excess", "Above the order level, of items planned by order point."),
    "pipeline": ("Pipeline", "On order and in transit, at cost."),
    "dead": ("Dead stock", "Of items planned by order point that have no forecast."),
    "stockouts": ("Coming stock-outs", "Item-locations that run out within their lead time."),
    "lost": ("Lost sales a year", "Expected unfilled demand at selling price, if no customer waits."),
    "demand": ("Demand a year", "The next 30 days' forecast for twelve months, at cost."),
}


def overview(user: User, as_of: date) -> tuple[Catalogue, dict[str, Floats]]:
    catalogue, allowed = planning_catalogue(as_of), allowed_locations(user)
    now = Situation(catalogue, policies_load(catalogue), as_of)
    seen = np.isin(catalogue.location_id, list(allowed)) | (not allowed)
    cost, on_hand = catalogue.unit_cost * (seen & ~catalogue.consigned), np.maximum(now.stock.on_hand, 0)
    by_point, policies = ~catalogue.by_mrp, now.policies
    safety = np.minimum(on_hand, np.nan_to_num(policies.safety_stock))
    excess = np.clip(on_hand - np.maximum(np.nan_to_num(policies.order_level), safety), 0, None) * by_point
    supplied = catalogue.source_row >= 0
    own = np.maximum(now.rate - np.bincount(catalogue.source_row[supplied], now.rate[supplied], len(catalogue)), 0)
    return catalogue, {
        "stock": on_hand * cost,
        "safety": safety * cost,
        "cycle": (on_hand - safety - excess) * cost,
        "excess": excess * cost,
        "pipeline": (now.stock.on_order - now.stock.to_ship).clip(0) * cost,
        "dead": on_hand * cost * (by_point & (now.rate < 0.01)),
        "stockouts": ((now.days_left <= catalogue.lead_time_days) & (now.rate > 0) & by_point & seen).astype(float),
        "lost": 12
        * own
        * (1 - np.nan_to_num(policies.expected_fill, nan=1))
        * np.maximum(catalogue.unit_price, catalogue.unit_cost)
        * seen,
        "demand": 12 * own * cost,
    }


def totals(catalogue: Catalogue, measures: dict[str, Floats]) -> dict[str, dict[str, float]]:
    """For all, and for each ABC class."""
    found = {}
    for name in ["All", *"ABC"]:
        sums = {
            key: float(values[(catalogue.abc_class == name) | (name == "All")].sum())
            for key, values in measures.items()
        }
        found[name] = sums | {"turnover": float(ratio(np.array(sums["demand"]), np.array(sums["stock"])))}
    return found


def largest(catalogue: Catalogue, values: Floats) -> list[dict[str, object]]:
    rows = [row for row in np.argsort(-values, kind="stable")[:500].tolist() if values[row] > 0]
    return [
        {
            "id": int(catalogue.ids[r]),
            "name": catalogue.name(r),
            "abc_class": catalogue.abc_class[r],
            "value": float(values[r]),
        }
        for r in rows
    ]
