"""From forecasts and settings to policies. A row's policy depends on that row alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.months import DAYS_PER_MONTH
from forecasting.methods.forecasts import Forecasts
from replenishment.methods import distributions as kinds
from replenishment.methods import order_quantity as lots
from replenishment.methods import safety_stock as service
from replenishment.methods.distributions import Demand
from replenishment.methods.policy import Policies, point_and_level, with_overrides

#: Above this coefficient of variation a normal curve has too much weight below zero, and too little in its tail.
LUMPY = 0.35
#: Rounding down may add at most this share to an item's allowed shortage.
MOST_SHORT = 0.5
WITHOUT_A_LOT = ["periodic", "base_stock", "stock_to_demand"]


@dataclass(frozen=True)
class Conditions:
    settings: Mapping[str, NDArray[Any]]
    unit_cost: Floats
    lead_time_days: Floats
    minimum: Floats
    maximum: Floats
    multiple: Floats
    stocked: Bools
    #: Columns of the vendor's on-time share, mean lateness, mean delay and its deviation, in days.
    lateness: Floats
    #: By row, for `order_quantity.best_tier`.
    tiers: Mapping[int, Floats] = field(default_factory=dict)

    def with_settings(self, **values: Any) -> "Conditions":
        changed = {
            name: np.broadcast_to(np.array(value, self.settings[name].dtype), self.unit_cost.shape)
            for name, value in values.items()
        }
        return replace(self, settings={**self.settings, **changed})


def order_quantities(c: Conditions, annual: Floats) -> Floats:
    method, given, cost = (
        c.settings["quantity_method"],
        np.nan_to_num(c.settings["quantity_parameter"]),
        c.settings["order_cost"],
    )
    holding = c.unit_cost * c.settings["holding_rate"]
    priced = np.where(holding > 0, holding, 1)
    economic = lots.economic_order_quantity(annual, cost, priced)
    economic = np.where(method == "production_lot", lots.production_lot(economic, annual, 12 * given), economic)
    # Without a holding cost the formula has no answer, and beyond a year the forecast is no guide.
    lot = np.where(holding > 0, np.minimum(economic, annual), annual / 12 * (cost > 0))
    for row, tiers in c.tiers.items():
        if method[row] == "eoq" and cost[row] > 0 and annual[row] > 0:
            lot[row] = lots.best_tier(annual[row], cost[row], c.settings["holding_rate"][row], tiers)
    chosen = [method == name for name in ("monthly_buckets", "months_in_buy", "fixed")]
    lot = (
        np.select(chosen, [lots.monthly_bucket(annual, cost, priced), annual / 12 * given, given], lot)
        * c.settings["lot_factor"]
    )
    lot = np.minimum(lot, np.where(c.maximum > 0, c.maximum, np.inf))
    return np.where(np.isin(c.settings["control"], WITHOUT_A_LOT), 0, lot)


def _demands(c: Conditions, forecasts: Forecasts, as_of: date, review: Floats) -> tuple[Demand, Demand]:
    """Over the lead time, and over the lead time and a review, with the vendor's usual delay and its spread."""
    delay, spread = (c.lateness[:, at] * (c.settings["lateness"] == "variance") for at in (2, 3))
    days = c.lead_time_days + delay
    lead, cover = (forecasts.count_moments(as_of, span) for span in (days, days + review))
    late = (cover[0] / (days + review) * spread) ** 2
    error = forecasts.sigma_over((days + review) / DAYS_PER_MONTH) ** 2
    lumpy = (error > (LUMPY * cover[0]) ** 2) | np.isin(forecasts.pattern, ["intermittent", "dead"])
    named = c.settings["distribution"]
    kind = np.select(
        [named == name for name in kinds.NAMES], list(range(4)), np.where(lumpy, kinds.NEGATIVE_BINOMIAL, kinds.NORMAL)
    )
    too_wide = error + late > (kinds.MOST_TRUNCATED_VARIATION * cover[0]) ** 2
    kind = np.where((kind == kinds.TRUNCATED) & too_wide, kinds.NEGATIVE_BINOMIAL, kind)
    counts = kind >= kinds.POISSON
    return (
        Demand(kind, lead[0], np.where(counts, lead[1], forecasts.sigma_over(days / DAYS_PER_MONTH) ** 2) + late),
        Demand(kind, cover[0], np.where(counts, cover[1], error) + late),
    )


def plan_policies(c: Conditions, forecasts: Forecasts, as_of: date) -> Policies:
    s, size = c.settings, len(c.unit_cost)
    method, control, given = s["service_method"], s["control"], np.nan_to_num(s["service_parameter"])
    review, annual = np.maximum(s["review_days"], 1), forecasts.demand_over(as_of, np.full(size, 365.0))
    lot = order_quantities(c, annual)
    whole_lot = np.maximum(np.floor(lot + 0.5), 1)
    # A minimum or a multiple raises every order, and so the service, whatever the lot.
    bought = np.maximum.reduce([whole_lot, np.floor(c.minimum), np.floor(c.multiple)])
    lead, cover = _demands(c, forecasts, as_of, review)
    expected = forecasts.demand_over(as_of, c.lead_time_days + review)
    cycle = np.maximum(bought, annual * review / 365)
    target = np.select(
        [method == "lagrange", method == "stockout_cost"],
        [
            service.lagrange_service(given, c.unit_cost, cycle, annual),
            service.stockout_cost_service(given, c.unit_cost * s["holding_rate"], cycle, annual),
        ],
        s["service_target"],
    ).clip(0, service.HIGHEST_TARGET)
    by_fill, tied = method == "fill_rate", whole_lot == 1

    def enough(rows: Ints, point: Floats) -> Bools:
        found, fill = np.zeros(len(rows)), by_fill[rows]
        at = rows[fill]
        found[fill] = service.fill_rate(point[fill], bought[at], lead.take(at), cover.take(at))
        if len(at := rows[~fill]):
            found[~fill] = 1 - cover.take(at).chance_above(point[~fill] + tied[at])
        return ~(found < target[rows] - 1e-9)

    # Safety stock is never below zero, but an item that hardly sells may wait for a backorder.
    lowest = np.floor(expected + 0.5) - (tied | (expected < 0.5))
    point = service.smallest_point(enough, lowest, cover)
    # One unit is a large step for a slow mover. Always rounding up would carry stock for more than the target.
    at = np.flatnonzero(by_fill & (cover.kind == kinds.NEGATIVE_BINOMIAL) & (point > lowest) & (expected > 0))
    over, under = (
        service.fill_rate(point[at] - less, bought[at], lead.take(at), cover.take(at)) - target[at] for less in (0, 1)
    )
    point[at] -= -under < np.minimum(over, MOST_SHORT * (1 - target[at]))
    safety, level = np.maximum(point + tied - expected, 0), point + whole_lot
    added = np.round(service.safety_time(c.lateness[:, 0], c.lateness[:, 1] / DAYS_PER_MONTH) * annual / 12) * (
        s["lateness"] == "safety_time"
    )
    by_months = (method == "months_of_supply") | (control == "stock_to_demand")
    plain = by_months | np.isfinite(s["safety_stock"])
    safety = np.where(
        np.isfinite(s["safety_stock"]), s["safety_stock"], np.where(by_months, given * annual / 12, safety) + added
    )
    point, level = np.where(plain, point_and_level(expected, safety, lot), [point + added, level + added])
    bin_size = np.maximum(np.maximum(point, level - point), 1)
    point, level = np.where(control == "two_bin", [bin_size, 2 * bin_size], [point, level])
    idle = ~c.stocked | (control == "non_stock") | ((cover.mean == 0) & ~plain)
    point, level = with_overrides(
        np.where(idle, -1, point), np.where(idle, 0, level), s["order_point"], s["order_level"]
    )
    return Policies(
        safety_stock=np.where(idle, 0, safety),
        order_point=point,
        order_level=level,
        order_quantity=np.where(idle, 0, lot),
        monthly_forecast=forecasts.demand_over(as_of, np.full(size, 30.0)),
        lead_time_days=c.lead_time_days,
        review_days=review,
        cover_forecast=expected,
        cover_sigma=np.sqrt(cover.variance),
        service_target=target,
        distribution=cover.kind.astype(float),
        expected_fill=service.fill_rate(
            np.floor(point), np.maximum(np.round(level - point), bought * (bought > whole_lot)).clip(1), lead, cover
        ),
        late_days=np.where(s["lateness"] == "variance", c.lateness[:, 2], ratio(added * 365, annual)),
    )
