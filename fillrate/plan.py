"""The plan run. Steps work in memory, one after another; one transaction then publishes them all."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.db import transaction
from django.urls import reverse

from common.methods.errors import Refused
from common.methods.wording import counted, dated
from common.models.locks import serialize
from common.services.jobs import Job
from common.services.parts import Work, spread
from fillrate.planning.arranging import arrange
from fillrate.planning.stocking import Brief, Stocking, caught_up, cut_by_item, put_together, stocking_compute
from fillrate.selectors.changes import Watch
from fillrate.selectors.history import missing_history
from forecasting.services.forecasts import LOCK as FORECASTS
from forecasting.services.forecasts import forecasts_publish
from inventory.services.item_locations import arrangement_store
from inventory.services.ledger import lock_stock
from manufacturing.planning.mrp import mrp_compute
from manufacturing.planning.needs import mrp_needs
from manufacturing.selectors.inputs import work_orders_load
from manufacturing.selectors.pulling import without_pulled
from manufacturing.services.mrp import mrp_publish
from replenishment.selectors.situation import Situation
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.policies import policies_publish
from replenishment.services.proposing import proposals_renew

STEPS = ("forecast", "policy", "mrp", "proposals")
HORIZON = 18
LONGEST_HORIZON = 60
PART = Work(stocking_compute, Brief, Stocking)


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
    job.progress(0.02, "Reading the catalogue")
    watch = Watch()
    arrangement = arrange(as_of, classify="policy" in steps)
    brief = Brief(planning_catalogue(as_of, None, arrangement), as_of, horizon, "forecast" in steps, "policy" in steps)

    job.progress(0.05, "Forecasts and policies")
    rows = cut_by_item(brief.catalogue)
    parts = spread(
        job, PART, list(map(brief.only, rows)), lambda share: job.progress(0.05 + 0.55 * share, job.run.step)
    )
    stocking = put_together(parts, rows)

    with transaction.atomic():
        job.progress(0.8, "Publishing")
        serialize(FORECASTS)
        lock_stock()
        arrangement_store(arrangement)
        if arrangement.missing or watch.saw_changes():
            arrangement_store(arrange(as_of, classify=False))
            then, brief = brief.catalogue, replace(brief, catalogue=planning_catalogue(as_of))
            stocking = caught_up(stocking, then, brief, watch.steered_items())
        catalogue, policies = brief.catalogue, stocking.policies
        for warning in stocking.warnings.records("message", "location_id"):
            job.warn(*warning)
        if caution := missing_history(as_of):
            job.warn(caution)
        if stocking.renewed is not None:
            forecasts_publish(stocking.renewed)
        if "policy" in steps:
            policies_publish(catalogue, policies, as_of)
        if "mrp" in steps:
            mrp_publish(mrp_compute(catalogue, stocking.forecasts, policies, as_of))
        outcome = f"Planned {counted(len(catalogue), 'item-location')} as of {dated(as_of)}."
        if "proposals" in steps:
            job.progress(0.9, "Proposing orders")
            making = work_orders_load(catalogue).totals(len(catalogue))
            now = Situation(catalogue, without_pulled(catalogue, policies), as_of, making)
            waiting = proposals_renew(now=now, needs=mrp_needs(now), warn=job.warn)
            outcome += f" Lines that await a decision: {waiting:,}."
        url = reverse("replenishment:worklist")
        job.succeed(outcome, as_of=as_of, parts_by_helpers=job.helped, caution=caution, url=url)
