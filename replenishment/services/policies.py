"""The policy step of a plan: compute in memory, publish, and load what was published."""

from dataclasses import fields, replace
from datetime import date

import numpy as np

from common.bulk import delete_all, insert_rows, raw_columns
from common.jobs import Job
from common.methods.amounts import LARGEST
from common.methods.months import DAYS_PER_MONTH
from forecasting.methods.forecasts import Forecasts
from inventory.catalogue import Catalogue
from inventory.positions import only
from replenishment.methods.echelon import roll_up
from replenishment.methods.order_quantity import economic_order_quantity
from replenishment.methods.policy import Policies, point_and_level, with_overrides
from replenishment.methods.safety_stock import fill_rate_safety_stock
from replenishment.models import Policy

FIGURES = [field.name for field in fields(Policies)]


def echelon_forecasts(catalogue: Catalogue, forecasts: Forecasts) -> Forecasts:
    """Forecasts in which a supplying location also carries its branches' demand, with independent errors."""
    return replace(
        forecasts,
        monthly=roll_up(forecasts.monthly, catalogue.source_row),
        cumulative_sigma=np.sqrt(roll_up(forecasts.cumulative_sigma**2, catalogue.source_row)),
    )


def policies_compute(job: Job, catalogue: Catalogue, forecasts: Forecasts, as_of: date) -> Policies:
    forecasts, settings = echelon_forecasts(catalogue, forecasts), catalogue.settings
    review = np.maximum(settings["review_days"], 1)
    cover_days = catalogue.lead_time_days + review
    cover, sigma = forecasts.demand_over(as_of, cover_days), forecasts.sigma_over(cover_days / DAYS_PER_MONTH)
    annual = forecasts.demand_over(as_of, np.full(len(catalogue), 365.0))
    holding = catalogue.unit_cost * settings["holding_rate"]
    economic = economic_order_quantity(annual, settings["order_cost"], np.where(holding > 0, holding, 1))
    # Without a holding cost the formula has no answer, and beyond a year the forecast is no guide.
    lot = np.where(holding > 0, np.minimum(economic, annual), annual / 12 * (settings["order_cost"] > 0))
    cycle = np.maximum.reduce([lot, annual * review / 365, catalogue.minimum, catalogue.multiple])
    safety = np.where(annual > 0, fill_rate_safety_stock(settings["service_target"], cycle, sigma), 0)
    safety = np.where(np.isnan(settings["safety_stock"]), safety, settings["safety_stock"])
    cover, safety, lot = (np.where(catalogue.stocked, figure, 0) for figure in (cover, safety, lot))
    point, level = with_overrides(
        *point_and_level(cover, safety, lot), settings["order_point"], settings["order_level"]
    )
    bad = ~(np.abs(level) < float(LARGEST))
    for row in np.flatnonzero(bad).tolist():
        job.warn(f"{catalogue.name(row)} has no policy: its demand or settings give no usable order level.")
    return Policies(
        safety_stock=safety,
        order_point=np.where(bad, np.nan, point),
        order_level=np.where(bad, np.nan, level),
        order_quantity=lot,
        monthly_forecast=forecasts.demand_over(as_of, np.full(len(catalogue), 30.0)),
        lead_time_days=catalogue.lead_time_days,
        review_days=review,
        cover_forecast=cover,
        cover_sigma=sigma,
        service_target=settings["service_target"],
    )


def policies_publish(catalogue: Catalogue, policies: Policies, as_of: date) -> None:
    good = np.isfinite(policies.order_level)
    columns = [np.round(getattr(policies, name)[good], 6).tolist() for name in FIGURES]
    delete_all(Policy)
    rows = zip(catalogue.ids[good].tolist(), *columns, strict=True)
    insert_rows(Policy, ["as_of", "item_location", *FIGURES], ((as_of, *row) for row in rows))


def policies_load(catalogue: Catalogue) -> Policies:
    """The published policies, lined up with the catalogue. A point or level typed since then already applies."""
    ids, *columns = raw_columns(only(Policy.objects.all(), catalogue), "item_location_id", *FIGURES)
    row = catalogue.rows_of(ids)
    figures = {name: np.full(len(catalogue), np.nan) for name in FIGURES}
    for name, column in zip(FIGURES, columns, strict=True):
        figures[name][row[row >= 0]] = np.array(column, float)[row >= 0]
    figures["order_point"], figures["order_level"] = with_overrides(
        figures["order_point"],
        figures["order_level"],
        catalogue.settings["order_point"],
        catalogue.settings["order_level"],
    )
    return Policies(**figures)
