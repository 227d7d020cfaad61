"""From forecasts and settings to policies, one rule at a time. A row's policy depends on that row and its terms.

A is a year's demand and Q the lot, in units. L is the lead time and R the time between reviews, in days. The cover is
L + R: what an order must last for, since the next can come no sooner.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.columns import Columns
from common.methods.months import DAYS_PER_MONTH
from forecasting.methods.forecasts import Forecasts
from replenishment.methods import distributions as kinds
from replenishment.methods import order_quantity as lots
from replenishment.methods import safety_stock as service
from replenishment.methods.circumstances import Circumstances
from replenishment.methods.distributions import Demand
from replenishment.methods.policy import Policies, point_and_level, with_overrides
from replenishment.methods.sharing import Terms, corrected, gain

#: Above this coefficient of variation a normal curve has too much weight below zero, and too little in its tail.
LUMPY = 0.35
#: Rounding down may add at most this share to an item's allowed shortage.
MOST_SHORT = 0.5
#: Stock is meant to sell within this share of its shelf life, since demand may fall short.
FRESH_SHARE = 0.8
WITHOUT_A_LOT = ["periodic", "base_stock", "stock_to_demand"]


@dataclass(frozen=True)
class Exposure(Columns):
    """Demand, with its uncertainty, while an order is awaited."""

    #: Over L.
    lead: Demand
    #: Over L + R.
    cover: Demand
    #: The plain forecast over L + R, without the vendor's usual delay.
    expected: Floats


@dataclass(frozen=True)
class Levels(Columns):
    safety_stock: Floats
    point: Floats
    level: Floats


def set_policies(given: Circumstances, forecasts: Forecasts, as_of: date) -> Policies:
    def forecast_for(days: float) -> Floats:
        return forecasts.demand_over(as_of, np.full(len(given.unit_cost), days))

    yearly = forecast_for(365.0)
    quantity = lot_on(given, forecasts, as_of, yearly)
    exposure = demand_while_waiting(given, forecasts, as_of)
    target = service_target(given, quantity, yearly)
    for_lateness = stock_for_lateness(given, yearly)

    terms = Terms.alone(len(yearly)) if given.terms is None else given.terms
    levels = levels_for_target(given, exposure, quantity, target, terms)
    levels = with_plain_safety_stock(given, levels, exposure, quantity, yearly, for_lateness)
    levels = within_shelf_life(with_two_bins(given, levels), exposure, fresh_limit(given, forecasts, as_of))
    idle = keeps_no_stock(given, exposure, forecasts)
    # An insurance spare keeps one unit, whatever its history.
    spare = np.zeros(len(idle), bool) if given.insurance is None else given.insurance & (idle | (levels.point < 0))
    point, level = with_overrides(
        np.where(idle, -1, levels.point).clip(np.where(spare, 0, -np.inf)),
        np.where(idle, 0, levels.level).clip(np.where(spare, 1, -np.inf)),
        given.settings.order_point,
        given.settings.order_level,
    )
    by_variance = given.settings.lateness == "variance"
    return Policies(
        safety_stock=np.where(idle, spare, levels.safety_stock),
        order_point=point,
        order_level=level,
        order_quantity=np.where(idle, 0, quantity),
        monthly_forecast=forecast_for(30.0),
        lead_time_days=given.lead_time_days,
        review_days=given.review_days,
        cover_forecast=exposure.expected,
        cover_sigma=np.sqrt(exposure.cover.variance),
        service_target=target,
        distribution=exposure.cover.kind.astype(float),
        expected_fill=expected_fill(given, exposure, quantity, point, level),
        late_days=np.where(by_variance, given.lateness.mean_delay, ratio(for_lateness * 365, yearly)),
        terms=terms,
    )


def economic_lot(given: Circumstances, yearly: Floats) -> Floats:
    """Q = sqrt(2 A S / H), for a cost S of ordering and H of holding a unit for a year, or the best price break.

    It is at most a year's demand, beyond which the forecast is no guide. Without H the formula has no answer, and a
    month's demand is taken.
    """
    settings, holding = given.settings, given.yearly_holding_cost
    economic = lots.economic_order_quantity(yearly, settings.order_cost, np.where(holding > 0, holding, 1))
    while_making = lots.production_lot(economic, yearly, 12 * np.nan_to_num(settings.quantity_parameter))
    economic = np.where(settings.quantity_method == "production_lot", while_making, economic)
    quantity = np.where(holding > 0, np.minimum(economic, yearly), yearly / 12 * (settings.order_cost > 0))
    for row, tiers in given.tiers.items():
        if settings.quantity_method[row] == "eoq" and settings.order_cost[row] > 0 and yearly[row] > 0:
            quantity[row] = lots.best_tier(yearly[row], settings.order_cost[row], settings.holding_rate[row], tiers)
    return quantity


def lot_on(given: Circumstances, forecasts: Forecasts, as_of: date, yearly: Floats) -> Floats:
    """`lot`, within the shelf life. A launch's first days say little of its year, so its economic lot is a month's."""
    most: Floats | float = np.inf
    if (launch := (forecasts.pattern == "new") & (forecasts.method == "weekly_rate")).any():
        most = np.where(launch, forecasts.demand_over(as_of, np.full(len(launch), 30.0)), np.inf)
    return np.minimum(lot(given, yearly, most), fresh_limit(given, forecasts, as_of, after_arrival=True))


def lot(given: Circumstances, yearly: Floats, most_economic: Floats | float = np.inf) -> Floats:
    """Q by each row's method, times its lot factor, and within the vendor's maximum. 0 means: order what was used."""
    settings, holding = given.settings, given.yearly_holding_cost
    economic = np.minimum(economic_lot(given, yearly), most_economic)
    parameter = np.nan_to_num(settings.quantity_parameter)
    by_method = {
        "monthly_buckets": lots.monthly_bucket(yearly, settings.order_cost, np.where(holding > 0, holding, 1)),
        "months_in_buy": yearly / 12 * parameter,
        "fixed": parameter,
    }
    chosen = [settings.quantity_method == name for name in by_method]
    quantity = np.select(chosen, list(by_method.values()), economic) * settings.lot_factor
    quantity = np.minimum(quantity, np.where(given.maximum > 0, given.maximum, np.inf))
    return np.where(np.isin(settings.control, WITHOUT_A_LOT), 0, quantity)


def fresh_limit(given: Circumstances, forecasts: Forecasts, as_of: date, *, after_arrival: bool = False) -> Floats:
    """What will sell until an order placed today is near its date, or only `after_arrival`. Infinite if it keeps."""
    if given.shelf_life_days is None or not (perishes := given.shelf_life_days > 0).any():
        return np.full(len(given.unit_cost), np.inf)
    sold = forecasts.demand_over(as_of, given.lead_time_days + FRESH_SHARE * given.shelf_life_days)
    return np.where(perishes, sold - after_arrival * forecasts.demand_over(as_of, given.lead_time_days), np.inf)


def within_shelf_life(levels: Levels, exposure: Exposure, limit: Floats) -> Levels:
    """The lot gives way first, and then safety stock. The level still covers the forecast, and one unit."""
    level = np.minimum(levels.level, np.maximum(np.floor(limit + 1e-6), np.maximum(np.ceil(exposure.expected), 1)))
    point = np.where(level < levels.level, np.minimum(levels.point, level - 1), levels.point)
    return Levels(np.maximum(levels.safety_stock - (levels.point - point), 0), point, level)


def whole_lot(quantity: Floats) -> Floats:
    return np.maximum(np.floor(quantity + 0.5), 1)


def lot_as_bought(given: Circumstances, quantity: Floats) -> Floats:
    """A minimum or a multiple raises every order, and so the service, whatever the lot."""
    return np.maximum.reduce([whole_lot(quantity), np.floor(given.minimum), np.floor(given.multiple)])


def distribution_of(given: Circumstances, forecasts: Forecasts, mean: Floats, error: Floats, late: Floats) -> Ints:
    """The one that is named; else normal, or negative binomial for lumpy demand. `error` and `late` are variances."""
    lumpy = (error > (LUMPY * mean) ** 2) | np.isin(forecasts.pattern, ["intermittent", "dead"])
    named = [given.settings.distribution == name for name in kinds.NAMES]
    kind = np.select(named, list(range(len(named))), np.where(lumpy, kinds.NEGATIVE_BINOMIAL, kinds.NORMAL))
    too_wide = error + late > (kinds.MOST_TRUNCATED_VARIATION * mean) ** 2
    return np.where((kind == kinds.TRUNCATED) & too_wide, kinds.NEGATIVE_BINOMIAL, kind)


def lead_days(given: Circumstances) -> Floats:
    return given.lead_time_days + given.lateness.mean_delay * (given.settings.lateness == "variance")


def demand_while_waiting(given: Circumstances, forecasts: Forecasts, as_of: date) -> Exposure:
    """L grows by the vendor's mean delay, and the variance by (a day's demand × the delay's deviation)^2."""
    allowed_for = given.settings.lateness == "variance"
    waited = lead_days(given)
    cover_days = waited + given.review_days
    lead_mean, lead_count_variance = forecasts.count_moments(as_of, waited)
    cover_mean, cover_count_variance = forecasts.count_moments(as_of, cover_days)
    lead_error, cover_error = (forecasts.variance_over(as_of, days) for days in (waited, cover_days))
    late = (cover_mean / cover_days * (given.lateness.delay_sigma * allowed_for)) ** 2
    kind = distribution_of(given, forecasts, cover_mean, cover_error, late)
    counted = kind >= kinds.POISSON
    return Exposure(
        lead=Demand(kind, lead_mean, np.where(counted, lead_count_variance, lead_error) + late),
        cover=Demand(kind, cover_mean, np.where(counted, cover_count_variance, cover_error) + late),
        expected=forecasts.demand_over(as_of, given.lead_time_days + given.review_days),
    )


def service_target(given: Circumstances, quantity: Floats, yearly: Floats) -> Floats:
    """The target that is set, or the one that a Lagrange multiplier or the cost of a unit short implies."""
    settings, parameter = given.settings, np.nan_to_num(given.settings.service_parameter)
    a_cycle = np.maximum(lot_as_bought(given, quantity), yearly * given.review_days / 365)
    implied = {
        "lagrange": service.lagrange_service(parameter, given.unit_cost, a_cycle, yearly),
        "stockout_cost": service.stockout_cost_service(parameter, given.yearly_holding_cost, a_cycle, yearly),
    }
    chosen = [settings.service_method == name for name in implied]
    return np.select(chosen, list(implied.values()), settings.service_target).clip(0, service.HIGHEST_TARGET)


def lowest_point(exposure: Exposure, quantity: Floats) -> Floats:
    """Safety stock is never below zero, but an item that hardly sells may wait for a backorder."""
    return np.floor(exposure.expected + 0.5) - ((whole_lot(quantity) == 1) | (exposure.expected < 0.5))


def point_for_fill(exposure: Exposure, bought: Floats, target: Floats, lowest: Floats) -> Floats:
    def enough(rows: Ints, point: Floats) -> Bools:
        fill = service.fill_rate(point, bought[rows], exposure.lead.where(rows), exposure.cover.where(rows))
        return ~(fill < target[rows] - 1e-9)

    return service.smallest_point(enough, lowest, exposure.cover)


def point_for_chance(exposure: Exposure, one_for_one: Bools, target: Floats, lowest: Floats) -> Floats:
    def enough(rows: Ints, point: Floats) -> Bools:
        return ~(1 - exposure.cover.where(rows).chance_above(point + one_for_one[rows]) < target[rows] - 1e-9)

    return service.smallest_point(enough, lowest, exposure.cover)


def point_for_gain(exposure: Exposure, bought: Floats, review_days: Floats, least: Floats, lowest: Floats) -> Floats:
    def enough(rows: Ints, point: Floats) -> Bools:
        lead, cover = exposure.lead.where(rows), exposure.cover.where(rows)
        return ~(gain(point, bought[rows], lead, cover, review_days[rows]) > least[rows])

    return service.smallest_point(enough, lowest, exposure.cover)


def levels_for_target(
    given: Circumstances, exposure: Exposure, quantity: Floats, target: Floats, terms: Terms
) -> Levels:
    """The lowest whole order point whose fill rate, or chance of no stock-out in a cycle, meets the target.

    A row that shares its target goes as high as its gain warrants, and at least to its floor.
    Safety stock is the point less the expected demand. With a lot of one the stock is kept at the level, one above the
    point, and safety stock is measured from there.
    """
    by_fill, one_for_one = given.settings.service_method == "fill_rate", whole_lot(quantity) == 1
    bought, expected, shared = lot_as_bought(given, quantity), exposure.expected, by_fill & (terms.least_gain > 0)
    aim, lowest = (
        np.where(shared, terms.floor, corrected(target, terms.correction)),
        lowest_point(exposure, quantity),
    )
    point, at = lowest.copy(), ~by_fill
    point[at] = point_for_chance(exposure.where(at), one_for_one[at], target[at], point[at])
    at = shared
    point[at] = point_for_gain(exposure.where(at), bought[at], given.review_days[at], terms.least_gain[at], point[at])
    at = by_fill
    point[at] = point_for_fill(exposure.where(at), bought[at], aim[at], point[at])

    at = by_fill & ~shared & (exposure.cover.kind == kinds.NEGATIVE_BINOMIAL) & (point > lowest) & (expected > 0)
    slow = exposure.where(at)
    fill, with_one_less = (service.fill_rate(point[at] - less, bought[at], slow.lead, slow.cover) for less in (0, 1))
    point[at] -= one_less_is_nearer(fill, with_one_less, aim[at])
    return Levels(np.maximum(point + one_for_one - expected, 0), point, point + whole_lot(quantity))


def one_less_is_nearer(fill: Floats, fill_with_one_less: Floats, target: Floats) -> Bools:
    """One unit is a large step for a slow mover. Always rounding up would carry stock for more than the target."""
    return target - fill_with_one_less < np.minimum(fill - target, MOST_SHORT * (1 - target))


def stock_for_lateness(given: Circumstances, yearly: Floats) -> Floats:
    """Where lateness is met by a safety time: that many months' demand, in whole units."""
    months = service.safety_time(given.lateness.on_time_share, given.lateness.mean_lateness / DAYS_PER_MONTH)
    return np.round(months * yearly / 12) * (given.settings.lateness == "safety_time")


def by_months_of_supply(given: Circumstances) -> Bools:
    return (given.settings.service_method == "months_of_supply") | (given.settings.control == "stock_to_demand")


def has_plain_safety_stock(given: Circumstances) -> Bools:
    return by_months_of_supply(given) | np.isfinite(given.settings.safety_stock)


def with_plain_safety_stock(
    given: Circumstances, levels: Levels, exposure: Exposure, quantity: Floats, yearly: Floats, for_lateness: Floats
) -> Levels:
    """Safety stock that is typed, or given in months, takes the target's place: point = expected demand + that.

    The stock for lateness comes on top of all but a typed figure.
    """
    typed, plain = given.settings.safety_stock, has_plain_safety_stock(given)
    in_months = np.nan_to_num(given.settings.service_parameter) * yearly / 12
    calculated = np.where(by_months_of_supply(given), in_months, levels.safety_stock) + for_lateness
    safety_stock = np.where(np.isfinite(typed), typed, calculated)
    point, level = point_and_level(exposure.expected, safety_stock, quantity)
    return Levels(
        safety_stock=safety_stock,
        point=np.where(plain, point, levels.point + for_lateness),
        level=np.where(plain, level, levels.level + for_lateness),
    )


def with_two_bins(given: Circumstances, levels: Levels) -> Levels:
    """Two equal bins, each the greater of the point and the lot. One is ordered when one is empty."""
    in_bins = given.settings.control == "two_bin"
    one_bin = np.maximum(np.maximum(levels.point, levels.level - levels.point), 1)
    return Levels(
        levels.safety_stock, np.where(in_bins, one_bin, levels.point), np.where(in_bins, 2 * one_bin, levels.level)
    )


def keeps_no_stock(given: Circumstances, exposure: Exposure, forecasts: Forecasts) -> Bools:
    """Such a row has a point of -1 and a level of 0: it is ordered only for what is asked for."""
    no_demand = ((exposure.cover.mean == 0) | forecasts.never_sold) & ~has_plain_safety_stock(given)
    return ~given.stocked | (given.settings.control == "non_stock") | no_demand


def expected_fill(given: Circumstances, exposure: Exposure, quantity: Floats, point: Floats, level: Floats) -> Floats:
    """The fill rate of the final point and level, typed or not."""
    bought = lot_as_bought(given, quantity)
    usual_order = np.maximum(np.round(level - point), bought * (bought > whole_lot(quantity))).clip(1)
    return service.fill_rate(np.floor(point), usual_order, exposure.lead, exposure.cover)
