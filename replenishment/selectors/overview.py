"""Where the money in stock is, and what is at risk. Each figure is a sum over item-locations."""

from datetime import date

import numpy as np

from common.methods.arrays import Floats, ratio
from common.methods.days import days_from
from common.models import User
from common.selectors.access import allowed_locations
from common.selectors.bulk import raw_columns
from inventory.methods.timeline import Kind
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.timeline import timeline_load
from replenishment.models import Outlook
from replenishment.selectors.policies import policies_load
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
    timeline, policies = timeline_load(catalogue, as_of), policies_load(catalogue)
    rate, coming = np.nan_to_num(policies.monthly_forecast), timeline.total(Kind.PURCHASE, Kind.TRANSFER_IN)
    ids, dates = raw_columns(Outlook.objects.exclude(runs_out_on=None), "pk", "runs_out_on")
    row, runs_out = catalogue.rows_of(ids), np.full(len(catalogue), np.inf)
    runs_out[row[row >= 0]] = days_from(as_of, dates)[row >= 0]
    seen = np.isin(catalogue.location_id, list(allowed)) | (not allowed)
    cost, on_hand = catalogue.unit_cost * (seen & ~catalogue.consigned), np.maximum(timeline.on_hand, 0)
    by_point = ~catalogue.by_mrp
    safety = np.minimum(on_hand, np.nan_to_num(policies.safety_stock))
    excess = np.clip(on_hand - np.maximum(np.nan_to_num(policies.order_level), safety), 0, None) * by_point
    supplied = catalogue.source_row >= 0
    own = np.maximum(rate - np.bincount(catalogue.source_row[supplied], rate[supplied], len(catalogue)), 0)
    return catalogue, {
        "stock": on_hand * cost,
        "safety": safety * cost,
        "cycle": (on_hand - safety - excess) * cost,
        "excess": excess * cost,
        "pipeline": (coming - timeline.total(Kind.TRANSFER_OUT)).clip(0) * cost,
        "dead": on_hand * cost * (by_point & (rate < 0.01)),
        "stockouts": ((runs_out <= catalogue.lead_time_days) & (rate > 0) & by_point & seen).astype(float),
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
