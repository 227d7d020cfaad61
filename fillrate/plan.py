"""The plan run. Steps work in memory, one after another; one transaction then publishes them all."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.urls import reverse

from common.errors import Refused
from common.jobs import Job
from common.methods.months import add_months
from common.methods.wording import counted, dated
from fillrate.splitting import Order, forecast_and_policy
from forecasting.services.forecasts import forecasts_publish
from inventory.models import Demand
from inventory.services.ledger import lock_stock
from manufacturing.inputs import work_orders_load
from manufacturing.services.modes import modes_resolve
from manufacturing.services.mrp import mrp_compute, mrp_publish
from manufacturing.services.needs import mrp_needs
from manufacturing.services.pulling import without_pulled
from replenishment.services.branches import supply_rows_ensure
from replenishment.services.classes import classes_resolve
from replenishment.services.policies import policies_publish
from replenishment.services.proposing import proposals_renew
from replenishment.services.situation import Situation
from replenishment.services.stocking import planning_catalogue

STEPS = ("forecast", "policy", "mrp", "proposals")
HORIZON = 18
LONGEST_HORIZON = 60


def request(*, as_of: date | None = None, horizon: int = HORIZON, steps: Sequence[str] | None = None) -> dict[str, Any]:
    """The arguments with which `run_start` or `run_now` makes a plan."""
    if not 1 <= horizon <= LONGEST_HORIZON:
        raise Refused(f"The horizon must be 1 to {LONGEST_HORIZON} months.")
    if as_of and not 1900 <= as_of.year <= 2200:
        raise Refused("The date must lie between 1900 and 2200.")
    chosen = [step for step in STEPS if step in (steps or STEPS)]
    title = "Whole plan" if len(chosen) == len(STEPS) else f"Plan: {', '.join(chosen)}"
    params = {"as_of": as_of and as_of.isoformat(), "horizon": horizon, "steps": chosen}
    return {"kind": "plan", "title": title, "params": params}


def _missing_history(as_of: date) -> str:
    """Months without rows count as zero, so a feed that has stopped looks like demand that has."""
    if Demand.objects.filter(date__gte=add_months(as_of.replace(day=1), -1)).exists():
        return ""
    last = Demand.objects.aggregate(last=Max("date"))["last"]
    if last is None:
        return ""
    return (
        f"No demand is recorded after {last:%B %Y}, so later months count as zero and forecasts are too low. "
        f"Import newer demand, or plan as of {dated(add_months(last.replace(day=1), 1))}."
    )


def carry_out(job: Job, *, as_of: date, horizon: int, steps: Sequence[str]) -> None:
    job.progress(0.02, "Reading the catalogue")
    supply_rows_ensure()
    modes_resolve(as_of)
    if "policy" in steps:
        classes_resolve(as_of)
    catalogue = planning_catalogue(as_of)
    publish: list[Callable[[], None]] = []

    job.progress(0.05, "Forecasts and policies")
    planned = forecast_and_policy(job, Order(catalogue, as_of, horizon, steps))
    policies = planned.policies
    for warning in planned.warnings:
        job.warn(*warning)
    publish += [partial(forecasts_publish, result) for result in planned.computed]
    if "policy" in steps:
        publish.append(partial(policies_publish, catalogue, policies, as_of))

    if "mrp" in steps:
        job.progress(0.65, "Running MRP")
        publish.append(partial(mrp_publish, mrp_compute(catalogue, planned.forecasts, policies, as_of)))

    outcome = f"Planned {counted(len(catalogue), 'item-location')} as of {dated(as_of)}."
    if caution := _missing_history(as_of):
        job.warn(caution)
    with transaction.atomic():
        job.progress(0.8, "Publishing")
        for write in publish:
            write()
        if "proposals" in steps:
            job.progress(0.9, "Proposing orders")
            # From here to the commit no one can approve or receive, so no need is met twice.
            lock_stock()
            making = work_orders_load(catalogue).totals(len(catalogue))
            now = Situation(catalogue, without_pulled(catalogue, policies), as_of, making)
            waiting = proposals_renew(now=now, needs=mrp_needs(now), warn=job.warn)
            outcome += f" Lines that await a decision: {waiting:,}."
        url = reverse("replenishment:worklist")
        job.succeed(outcome, as_of=as_of, parts_by_helpers=job.helped, caution=caution, url=url)
