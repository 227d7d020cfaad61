"""The plan run. It reads, computes a part at a time, and stores nothing until it publishes in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date
from math import ceil, inf
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Max

from common.methods.errors import Refused
from common.methods.warnings import Warnings
from common.methods.wording import counted, dated
from common.models import Touch
from common.models.locks import serialize
from common.services.jobs import Job
from common.services.loading import items_touch
from common.services.parts import Spread, Work, spreading
from common.services.staging import Stage, staging
from fillrate.planning.arranging import arrange
from fillrate.planning.stocking import STEPS, Brief, with_terms
from fillrate.selectors.changes import Mark, mark_now, sold_since_forecast
from fillrate.selectors.families import cut_by_family
from fillrate.selectors.history import missing_history
from fillrate.services.publishing import NetChange, families_plan, net_change
from fillrate.services.results import Found, Results, part_compute
from forecasting.services.forecasts import LOCK as FORECASTS
from inventory.models import CustomerOrderLine, ItemLocation
from inventory.selectors.catalogue import UNSTORED, Arrangement, Catalogue
from inventory.services.item_locations import arrangement_store, item_locations_ensure
from inventory.services.ledger import lock_stock
from manufacturing.methods.snapshots import Snapshot
from manufacturing.services.mrp import snapshot_publish
from replenishment.models import PlannedUpTo, Proposal
from replenishment.planning.arranging import sold_in_a_year
from replenishment.planning.policies import Agreed
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.auto_approval import auto_approve
from replenishment.services.outlook import LOCK as OUTLOOK
from replenishment.services.outlook import snapshots_publish

HORIZON = 18
LONGEST_HORIZON = 60
#: Written out, since looking it up would load every page's code into the worker.
WORKLIST = "/proposals/"
PART = Work(part_compute, Brief, Found)
ROWS_A_PART = 10_000
#: Item-locations that a plan adds are planned twice. Beyond this share of the company, it holds everyone up instead.
MOST_ADDED = 0.02


class _OutdatedError(Exception):
    """Something that may concern every item was changed while the plan was made."""


@dataclass(frozen=True)
class Reading:
    mark: Mark
    last_customer_line: int
    arrangement: Arrangement
    brief: Brief

    def terms_of(self, part: Catalogue) -> Agreed:
        assert self.brief.agreed is not None
        return self.brief.agreed.lined_up(self.brief.catalogue.rows_at(part.item_id, part.location_id))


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
    title = "MRP run" if chosen == ["mrp", "proposals"] else title.replace("mrp", "MRP")
    params = {"as_of": as_of and as_of.isoformat(), "horizon": horizon, "steps": chosen}
    return {"kind": "plan", "title": title, "params": params}


def carry_out(job: Job, *, as_of: date, horizon: int, steps: Sequence[str], approving: bool = True) -> None:
    """People go on saving meanwhile. Only if that spoils it twice are they held up for the whole of a third try."""
    parts = ceil(ItemLocation.objects.count() / ROWS_A_PART)
    for _ in range(2):
        with suppress(_OutdatedError), spreading(job, PART, parts) as spread, staging() as stage:
            reading = read(job, as_of, horizon, steps)
            if len(reading.arrangement.missing) > MOST_ADDED * len(reading.brief.catalogue):
                break
            publish(job, reading, compute(job, reading, spread, stage), approving)
            return
    with staging() as stage, _holding_still(), spreading(job, PART, parts) as spread:
        arrangement_store(arrange(as_of))
        reading = read(job, as_of, horizon, steps)
        publish(job, reading, compute(job, reading, spread, stage), approving, last_try=True)


@contextmanager
def _holding_still() -> Iterator[None]:
    with transaction.atomic():
        serialize(FORECASTS)
        serialize(OUTLOOK)
        lock_stock()
        yield


def carry_out_changes(job: Job) -> None:
    """Plan again what has been touched since the last whole plan, as of the last proposals' date.

    Nothing is approved automatically: a slip of the keyboard would be an order a minute later.
    """
    if not (last := PlannedUpTo.objects.first()):
        raise Refused("There is no plan to bring up to date. Run one first.")
    with _holding_still():
        mark = mark_now()
        if change := net_change(last.mark):
            scope, warnings = families_plan(change, last.as_of, last.horizon)
            PlannedUpTo.objects.update(mark=mark)
            _warn(job, warnings)
            job.succeed(f"Planned {counted(len(scope.ids), 'item-location')} again.", url=WORKLIST)
            return
    carry_out(job, as_of=last.as_of, horizon=last.horizon, steps=STEPS, approving=False)


def read(job: Job, as_of: date, horizon: int, steps: Sequence[str]) -> Reading:
    """The catalogue, and the terms that its rows share. Each part reads its own history and orders."""
    job.progress(0.02, "Reading the catalogue")
    mark, last_line = mark_now(), CustomerOrderLine.objects.aggregate(last=Max("pk"))["last"] or 0
    sold = sold_in_a_year(as_of) if "policy" in steps else None
    arrangement = arrange(as_of, sold=sold)
    brief = Brief(planning_catalogue(as_of, arrangement=arrangement), as_of, horizon, list(steps))
    return Reading(
        mark, last_line, arrangement, brief if sold is None else with_terms(brief, sold.by(brief.catalogue.ids))
    )


def compute(job: Job, reading: Reading, spread: Spread[Brief, Found], stage: Stage) -> Results:
    job.progress(0.15, "Planning")
    brief, results = reading.brief, Results(stage, reading.brief.steps)
    parts = cut_by_family(brief.catalogue.item_id, ROWS_A_PART)
    for number, found in spread(len(parts), lambda at: replace(brief.only(parts[at]), with_retired=not at)):
        results.add(number, found)
        job.progress(0.15 + 0.75 * len(results.parts) / len(parts), "Planning")
    results.complete()
    return results


@transaction.atomic
def publish(job: Job, reading: Reading, results: Results, approving: bool, last_try: bool = False) -> None:
    job.progress(0.9, "Publishing")
    brief, warnings = reading.brief, [results.warnings]
    as_of, steps = brief.as_of, brief.steps
    ripe = sold_since_forecast(as_of) if "proposals" in steps and len(steps) < len(STEPS) else set()
    serialize(FORECASTS)
    serialize(OUTLOOK)
    results.publish_figures(but=brief.catalogue.ids[brief.catalogue.ids >= UNSTORED].tolist())
    # From here to the commit no one can approve or receive, so nothing is lost or met twice.
    lock_stock()
    mark, added = mark_now(), {item for item, _ in reading.arrangement.missing}
    if (change := net_change(reading.mark, added, most=inf)) is None:
        if not last_try:
            raise _OutdatedError
        # Nothing has been decided meanwhile, and the next look for changes will find this one.
        mark, change = reading.mark, NetChange(set(), set())
    arrangement_store(reading.arrangement)
    again = frozenset[int]()
    if change.touched:
        scope, more = families_plan(change, as_of, brief.horizon, steps, reading.terms_of)
        again, warnings = scope.ids, [*warnings, more]
    results.publish_decisions(but=again)
    if "mrp" in steps:
        snapshot_publish(_with_stored_ids(results.weeks, brief.catalogue), as_of, reading.last_customer_line)
    if "proposals" in steps:
        snapshots_publish(as_of, results.days)
    if len(steps) == len(STEPS):
        Touch.objects.filter(pk__lt=mark[Touch._meta.label][0]).delete()
        PlannedUpTo.objects.update_or_create(defaults={"as_of": as_of, "horizon": brief.horizon, "mark": mark})
    elif "proposals" in steps:
        # The mark stays, since what was touched before this run may still need a forecast or a policy.
        first = {"as_of": as_of, "horizon": brief.horizon, "mark": mark}
        PlannedUpTo.objects.update_or_create(defaults={"as_of": as_of}, create_defaults=first)
        items_touch(ripe)
    _conclude(job, brief, Warnings.joined(warnings), approving)


def _with_stored_ids(weeks: Snapshot, catalogue: Catalogue) -> Snapshot:
    if not len(new := np.flatnonzero(weeks.ids >= UNSTORED)):
        return weeks
    pairs = list(catalogue.where(catalogue.rows_of(weeks.ids[new])).records("item_id", "location_id"))
    ids, stored = weeks.ids.copy(), item_locations_ensure(pairs)
    ids[new] = [stored[pair] for pair in pairs]
    return Snapshot.joined([replace(weeks, ids=ids)])


def _warn(job: Job, warnings: Warnings) -> None:
    for warning in dict.fromkeys(warnings.records("message", "location_id")):
        job.warn(*warning)


def _conclude(job: Job, brief: Brief, warnings: Warnings, approving: bool) -> None:
    outcome = f"Planned {counted(len(brief.catalogue), 'item-location')} as of {dated(brief.as_of)}."
    if caution := missing_history(brief.as_of):
        job.warn(caution)
    _warn(job, warnings)
    if "proposals" in brief.steps:
        if approving and not caution and (approved := auto_approve(brief.as_of)):
            outcome += f" Lines approved automatically: {approved:,}."
        outcome += f" Lines that await a decision: {Proposal.objects.filter(status__in=Proposal.PENDING).count():,}."
    job.succeed(outcome, as_of=brief.as_of, parts_by_helpers=job.helped, caution=caution, url=WORKLIST)
