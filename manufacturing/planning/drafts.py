"""What-if: a draft of firm weeks, compared with the live plan."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.arrays import sum_by
from common.models import User
from common.selectors.access import allowed_locations
from forecasting.selectors.forecasts import forecasts_load
from manufacturing.methods.mrp import WORK_ORDER
from manufacturing.models import Draft
from manufacturing.planning.loads import Load, detailed_loads
from manufacturing.planning.mrp import MrpResult, mrp_compute
from manufacturing.planning.schedule import MONTHS, WEEKS
from manufacturing.selectors.visible import visible_centres
from replenishment.selectors.policies import policies_load
from replenishment.selectors.stocking import planning_catalogue


@dataclass(frozen=True)
class Outlook:
    """Over the next 26 weeks."""

    loads: list[Load]
    overload_hours: float
    #: Item-locations whose stock goes below zero, and customer order lines that stock does not cover on their day.
    shortages: int
    late_orders: int
    stock_value: float


def _results(as_of: date, *drafts: Draft | None) -> list[MrpResult]:
    catalogue = planning_catalogue(as_of)
    forecasts, policies = forecasts_load(catalogue, as_of, MONTHS), policies_load(catalogue)
    return [mrp_compute(catalogue, forecasts, policies, as_of, draft) for draft in drafts]


def _outlook(user: User, result: MrpResult) -> Outlook:
    inputs, o = result.inputs, result.orders
    catalogue, positions, days = inputs.catalogue, inputs.positions, 7 * WEEKS
    allowed = allowed_locations(user)
    counted = catalogue.by_mrp & ~inputs.phantom & (np.isin(catalogue.location_id, list(allowed)) | (not allowed))
    arrives = np.maximum(np.where(o.kind == WORK_ORDER, o.due, o.due - np.minimum(o.start, 0)), 0)
    supply = sum_by(
        (o.row * days + arrives)[arrives < days], o.quantity[arrives < days], len(catalogue) * days
    ).reshape(-1, days)
    there = (positions.on_hand - positions.held)[:, None] + (
        supply + inputs.by_day(positions.receipts)[:, :days]
    ).cumsum(axis=1)
    stock = there - (inputs.plant.independent + result.dependent)[:, :days].cumsum(axis=1)
    unmet = there - inputs.by_day(positions.customer_orders)[:, :days].cumsum(axis=1) < -1e-6
    sold = positions.customer_orders
    day = np.maximum((sold.day - np.datetime64(inputs.as_of)).astype(int), 0)
    loads = detailed_loads(list(visible_centres(user)), catalogue, o, inputs.as_of)
    return Outlook(
        loads=loads,
        overload_hours=float(sum(load.over.sum() for load in loads)),
        shortages=int(((stock < -1e-6).any(axis=1) & counted).sum()),
        late_orders=int((unmet[sold.row, np.minimum(day, days - 1)] & (day < days) & counted[sold.row]).sum()),
        stock_value=float(np.maximum(stock, 0).mean(axis=1) @ (catalogue.unit_cost * (counted & ~catalogue.consigned))),
    )


def draft_compare(*, user: User, draft: Draft, as_of: date) -> tuple[Outlook, Outlook]:
    """The live plan and the draft, each from a full MRP run in memory."""
    live, tried = _results(as_of, None, draft)
    return _outlook(user, live), _outlook(user, tried)
