"""Where the money in stock is, and what is at risk. Each figure is a sum over item-locations."""

from dataclasses import dataclass, fields
from datetime import date, timedelta

import numpy as np
from django.db.models import Q

from common.methods.arrays import Floats, Ints, Texts, ratio
from common.methods.columns import Columns
from common.methods.days import days_from
from common.models import User
from common.selectors.access import allowed_locations
from common.selectors.bulk import raw_columns, read_columns
from inventory.methods.timeline import Kind, Timeline
from inventory.models import Item, ItemLocation, Location
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.prices import PriceList
from inventory.selectors.timeline import timeline_load
from replenishment.methods.policy import Policies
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
    "obsolete": ("Obsolete stock", "Of items, item-locations or locations that are retired."),
    "slow": ("Slow stock", "Beyond a year's forecast, of items planned by order point."),
    "out": ("Out of stock", "Item-locations with a forecast and no free stock."),
    "stockouts": ("Coming stock-outs", "Item-locations that run out within their lead time."),
    "lost": ("Lost sales a year", "Expected unfilled demand at selling price, if no customer waits."),
    "demand": ("Demand a year", "The next 30 days' forecast for twelve months, at cost."),
}
#: These count item-locations. The others are money.
COUNTS = "out", "stockouts"
#: All that `measured` needs of a policy.
POLICY_FIGURES = "safety_stock", "order_point", "order_level", "monthly_forecast", "expected_fill"


@dataclass(frozen=True)
class Places(Columns):
    """The catalogue's rows, and after them retired ones that still have stock."""

    ids: Ints
    item_id: Ints
    location_id: Ints
    sku: Texts
    location: Texts
    abc_class: Texts


@dataclass(frozen=True)
class _Retired(Places):
    on_hand: Floats


def _retired(as_of: date, wanted: bool) -> tuple[_Retired, Floats]:
    items, places = (model.objects.filter(active=False).values("pk") for model in (Item, Location))
    gone = Q(active=False) | Q(item__in=items) | Q(location__in=places)
    rows = ItemLocation.objects.filter(gone, stock__on_hand__gt=0, consigned_by=None).order_by("pk")
    rows = rows if wanted else rows.none()
    found = read_columns(_Retired, rows, ids="pk", sku="item__sku", location="location__code", on_hand="stock__on_hand")
    prices = PriceList(found.item_id.tolist(), as_of)
    return found, found.on_hand * np.array([prices.stock_cost(pk) or 0 for pk in found.item_id.tolist()], float)


def own_rate(catalogue: Catalogue, policies: Policies) -> Floats:
    """The next 30 days' forecast, without the branches'."""
    rate, supplied = np.nan_to_num(policies.monthly_forecast), catalogue.source_row >= 0
    return np.maximum(rate - np.bincount(catalogue.source_row[supplied], rate[supplied], len(catalogue)), 0)


def measured(
    catalogue: Catalogue, timeline: Timeline, policies: Policies, runs_out: Floats | Ints, *, with_retired: bool = True
) -> tuple[Places, dict[str, Floats]]:
    rate, own = np.nan_to_num(policies.monthly_forecast), own_rate(catalogue, policies)
    cost, on_hand = catalogue.unit_cost * ~catalogue.consigned, np.maximum(timeline.on_hand, 0)
    by_point, coming = ~catalogue.by_mrp, timeline.total(Kind.PURCHASE, Kind.TRANSFER_IN) - timeline.quarantined
    safety = np.minimum(on_hand, np.nan_to_num(policies.safety_stock))
    excess = np.clip(on_hand - np.maximum(np.nan_to_num(policies.order_level), safety), 0, None) * by_point
    unfilled = 1 - np.nan_to_num(policies.expected_fill, nan=1)
    active = {
        "stock": on_hand * cost,
        "safety": safety * cost,
        "cycle": (on_hand - safety - excess) * cost,
        "excess": excess * cost,
        "pipeline": (coming - timeline.total(Kind.TRANSFER_OUT)).clip(0) * cost,
        "dead": on_hand * cost * (by_point & (rate < 0.01)),
        "obsolete": 0 * cost,
        "slow": np.maximum(on_hand - 12 * rate, 0) * cost * by_point,
        "out": ((timeline.unpromised <= 0) & (own >= 0.01) & (policies.order_level > 0)).astype(float),
        "stockouts": ((runs_out <= catalogue.lead_time_days) & (rate > 0) & by_point).astype(float),
        "lost": 12 * own * unfilled * np.maximum(catalogue.unit_price, catalogue.unit_cost),
        "demand": 12 * own * cost,
    }
    retired, value = _retired(timeline.as_of, with_retired)
    names = [field.name for field in fields(Places)]
    places = Places(*(np.append(getattr(catalogue, name), getattr(retired, name)) for name in names))
    return places, {name: np.append(one, value * (name in ("stock", "obsolete"))) for name, one in active.items()}


def overview(user: User, as_of: date) -> tuple[Places, dict[str, Floats]]:
    catalogue, allowed = planning_catalogue(as_of), allowed_locations(user)
    within_reach = as_of + timedelta(catalogue.lead_time_days.max(initial=0))
    ids, dates = raw_columns(Outlook.objects.filter(runs_out_on__lte=within_reach), "pk", "runs_out_on")
    row, runs_out = catalogue.rows_of(ids), np.full(len(catalogue), np.inf)
    runs_out[row[row >= 0]] = days_from(as_of, dates)[row >= 0]
    policies = policies_load(catalogue, POLICY_FIGURES)
    places, measures = measured(catalogue, timeline_load(catalogue, as_of), policies, runs_out)
    seen = np.isin(places.location_id, list(allowed)) | (not allowed)
    return places, {name: values * seen for name, values in measures.items()}


def totals(places: Places, measures: dict[str, Floats]) -> dict[str, dict[str, float]]:
    """For all, and for each ABC class."""
    found = {}
    for name in ["All", *"ABC"]:
        chosen = (places.abc_class == name) | (name == "All")
        # Without the zeros, so that other locations' rows do not even bear on the rounding.
        sums = {key: float(values[chosen & (values != 0)].sum()) for key, values in measures.items()}
        found[name] = sums | {"turnover": float(ratio(np.array(sums["demand"]), np.array(sums["stock"])))}
    return found


def largest(places: Places, values: Floats) -> list[dict[str, object]]:
    rows = [row for row in np.argsort(-values, kind="stable")[:500].tolist() if values[row] > 0]
    return [
        {
            "id": int(places.ids[r]),
            "name": f"{places.sku[r]} at {places.location[r]}",
            "abc_class": places.abc_class[r],
            "value": float(values[r]),
        }
        for r in rows
    ]
