"""The run that searches for a shop schedule."""

import time
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction

from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import User
from common.models.locks import serialize
from common.services.jobs import Job
from inventory.services.ledger import lock_stock
from manufacturing.methods.finite.clock import HOUR
from manufacturing.methods.finite.shop import MAKESPAN, TARDINESS
from manufacturing.models import ShopSchedule
from manufacturing.models.shop_schedules import OBJECTIVES
from manufacturing.planning.shop_search import floor_afresh, search
from manufacturing.selectors.machines import start_of
from manufacturing.selectors.shop_figures import figures_of, moves_of, visible_moves
from manufacturing.selectors.shop_notes import notes_on
from manufacturing.selectors.standing import Standing, published_schedule, standing_of, this_minute
from manufacturing.services.modes import components_ensure
from manufacturing.services.shop_drafts import LOCK, draft_from, draft_save, schedule_claim, timing_keep
from manufacturing.services.shop_publishing import draft_publish, standing_publish

KIND = "shop_schedule"
SECONDS, MOST_SECONDS = 20, 3600
STEADY_DAYS, MOST_DAYS = 2, 365
#: Storing and publishing are given so many times what reading took, and this for each step.
READINGS, STEP_SECONDS = 2.5, 0.0002


def request(
    *,
    as_of: date | None = None,
    seconds: float = SECONDS,
    objective: str = TARDINESS,
    horizon_days: int = 0,
    steady_days: int = STEADY_DAYS,
    draft: int | None = None,
    publish: bool = False,
    by: User | None = None,
) -> dict[str, Any]:
    """The arguments with which `run_start` or `run_now` schedules the shop: in a new draft, or in the one given."""
    if not 0 <= seconds <= MOST_SECONDS:
        raise Refused(f"The time must be 0 to {MOST_SECONDS:,} seconds.")
    if not (0 <= horizon_days <= MOST_DAYS and 0 <= steady_days <= MOST_DAYS):
        raise Refused(f"The horizon and the near term must each be 0 to {MOST_DAYS} days.")
    if objective not in OBJECTIVES:
        raise Refused(f"The objective is {' or '.join(OBJECTIVES)}.")
    params = {"as_of": as_of and as_of.isoformat(), "seconds": seconds, "objective": objective, "draft": draft}
    params |= {"horizon_days": horizon_days, "steady_days": steady_days, "publish": publish}
    # Two people's requests are never taken for one, since each gets a draft of their own.
    params["by"] = by.pk if by else None
    return {"kind": KIND, "title": "Shop schedule", "params": params}


def _draft_for(job: Job, published: ShopSchedule | None) -> ShopSchedule:
    if not job.params["draft"]:
        return draft_from(job.user, published)
    with transaction.atomic():
        found = schedule_claim(job.user, ShopSchedule(pk=job.params["draft"]), None)
    return draft_from(job.user, found) if found.in_force else found


def carry_out(job: Job) -> None:
    began, params = time.monotonic(), job.params
    job.progress(0.01, "Reading orders, parts and hours")
    draft = _draft_for(job, published := published_schedule())
    undo, draft.objective, draft.horizon_days = draft.edited(), params["objective"], params["horizon_days"]
    start = start_of(date.fromisoformat(params["as_of"])) if params["as_of"] else this_minute()
    with transaction.atomic():
        components_ensure()
    floor = floor_afresh(draft, start)
    spare = READINGS * (time.monotonic() - began) + STEP_SECONDS * len(floor.tasks)
    aim = "Makespan" if draft.objective == MAKESPAN else "Weighted lateness"

    def report(share: float, seconds: int) -> None:
        job.progress(0.05 + 0.9 * share, f"Searching. {aim} so far: {counted(round(seconds / HOUR, 1), 'hour')}")

    until = began + params["seconds"] - min(spare, params["seconds"] / 3)
    solved = search(floor, published, params["steady_days"], lambda: until - time.monotonic(), report)
    job.progress(0.96, "Checking and storing")
    timing_keep(floor, solved.timing)
    draft.search = {
        "optimal": solved.optimal,
        "bound_hours": round(solved.bound / HOUR, 6),
        "best_rule_hours": round(solved.by_rule / HOUR, 6),
    }
    _store(job, Standing(floor, solved.timing), undo, published)


@transaction.atomic
def _store(job: Job, standing: Standing, undo: dict[str, Any], begun_from: ShopSchedule | None) -> None:
    lock_stock()
    serialize(LOCK)
    draft, found, published = standing.schedule, standing.schedule.search, published_schedule()
    if draft.pk and not ShopSchedule.objects.filter(pk=draft.pk, version=draft.version, in_force=None).exists():
        job.warn("The draft was changed or published during the search, so the result is a draft of its own.")
        draft.pk, draft.name = None, f"{draft.name[:80]}, searched"
    draft_save(draft, undo if draft.pk else None, "The search.")
    publish = job.params["publish"] and published == begun_from
    if job.params["publish"] and not publish:
        job.warn("Another schedule was published during the search, so this one is kept as a draft.")
    before = standing_of(published, standing.floor.start) if published else None
    if publish and (draft.locations or draft.changes):
        standing = draft_publish(user=job.user, schedule=draft)
    elif publish:
        standing_publish(job.user, standing, before)
    figures, left_out = figures_of(standing, standing.seen_by(job.user)), standing.left_out(job.user)
    for one, why in left_out:
        job.warn(f"{one} is left out. {why}")
    for note in notes_on(standing, job.user):
        job.warn(note)
    moved = len(visible_moves(moves_of(standing, before), job.user)) if before else 0
    outcome = f"Scheduled {counted(figures.steps, 'step')} of {counted(figures.orders, 'order')}: "
    outcome += f"{figures.late_orders:,} late{f', and {moved:,} of the published steps moved' * bool(before)}. "
    job.succeed(
        outcome + ("It is published." if publish else "It is a draft until you publish it."),
        **asdict(figures),
        **found,
        objective=draft.objective,
        moved_steps=moved,
        left_out=[{"order": str(one), "reason": why} for one, why in left_out],
        schedule=draft.pk,
        published=publish,
        url=standing.schedule.get_absolute_url(),
    )
