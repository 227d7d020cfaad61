"""The exchange curve: a group's safety stock in money against the fill rate that it buys."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np
from django.db.models import Count, Sum

from common.methods.arrays import Floats, Ints, ratio
from common.methods.errors import Refused
from common.methods.plain import as_json
from common.selectors.prepared import Statement
from forecasting.methods.forecasts import Forecasts
from forecasting.selectors.forecasts import forecasts_load
from inventory.models import Item, ItemLocation
from replenishment.methods.circumstances import Circumstances
from replenishment.methods.policy import Policies
from replenishment.methods.policy_steps import set_policies
from replenishment.methods.promise import agree_terms, curves
from replenishment.methods.sharing import Curves, Goals
from replenishment.planning.policies import echelon_forecasts, on_published_terms
from replenishment.selectors.goals import may_share, with_priced_group
from replenishment.selectors.groups import group_rows
from replenishment.selectors.stocking import planning_catalogue

TARGETS = [0.8, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995]
LOWEST, HIGHEST = 0.5, 0.9999
#: A larger group is estimated from about this many item-locations, so that its page answers within a second.
MOST_ROWS = 1000


def _sample(group: str) -> tuple[Ints, Floats]:
    """Item ids in order, and how many items each stands for. Those with most stock or demand are always taken."""
    scope, _, key = group.partition(" ")
    only = {"class": {"abc_class": key}, "category": {"item__category": key}}.get(scope, {})
    rows = ItemLocation.objects.filter(active=True, **only).order_by().values_list("item_id")
    sums = {"rows": Count("*"), "safety": Sum("policy__safety_stock"), "demand": Sum("policy__monthly_forecast")}
    found = np.nan_to_num(np.array(Statement.of(rows.annotate(**sums)).raw_rows(), float).reshape(-1, 4))
    items, costs = Statement.of(
        Item.objects.filter(active=True).values_list("pk", "unit_cost").order_by()
    ).raw_columns()
    ids, own, item = np.intersect1d(found[:, 0], items, return_indices=True)
    (count, safety, demand), cost = found[own, 1:].T, np.nan_to_num(np.array(costs, float))[item]
    if count.sum() <= MOST_ROWS:
        return ids.astype(np.int64), np.ones(len(ids))
    size = sum(ratio(part, np.array(part.sum())) for part in (cost * safety, demand, count))
    chance = np.minimum(size / np.sum(size) * MOST_ROWS / count.mean(), 1)
    # A systematic sample along the items in order of size: the same each time, and spread over every size.
    order = np.argsort(chance, kind="stable")
    taken = np.sort(order[np.diff(np.floor(chance[order].cumsum() + 0.5), prepend=0) > 0])
    return ids[taken].astype(np.int64), 1 / chance[taken]


def _highest_within(budget: float, stock_at: Callable[[float], float]) -> float:
    """The highest target that a budget affords, sought between the curve's points on either side of it."""
    from scipy.optimize import brentq

    tried = {target: stock_at(target) for target in TARGETS}
    if tried[TARGETS[0]] > budget and tried.setdefault(LOWEST, stock_at(LOWEST)) > budget:
        raise Refused(f"Even a 50% target takes {tried[LOWEST]:,.0f} of safety stock.")
    low = max(target for target, stock in tried.items() if stock <= budget)
    high = min((target for target in tried if target > low), default=HIGHEST)
    if stock_at(high) <= budget:
        return high

    def beyond(target: float) -> float:
        # Never 0, or the search would stop at the first target that spends it all, and not at the highest.
        return (tried.setdefault(target := round(target, 4), stock_at(target)) - budget) or -1e-9

    brentq(beyond, low, high, xtol=2e-4)
    return max(target for target, stock in tried.items() if stock <= budget)


def exchange_curve(
    as_of: date,
    group: str,
    target: float | None = None,
    budget: float | None = None,
    cycle_limit: float | None = None,
    measure: str = "",
    floor: float | None = None,
) -> dict[str, Any]:
    """With a `target`, or the highest that a safety-stock `budget` affords, also which items gain and lose.

    With a `measure`, the items meet each target together, as a service group with that `floor`.
    """
    items, weights = _sample(group)
    catalogue = planning_catalogue(as_of, items.tolist())
    stands_for = weights[np.searchsorted(items, catalogue.item_id)] * group_rows(catalogue, group)
    forecasts, circumstances = (
        echelon_forecasts(catalogue, forecasts_load(catalogue, as_of, 18)),
        on_published_terms(catalogue, as_of),
    )
    cost = catalogue.unit_cost * stands_for * ~catalogue.consigned

    assert circumstances.terms is not None
    correction, goals = circumstances.terms.correction, Goals.of(group=np.full(len(cost), -1), floor=0, worth=1, cost=1)
    if measure:
        members = (stands_for > 0) & may_share(catalogue, circumstances.with_settings(service_method="fill_rate"))
        goals = with_priced_group(goals, catalogue, as_of, members, measure, floor or 0)
        # A sampled item counts for all that it stands for, in what it fills and in what it costs.
        goals = replace(
            goals, worth=goals.worth * np.maximum(stands_for, 1), cost=goals.cost * np.maximum(stands_for, 1)
        )

    def under(**settings: Any) -> Policies:
        return set_policies(circumstances.with_settings(**settings), forecasts, as_of)

    by_floor: dict[bytes, Curves] = {}

    def curves_once(given: Circumstances, shared: Goals, expected: Forecasts, day: date) -> Curves:
        """The target bears on a group's curves only through its floor."""
        if (floors := shared.floor.tobytes()) not in by_floor:
            by_floor[floors] = curves(given, shared, expected, day)
        return by_floor[floors]

    @cache
    def at(wanted: float) -> Policies:
        given = circumstances.with_settings(service_method="fill_rate", service_target=wanted)
        if measure:
            # A target that is typed on an item stays its own.
            own, was = catalogue.own_target, circumstances.settings
            method, targets = np.where(own, was.service_method, "fill_rate"), np.where(own, was.service_target, wanted)
            given = replace(given, settings=replace(was, service_method=method, service_target=targets))
        shared = replace(goals, floor=np.minimum(goals.floor, wanted))
        return set_policies(
            replace(given, terms=agree_terms(given, shared, forecasts, as_of, correction, curves_once)),
            forecasts,
            as_of,
        )

    def point(policies: Policies) -> dict[str, float]:
        demand = policies.monthly_forecast * stands_for
        fill = ratio(np.array(policies.expected_fill @ demand), np.array(demand.sum()), 1)
        return {
            "fill_rate": float(fill),
            "safety_stock": float(policies.safety_stock @ cost),
            "cycle_stock": float(policies.order_quantity @ cost / 2),
        }

    now = under()
    found: dict[str, Any] = {"now": point(now), "curve": [{"target": one} | point(at(one)) for one in TARGETS]}
    found["sampled_items"] = len(items) if (weights > 1).any() else None
    if budget is not None:
        target = _highest_within(budget, lambda wanted: point(at(wanted))["safety_stock"])
    if target is not None:
        chosen = at(target)
        change = (chosen.safety_stock - now.safety_stock) * ratio(cost, stands_for)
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
