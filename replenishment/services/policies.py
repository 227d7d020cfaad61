"""The policy step of a plan: compute in memory, publish, and load what was published."""

from collections import defaultdict
from dataclasses import fields, replace
from datetime import date

import numpy as np

from common.bulk import delete_all, insert_rows, listed, raw_columns, raw_rows
from common.jobs import Job
from common.methods.amounts import LARGEST
from common.methods.arrays import Floats
from common.methods.months import is_current
from forecasting.methods.forecasts import Forecasts
from inventory.catalogue import Catalogue
from inventory.models import PriceBreak
from inventory.positions import FEW, only
from inventory.punctuality import punctuality
from replenishment.methods.echelon import roll_up
from replenishment.methods.planning import Conditions, plan_policies
from replenishment.methods.policy import Policies, with_overrides
from replenishment.models import Policy

FIGURES = [field.name for field in fields(Policies)]
#: With fewer receipts than this, a vendor is taken to be punctual.
FEWEST_RECEIPTS = 5


def echelon_forecasts(catalogue: Catalogue, forecasts: Forecasts) -> Forecasts:
    """Forecasts in which a supplying location also carries its branches' demand, with independent errors."""
    return replace(
        forecasts,
        monthly=roll_up(forecasts.monthly, catalogue.source_row),
        cumulative_sigma=np.sqrt(roll_up(forecasts.cumulative_sigma**2, catalogue.source_row)),
    )


def _tiers(catalogue: Catalogue) -> dict[int, Floats]:
    breaks = PriceBreak.objects.order_by("from_quantity")
    breaks = breaks.filter(item__in=listed(set(catalogue.item_id.tolist()))) if len(catalogue) <= FEW else breaks
    offered = defaultdict(list)
    for vendor, item, *tier in raw_rows(
        breaks.values_list("vendor", "item", "from_quantity", "unit_cost", "setup_cost")
    ):
        offered[vendor, item].append(tier)
    tiers = {}
    for row, key in enumerate(zip(catalogue.vendor_id.tolist(), catalogue.item_id.tolist(), strict=True)):
        if found := offered.get(key):
            tiers[row] = np.array([[0, catalogue.unit_cost[row], 0]] * (found[0][0] > 1) + found, float)
    return tiers


def conditions_load(catalogue: Catalogue, as_of: date) -> Conditions:
    vendors, at = np.unique(catalogue.vendor_id, return_inverse=True)
    known = punctuality(as_of, vendors.tolist())
    records = [known.get(pk) for pk in vendors.tolist()]
    lateness = [
        (r.on_time_share, r.mean_lateness, r.mean_delay, r.delay_sigma)
        if r and r.lines >= FEWEST_RECEIPTS
        else (1, 0, 0, 0)
        for r in records
    ]
    terms = {
        name: getattr(catalogue, name)
        for name in ("settings", "unit_cost", "lead_time_days", "minimum", "maximum", "multiple", "stocked")
    }
    return Conditions(**terms, lateness=np.array(lateness, float).reshape(-1, 4)[at], tiers=_tiers(catalogue))


def policies_compute(job: Job, catalogue: Catalogue, forecasts: Forecasts, as_of: date) -> Policies:
    policies = plan_policies(conditions_load(catalogue, as_of), echelon_forecasts(catalogue, forecasts), as_of)
    for row in np.flatnonzero(~(np.abs(policies.order_level) + policies.order_quantity < float(LARGEST))).tolist():
        job.warn(
            f"{catalogue.name(row)} has no policy: its demand or settings give no usable order level.",
            catalogue.location_id[row],
        )
        policies.order_point[row] = policies.order_level[row] = np.nan
    return policies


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


def distant_plan(today: date) -> date | None:
    """The date of the plan in use, if that is not a current one."""
    as_of = Policy.objects.values_list("as_of", flat=True).first()
    return as_of if as_of and not is_current(as_of, today) else None
