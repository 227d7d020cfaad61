"""The forecast and policy steps. Forecasts are made in parts, and policies for the whole company at once."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Ints
from common.methods.columns import Columns
from common.methods.warnings import Warnings
from forecasting.methods.forecasts import Forecasts
from forecasting.planning.forecasts import ForecastResult, fallbacks, forecasts_compute
from forecasting.planning.silences import questions
from forecasting.selectors.forecasts import forecasts_load
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.policy import Policies
from replenishment.planning.policies import policies_compute
from replenishment.selectors.policies import policies_load

ROWS_A_PART = 10_000


@dataclass(frozen=True)
class Brief:
    """What to plan. A step that is not renewed is read as it was last published."""

    catalogue: Catalogue
    as_of: date
    horizon: int
    renew_forecasts: bool
    renew_policies: bool

    def only(self, rows: Ints) -> "Brief":
        return replace(self, catalogue=self.catalogue.take(rows))


@dataclass(frozen=True)
class Forecasting(Columns):
    """Each lines up with the brief's catalogue."""

    SHARED = ("warnings",)

    forecasts: Forecasts
    #: What the forecast step has to publish.
    renewed: ForecastResult | None
    warnings: Warnings


@dataclass(frozen=True)
class Stocking(Forecasting):
    policies: Policies


def forecasting_compute(brief: Brief) -> Forecasting:
    catalogue = brief.catalogue
    if not brief.renew_forecasts:
        return Forecasting(forecasts_load(catalogue, brief.as_of, brief.horizon), None, Warnings.of())
    renewed = forecasts_compute(catalogue, brief.as_of, brief.horizon)
    silent = np.flatnonzero(renewed.scores.flag == "stockout")
    warnings = [fallbacks(catalogue, renewed.statistical), questions(catalogue, silent)]
    return Forecasting(renewed.forecasts, renewed, Warnings.joined(warnings))


def with_policies(brief: Brief, made: Forecasting) -> Stocking:
    if brief.renew_policies:
        policies, unusable = policies_compute(brief.catalogue, made.forecasts, brief.as_of)
    else:
        policies, unusable = policies_load(brief.catalogue), Warnings.of()
    unsaid = unusable.where(~np.isin(unusable.message, made.warnings.message))
    return Stocking(made.forecasts, made.renewed, Warnings.joined([made.warnings, unsaid]), policies)


def cut_by_item(catalogue: Catalogue) -> list[Ints]:
    """Rows for each part. An item's locations stay together, because suppliers plan for their branches."""
    _, item, sizes = np.unique(catalogue.item_id, return_inverse=True, return_counts=True)
    part = ((np.cumsum(sizes) - sizes) // ROWS_A_PART)[item]
    return [np.flatnonzero(part == number) for number in np.unique(part)] or [np.arange(0)]


def put_together(parts: list[Forecasting], rows: list[Ints]) -> Forecasting:
    whole, order = Forecasting.joined(parts) if len(parts) > 1 else parts[0], np.concatenate(rows)
    if (np.diff(order) < 0).any():
        whole = whole.where(np.argsort(order))
    return replace(whole, warnings=Warnings.joined([part.warnings for part in parts]))


def _differ(then: Columns, now: Columns) -> Bools:
    differ = np.zeros(len(now), bool)
    for name, new in vars(now).items():
        old = getattr(then, name)
        if isinstance(new, Columns):
            differ |= _differ(old, new)
        elif name not in ("ids", "source_row"):
            # NaN, which means not set, differs even from itself.
            differ |= (old != new) & ((old == old) | (new == new))
    return differ


def caught_up(stocking: Stocking, then: Catalogue, now: Brief, steered: set[int]) -> Stocking:
    """`stocking`, which was made for `then`, brought up to date with what people have saved since.

    Items are forecast again if any of their settings or terms differ, or their forecast was `steered`.
    """
    catalogue = now.catalogue
    old_row = then.rows_at(catalogue.item_id, catalogue.location_id)
    known = np.flatnonzero(old_row >= 0)
    changed = old_row < 0
    changed[known] = _differ(then.where(old_row[known]), catalogue.where(known))
    retired = then.item_id[~np.isin(then.keys, catalogue.keys)]
    again = np.isin(catalogue.item_id, [*catalogue.item_id[changed], *retired, *steered])
    kept = Forecasting(stocking.forecasts, stocking.renewed, stocking.warnings)
    parts, rows = [kept.where(old_row[~again])], [np.flatnonzero(~again)]
    if again.any():
        rows.append(np.flatnonzero(again))
        fresh = forecasting_compute(now.only(rows[-1]))
        unsaid = ~np.isin(fresh.warnings.message, stocking.warnings.message)
        parts.append(replace(fresh, warnings=fresh.warnings.where(unsaid)))
    whole = put_together(parts, rows)
    # Rows that have been stored meanwhile have their own ids now.
    renewed = whole.renewed
    if renewed is not None:
        renewed = replace(renewed, statistical=replace(renewed.statistical, ids=catalogue.ids))
    return with_policies(now, replace(whole, forecasts=replace(whole.forecasts, ids=catalogue.ids), renewed=renewed))
