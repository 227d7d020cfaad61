"""The plan run. It reads, computes in memory, and then publishes in one transaction, before which it writes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.db import transaction
from django.urls import reverse

from common.methods.errors import Refused
from common.methods.warnings import Warnings
from common.methods.wording import counted, dated
from common.models.locks import serialize
from common.services.jobs import Job
from common.services.parts import Work, spread
from fillrate.planning.arranging import arrange
from fillrate.planning.ordering import Ordering, ordering_compute
from fillrate.planning.stocking import (
    Brief,
    Forecasting,
    Stocking,
    caught_up,
    cut_by_item,
    forecasting_compute,
    put_together,
    with_policies,
)
from fillrate.selectors.changes import Watch
from fillrate.selectors.history import missing_history
from forecasting.services.forecasts import LOCK as FORECASTS
from forecasting.services.forecasts import forecasts_publish
from inventory.selectors.catalogue import Arrangement
from inventory.services.item_locations import arrangement_store
from inventory.services.ledger import lock_stock
from inventory.services.spoilage import spoilage_publish
from manufacturing.services.mrp import late_orders_publish, mrp_publish
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.auto_approval import auto_approve
from replenishment.services.outlook import outlook_publish, snapshots_publish
from replenishment.services.policies import policies_publish
from replenishment.services.proposing import proposals_publish

STEPS = ("forecast", "policy", "mrp", "proposals")
HORIZON = 18
LONGEST_HORIZON = 60
PART = Work(forecasting_compute, Brief, Forecasting)


@dataclass(frozen=True)
class Reading:
    steps: Sequence[str]
    watch: Watch
    arrangement: Arrangement
    brief: Brief


@dataclass(frozen=True)
class Plan:
    brief: Brief
    stocking: Stocking
    #: Not worked out while item-locations have yet to be stored, since orders must name them.
    ordering: Ordering | None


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


def carry_out(job: Job, *, as_of: date, horizon: int, steps: Sequence[str]) -> None:
    reading = read(job, as_of, horizon, steps)
    plan = compute(job, reading)
    publish(job, reading, plan)


def read(job: Job, as_of: date, horizon: int, steps: Sequence[str]) -> Reading:
    """The catalogue. History and orders, which are far larger, are read by each step for the rows that it has."""
    job.progress(0.02, "Reading the catalogue")
    watch, arrangement = Watch(), arrange(as_of, classify="policy" in steps)
    catalogue = planning_catalogue(as_of, arrangement=arrangement)
    return Reading(steps, watch, arrangement, Brief(catalogue, as_of, horizon, "forecast" in steps, "policy" in steps))


def compute(job: Job, reading: Reading) -> Plan:
    job.progress(0.05, "Forecasts and policies")
    brief, rows = reading.brief, cut_by_item(reading.brief.catalogue)
    parts = spread(
        job, PART, [brief.only(part) for part in rows], lambda share: job.progress(0.05 + 0.55 * share, job.run.step)
    )
    stocking = with_policies(brief, put_together(parts, rows))
    job.progress(0.65, "Planning supply")
    return Plan(
        brief, stocking, None if reading.arrangement.missing else ordering_compute(brief, stocking, reading.steps)
    )


@transaction.atomic
def publish(job: Job, reading: Reading, plan: Plan) -> None:
    job.progress(0.8, "Publishing")
    # From here to the commit no one can steer a forecast, approve or receive, so nothing is lost or met twice.
    serialize(FORECASTS)
    lock_stock()
    arrangement_store(reading.arrangement)
    brief, stocking, ordering = plan.brief, plan.stocking, plan.ordering
    if ordering is None or reading.watch.saw_changes():
        arrangement_store(arrange(brief.as_of, classify=False))
        brief = replace(brief, catalogue=planning_catalogue(brief.as_of))
        stocking = caught_up(stocking, plan.brief.catalogue, brief, reading.watch.steered_items())
        ordering = ordering_compute(brief, stocking, reading.steps)

    if stocking.renewed is not None:
        forecasts_publish(stocking.renewed)
    if brief.renew_policies:
        policies_publish(brief.catalogue, stocking.policies, brief.as_of)
    if ordering.mrp:
        mrp_publish(ordering.mrp)
    if buying := ordering.buying:
        proposals_publish(buying.renewal)
        outlook_publish(buying.outlook, buying.advice)
        snapshots_publish(brief.as_of, buying.snapshots)
        late_orders_publish(buying.late)
        spoilage_publish(buying.spoilage)
    caution = missing_history(brief.as_of)
    approved = auto_approve(brief.as_of) if buying and not caution else 0
    _report(job, brief, stocking, ordering, caution, approved)


def _report(job: Job, brief: Brief, stocking: Stocking, ordering: Ordering, caution: str, approved: int) -> None:
    outcome, warnings = (
        f"Planned {counted(len(brief.catalogue), 'item-location')} as of {dated(brief.as_of)}.",
        [stocking.warnings],
    )
    if ordering.buying:
        outcome += f" Lines approved automatically: {approved:,}." * bool(approved)
        outcome += f" Lines that await a decision: {ordering.buying.renewal.waiting - approved:,}."
        warnings.append(ordering.buying.renewal.warnings)
    if caution:
        job.warn(caution)
    for warning in Warnings.joined(warnings).records("message", "location_id"):
        job.warn(*warning)
    url = reverse("replenishment:worklist")
    job.succeed(outcome, as_of=brief.as_of, parts_by_helpers=job.helped, caution=caution, url=url)
