"""The forecast and policy steps, cut by item so that each part can go to another worker."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any, TypeVar

import numpy as np

from common.jobs import Job
from common.methods.arrays import Ints
from common.models import Run
from common.services.parts import spread
from forecasting.methods.forecasts import Forecasts
from forecasting.services.forecasts import ForecastResult, forecasts_compute, forecasts_load
from inventory.catalogue import Catalogue
from replenishment.methods.policy import Policies
from replenishment.services.policies import policies_compute, policies_load

ROWS_A_PART = 10_000
Columns = TypeVar("Columns", Forecasts, Policies)


@dataclass(frozen=True)
class Order:
    catalogue: Catalogue
    as_of: date
    horizon: int
    steps: Sequence[str]


@dataclass(frozen=True)
class Planned:
    forecasts: Forecasts
    policies: Policies
    #: What the forecast step has to publish.
    computed: list[ForecastResult]
    #: Each with the id of the location that it tells of.
    warnings: list[tuple[str, int | None]]


class _Warnings(Job):
    def progress(self, share: float, step: str) -> None:
        """The run reports for all of its parts."""


def plan_part(order: Order) -> Planned:
    job, catalogue, as_of = _Warnings(Run()), order.catalogue, order.as_of
    computed = [forecasts_compute(job, catalogue, as_of, order.horizon)] if "forecast" in order.steps else []
    forecasts = computed[0].forecasts if computed else forecasts_load(catalogue, as_of, order.horizon)
    policies = (
        policies_compute(job, catalogue, forecasts, as_of) if "policy" in order.steps else policies_load(catalogue)
    )
    return Planned(forecasts, policies, computed, list(zip(job.run.warnings, job.run.warning_locations, strict=True)))


def _cut(catalogue: Catalogue) -> list[Ints]:
    """Rows for each part. An item's locations stay together, because suppliers plan for their branches."""
    _, item, sizes = np.unique(catalogue.item_id, return_inverse=True, return_counts=True)
    part = ((np.cumsum(sizes) - sizes) // ROWS_A_PART)[item]
    return [np.flatnonzero(part == number) for number in np.unique(part)]


def _joined(parts: list[Columns], rows: list[Ints]) -> Columns:
    place = np.argsort(np.concatenate(rows))
    columns: dict[str, Any] = {
        field.name: np.concatenate([getattr(part, field.name) for part in parts])[place]
        for field in fields(parts[0])
        if isinstance(getattr(parts[0], field.name), np.ndarray) and field.name != "edges"
    }
    return replace(parts[0], **columns)


def forecast_and_policy(job: Job, order: Order) -> Planned:
    """Compute the steps that `order` names, and load the others."""
    rows = _cut(order.catalogue)
    if len(rows) < 2:
        return plan_part(order)
    orders = [replace(order, catalogue=order.catalogue.take(part)) for part in rows]
    parts = spread(job, plan_part, orders, lambda share: job.progress(0.05 + 0.55 * share, job.run.step))
    return Planned(
        _joined([part.forecasts for part in parts], rows),
        _joined([part.policies for part in parts], rows),
        [result for part in parts for result in part.computed],
        [warning for part in parts for warning in part.warnings],
    )
