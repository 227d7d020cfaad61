"""Accuracy added up over many item-locations, in money, since their units differ."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, F, FloatField, Q, QuerySet, Sum

from forecasting.models import Forecast

GROUPINGS = {
    "category": "item_location__item__category",
    "location": "item_location__location__code",
    "pattern": "pattern",
}


@dataclass(frozen=True)
class GroupAccuracy:
    name: str
    forecasts: int
    demand_value: float
    error_value: float
    mapd: float | None
    bias: float | None
    overridden: int
    helped: int
    #: The value of the error that overrides saved; negative where they added to it.
    override_value: float


def _group(name: str, sums: dict[str, Any]) -> GroupAccuracy:
    demand, error, shortfall, saved = (sums[key] or 0.0 for key in ("demand", "error", "shortfall", "saved"))
    mapd, bias = (error / demand, -shortfall / demand) if demand else (None, None)
    return GroupAccuracy(name, sums["size"], demand, error, mapd, bias, sums["overridden"], sums["helped"], saved)


def accuracy_summary(forecasts: QuerySet[Forecast], by: str) -> tuple[GroupAccuracy, list[GroupAccuracy]]:
    """The whole, and each group with the costliest error first."""
    value, scored = F("unit_value"), forecasts.filter(scored_months__gt=0).order_by()
    sums = {
        "size": Count("pk"),
        "demand": Sum(F("scored_demand") * value),
        "error": Sum(F("mad") * value * F("scored_months"), output_field=FloatField()),
        "shortfall": Sum(F("total_error") * value),
        "overridden": Count("override_gain"),
        "helped": Count("pk", filter=Q(override_gain__gt=0)),
        "saved": Sum(F("override_gain") * value),
    }
    groups = [_group(row[GROUPINGS[by]], dict(row)) for row in scored.values(GROUPINGS[by]).annotate(**sums)]
    return _group("All", scored.aggregate(**sums)), sorted(groups, key=lambda group: -group.error_value)
