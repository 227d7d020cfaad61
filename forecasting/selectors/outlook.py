"""One item-location's history and forecast, month by month, as its page, its chart and the API show them."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from django.utils import timezone

from common.methods.errors import Refused
from common.methods.months import month_from_number
from common.selectors.prepared import prepared
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.inputs import Inputs
from forecasting.methods.requirements import total_requirements, whole_units
from forecasting.models import Adjustment, Forecast
from forecasting.selectors.forecasts import statistical_load
from forecasting.selectors.history import calendar_load, demand_matrix
from forecasting.selectors.inputs import inputs_load
from forecasting.selectors.kept import kept_load
from forecasting.selectors.steering import steering_load
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue, load_catalogue

HORIZON = 18


@dataclass(frozen=True)
class PastMonth:
    month: date
    demand: float | None
    lines: float | None
    cleaned: float | None
    #: Why the cleaned figure differs from demand.
    change: str
    correction: float | None
    stockout: bool
    forecast: float | None
    override: float | None
    reason: str


@dataclass(frozen=True)
class ComingMonth:
    month: date
    statistical: float
    override: float | None
    advance: float
    other: float | None
    total: float
    whole_units: float
    cumulative: float
    sigma: float
    cumulative_sigma: float
    low_80: float
    high_80: float
    low_95: float
    high_95: float
    reason: str


@dataclass(frozen=True)
class Week:
    starts_on: date
    quantity: float
    whole_units: float


@dataclass(frozen=True)
class ToDate:
    """The month in progress: demand so far, the share of it that has passed, and that share of its forecast."""

    demand: float
    elapsed: float
    expected: float


def number(value: Any) -> float | None:
    return None if value is None or np.isnan(float(value)) else float(value)


def forecast_date(stored: Forecast | None) -> date:
    """Today, unless the stored forecast starts in another month: then the date of its plan."""
    today = timezone.localdate()
    current = stored is None or month_from_number(calendar_load().month_of(today)) == stored.first_month
    return today if current or stored is None else stored.as_of


def forecast_horizon(stored: Forecast | None) -> int:
    return len(stored.series) // Forecast.BYTES_A_MONTH if stored else HORIZON


def _one_row(item_location: ItemLocation, whole: Catalogue | None) -> Catalogue:
    whole = load_catalogue([item_location.item_id]) if whole is None else whole
    keep = whole.ids == item_location.pk
    if not keep.any():
        raise Refused(f"{item_location} is retired, so it has no forecast.")
    return whole.where(keep)


class Outlook:
    def __init__(
        self, item_location: ItemLocation, as_of: date | None = None, catalogue: Catalogue | None = None
    ) -> None:
        """A `catalogue` that has the item saves reading it again."""
        self.item_location, self.catalogue = item_location, _one_row(item_location, catalogue)
        self.stored = prepared(lambda pk: Forecast.objects.filter(pk=pk), item_location.pk).first()
        self.as_of, self.horizon = as_of or forecast_date(self.stored), forecast_horizon(self.stored)
        self.calendar = calendar_load()
        self.first = self.calendar.month_of(self.as_of)
        self.statistical = statistical_load(self.catalogue, self.as_of, self.horizon, self.calendar)
        self.steering = steering_load(self.catalogue, self.as_of, self.horizon, self.calendar)
        self.total: Forecasts = total_requirements(self.statistical, self.steering)
        typed = prepared(lambda pk: Adjustment.objects.filter(item_location=pk), item_location.pk)
        self.adjustments = {(one.kind, one.month): one for one in typed}

    @cached_property
    def inputs(self) -> Inputs:
        return inputs_load(self.catalogue, self.as_of)

    def _typed(self, kind: str, month: date) -> float | None:
        return number(found.quantity) if (found := self.adjustments.get((kind, month))) else None

    def _reason(self, month: date, *kinds: str) -> str:
        reasons = (found.reason for kind in kinds if (found := self.adjustments.get((kind, month))))
        return "; ".join(dict.fromkeys(reasons))

    @cached_property
    def past(self) -> list[PastMonth]:
        inputs = self.inputs
        cleaned, width = inputs.cleaned(), inputs.history.shape[1]
        used, own, demand = inputs.inherited(cleaned)[0], cleaned[0], inputs.history[0]
        unpulled = replace(inputs, outliers=False).cleaned()[0]
        lines = demand_matrix(self.catalogue.ids, self.first, self.calendar, field="lines")[0]
        kept = kept_load(self.catalogue).window(self.first, width)[0]
        out_of_stock = inputs.share_out_of_stock(self.first - width, width)[0]
        months = []
        for back in range(-int(np.isfinite(used).sum()), 0):
            month = month_from_number(self.first + back)
            corrected = self.adjustments.get((Adjustment.Kind.CORRECTION, month))
            stockout = corrected is not None and corrected.quantity is None
            changes = {
                "Stock-out": stockout or (-back <= width and out_of_stock[back] > 0),
                "Corrected": corrected is not None,
                "Outlier": own[back] < unpulled[back],
                "Return": abs(unpulled[back] - demand[back]) > 1e-9,
                "Inherited": used[back] != np.nan_to_num(own[back]),
            }
            months.append(
                PastMonth(
                    month=month,
                    demand=number(demand[back]),
                    lines=number(lines[back]) if -back <= len(lines) and np.nansum(lines) else None,
                    cleaned=number(used[back]),
                    change=next((name for name, applies in changes.items() if applies), ""),
                    correction=self._typed(Adjustment.Kind.CORRECTION, month),
                    stockout=stockout,
                    forecast=number(kept[back]),
                    override=self._typed(Adjustment.Kind.OVERRIDE, month),
                    reason=self._reason(month, Adjustment.Kind.CORRECTION),
                )
            )
        return months

    @cached_property
    def coming(self) -> list[ComingMonth]:
        total, monthly = self.total, self.total.monthly[0]
        assert total.monthly_sigma is not None
        figures = np.array(
            [
                *(monthly, whole_units(monthly), monthly.cumsum(), total.monthly_sigma[0], total.cumulative_sigma[0]),
                *(limit[0] for share in (0.8, 0.95) for limit in total.band(share)),
            ]
        )
        names = ["total", "whole_units", "cumulative", "sigma", "cumulative_sigma"]
        names += ["low_80", "high_80", "low_95", "high_95"]
        return [
            ComingMonth(
                month=(month := month_from_number(self.first + at)),
                statistical=float(self.statistical.monthly[0, at]),
                override=self._typed(Adjustment.Kind.OVERRIDE, month),
                advance=float(self.steering.advance[0, at]),
                other=self._typed(Adjustment.Kind.OTHER, month),
                reason=self._reason(month, Adjustment.Kind.OVERRIDE, Adjustment.Kind.OTHER),
                **dict(zip(names, figures[:, at].tolist(), strict=True)),
            )
            for at in range(self.horizon)
        ]

    @cached_property
    def weeks(self) -> list[Week]:
        """The next 13 whole weeks."""
        start = np.datetime64(self.as_of) + (self.calendar.week_start - self.as_of.weekday()) % 7
        weekly = self.total.weekly(start.item(), 13)[0]
        pairs = zip(weekly.tolist(), whole_units(weekly).tolist(), strict=True)
        return [Week((start + 7 * at).item(), *pair) for at, pair in enumerate(pairs)]

    @cached_property
    def to_date(self) -> ToDate:
        start, end = self.total.edges[:2]
        elapsed = float((np.datetime64(self.as_of) - start) / (end - start))
        demand = demand_matrix(self.catalogue.ids, self.first + 1, self.calendar, months=1)[0, -1]
        return ToDate(float(np.nan_to_num(demand)), elapsed, elapsed * float(self.total.monthly[0, 0]))
