"""The plan run. It reads, computes in memory, and then publishes in one transaction, before which it writes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.db import transaction

from common.methods.errors import Refused
from common.methods.warnings import Warnings
from common.methods.wording import counted, dated
from common.models import Touch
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
from fillrate.selectors.changes import Watch, mark_now
from fillrate.selectors.history import missing_history
from fillrate.services.publishing import families_plan, net_change, ordering_publish
from forecasting.services.forecasts import LOCK as FORECASTS
from forecasting.services.forecasts import forecasts_publish
from inventory.selectors.catalogue import Arrangement
from inventory.selectors.scope import EVERYWHERE, Scope
from inventory.services.item_locations import arrangement_store
from inventory.services.ledger import lock_stock
from replenishment.models import PlannedUpTo
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.auto_approval import auto_approve
from replenishment.services.outlook import snapshots_publish
from replenishment.services.policies import policies_publish

STEPS = ("forecast", "policy", "mrp", "proposals")
HORIZON = 18
LONGEST_HORIZON = 60
#: Written out, since looking it up would load every page's code into the worker.
WORKLIST = "/proposals/"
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


def request(
    *, as_of: date | None = None, horizon: int = HORIZON, steps: Sequence[str] | None = None, changes: bool = False
) -> dict[str, Any]:
    """The arguments with which `run_start` or `run_now` makes a plan."""
    if changes:
        if as_of or steps or horizon != HORIZON:
            raise Refused("Changes are planned with the last plan's date, horizon and steps.")
        return {"kind": "changes", "title": "Plan what changed"}
    if not 1 <= horizon <= LONGEST_HORIZON:
        raise Refused(f"The horizon must be 1 to {LONGEST_HORIZON} months.")
    if as_of and not 1900 <= as_of.year <= 2200:
        raise Refused("The date must lie between 1900 and 2200.")
    chosen = [step for step in STEPS if step in (steps or STEPS)]
    title = "Whole plan" if len(chosen) == len(STEPS) else f"Plan: {', '.join(chosen)}"
    params = {"as_of": as_of and as_of.isoformat(), "horizon": horizon, "steps": chosen}
    return {"kind": "plan", "title": title, "params": params}


def carry_out(job: Job, *, as_of: date, horizon: int, steps: Sequence[str], approving: bool = True) -> None:
    reading = read(job, as_of, horizon, steps)
    plan = compute(job, reading)
    publish(job, reading, plan, approving)


def carry_out_changes(job: Job) -> None:
    """Plan again what has been touched since the last whole plan, as of its date.

    Nothing is approved automatically: a slip of the keyboard would be an order a minute later.
    """
    if not (last := PlannedUpTo.objects.first()):
        raise Refused("There is no whole plan to bring up to date. Run one first.")
    with transaction.atomic():
        serialize(FORECASTS)
        lock_stock()
        mark = mark_now()
        if change := net_change(last.mark):
            scope, warnings = families_plan(change, last.as_of, last.horizon)
            PlannedUpTo.objects.update(mark=mark)
            _warn(job, warnings)
            job.succeed(f"Planned {counted(len(scope.ids), 'item-location')} again.", url=WORKLIST)
            return
    carry_out(job, as_of=last.as_of, horizon=last.horizon, steps=STEPS, approving=False)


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


def _stocking_publish(brief: Brief, stocking: Stocking) -> None:
    if stocking.renewed is not None:
        forecasts_publish(stocking.renewed)
    if brief.renew_policies:
        policies_publish(brief.catalogue, stocking.policies, brief.as_of)


@transaction.atomic
def publish(job: Job, reading: Reading, plan: Plan, approving: bool) -> None:
    job.progress(0.8, "Publishing")
    brief, stocking, ordering = plan.brief, plan.stocking, plan.ordering
    whole = len(reading.steps) == len(STEPS)
    serialize(FORECASTS)
    if ordering:
        # These are most of what is written, and no approval or receipt needs to wait for them.
        _stocking_publish(brief, stocking)
    # From here to the commit no one can approve or receive, so nothing is lost or met twice.
    lock_stock()
    arrangement_store(reading.arrangement)
    mark, change, rest = mark_now(), net_change(reading.watch.mark), EVERYWHERE
    if ordering is None or change is None or (change.touched and not whole):
        arrangement_store(arrange(brief.as_of, classify=False))
        brief = replace(brief, catalogue=planning_catalogue(brief.as_of))
        stocking = caught_up(stocking, plan.brief.catalogue, brief, reading.watch.steered_items())
        ordering = ordering_compute(brief, stocking, reading.steps)
        _stocking_publish(brief, stocking)
    elif change.touched:
        rest = Scope(families_plan(change, brief.as_of, brief.horizon)[0].ids, inside=False)
    ordering_publish(ordering, rest)
    if ordering.buying:
        snapshots_publish(brief.as_of, ordering.buying.snapshots)
    if whole:
        Touch.objects.filter(pk__lt=mark[Touch._meta.label][0]).delete()
        PlannedUpTo.objects.update_or_create(defaults={"as_of": brief.as_of, "horizon": brief.horizon, "mark": mark})
    else:
        PlannedUpTo.objects.exclude(as_of=brief.as_of).delete()
    caution = missing_history(brief.as_of)
    approved = auto_approve(brief.as_of) if approving and ordering.buying and not caution else 0
    _report(job, brief, stocking, ordering, caution, approved)


def _warn(job: Job, warnings: Warnings) -> None:
    for warning in warnings.records("message", "location_id"):
        job.warn(*warning)


def _report(job: Job, brief: Brief, stocking: Stocking, ordering: Ordering, caution: str, approved: int) -> None:
    outcome = f"Planned {counted(len(brief.catalogue), 'item-location')} as of {dated(brief.as_of)}."
    if caution:
        job.warn(caution)
    _warn(job, stocking.warnings)
    if ordering.buying:
        outcome += f" Lines approved automatically: {approved:,}." * bool(approved)
        outcome += f" Lines that await a decision: {ordering.buying.renewal.waiting - approved:,}."
        _warn(job, ordering.buying.renewal.warnings)
    job.succeed(outcome, as_of=brief.as_of, parts_by_helpers=job.helped, caution=caution, url=WORKLIST)
