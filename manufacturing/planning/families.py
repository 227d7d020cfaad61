"""Sales and operations planning by product family, which is an item category."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import numpy as np
from django.http import Http404

from common.methods.arrays import Floats, sum_by
from common.methods.days import days_from
from common.methods.months import add_months
from common.models import User
from common.models.roles import EVERYONE
from forecasting.selectors.forecasts import forecasts_load
from inventory.methods.timeline import Kind
from inventory.models import Item
from inventory.selectors.access import require_whole_company
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.timeline import timeline_load
from manufacturing.methods import aggregate
from manufacturing.models import FamilyPlan
from manufacturing.selectors.records import recorded_orders

MONTHS = 12
RATES = [field.name for field in fields(aggregate.Rates)]
#: The rows that can be typed, by month.
TYPED = {
    "stock": "Stock wanted",
    "backlog": "Backlog wanted",
    "workers": "Workers",
    "overtime": "Overtime units",
    "subcontract": "Subcontracted units",
}


def families() -> list[str]:
    return list(
        Item.objects.filter(source="make", active=True)
        .exclude(category="")
        .order_by("category")
        .values_list("category", flat=True)
        .distinct()
    )


def family_plan(family: str) -> FamilyPlan:
    if family not in families():
        raise Http404
    return FamilyPlan.objects.filter(family=family).first() or FamilyPlan(family=family)


@dataclass(frozen=True)
class FamilyOutlook:
    months: list[date]
    forecast: Floats
    #: Every row in `TYPED`, with the value that applies where nothing was typed.
    typed: dict[str, Floats]
    production: Floats
    mps: Floats
    plans: dict[str, aggregate.Plan]


def family_outlook(*, user: User, plan: FamilyPlan, as_of: date) -> FamilyOutlook:
    """The next twelve whole months."""
    require_whole_company(user, EVERYONE, "plan a family")
    catalogue = load_catalogue(
        list(Item.objects.filter(category=plan.family, source="make").values_list("pk", flat=True))
    )
    forecasts, timeline = forecasts_load(catalogue, as_of, MONTHS + 1), timeline_load(catalogue, as_of)
    months = [add_months(forecasts.first_month or as_of, at) for at in range(1, MONTHS + 1)]
    forecast = forecasts.monthly[:, 1:].sum(axis=0).round()

    def row(name: str, start: float, carry: bool) -> Floats:
        values = [start]
        for month in months:
            values.append(plan.months.get(f"{month:%Y-%m}", {}).get(name, values[-1] if carry else 0))
        return np.array(values, float)

    stock, backlog = (
        row("stock", max(timeline.on_hand.sum(), 0), True),
        row("backlog", timeline.total(Kind.CUSTOMER).sum(), True),
    )
    need = np.maximum(aggregate.production_plan(forecast, stock, backlog), 0)
    values: dict[str, Any] = {name: float(getattr(plan, name)) for name in RATES}
    rates = aggregate.Rates(**values)
    typed = {"stock": stock[1:], "backlog": backlog[1:], "workers": row("workers", rates.workers, True)[1:]}
    typed |= {name: row(name, 0, False)[1:] for name in ("overtime", "subcontract")}
    plans = {"Chase": aggregate.chase(need, rates), "Level": aggregate.level(need, rates)}
    regular = typed["workers"] * rates.units_per_worker
    plans["Yours"] = aggregate.cost_plan(
        need, rates, typed["workers"], regular, typed["overtime"], typed["subcontract"]
    )
    if best := aggregate.least_cost(need, rates):
        plans["Least cost"] = best
    orders = recorded_orders(catalogue, as_of)
    month = np.searchsorted(days_from(as_of, forecasts.edges), orders.due, side="right")
    mps = sum_by(month, orders.quantity * (catalogue.source_id[orders.row] == 0), MONTHS + 2)[2 : MONTHS + 2]
    return FamilyOutlook(months, forecast, typed, need, mps, plans)
