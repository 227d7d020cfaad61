"""Starting, carrying out and looking after runs. The run's row is the truth; a message only wakes a worker."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from celery import current_app
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from kombu.exceptions import OperationalError

from common.errors import Refused
from common.jobs import KINDS, Job, progress_file
from common.locks import process_lock
from common.models import Run, RunPart, User
from common.roles import require_role

log = logging.getLogger(__name__)

RESEND_AFTER = timedelta(minutes=2)
KEEP_FOR = timedelta(days=90)
STOPPED = "The worker stopped before the run finished, and nothing was changed."
INTERRUPTED = f"{STOPPED} Start it again."


def run_start(
    *, user: User | None, kind: str, title: str, params: dict[str, Any] | None = None, retry: bool = False
) -> Run:
    """Queue a run for a worker. An equal run that is still waiting is returned instead."""
    require_role(user, KINDS[kind].roles, "start this run")
    with transaction.atomic():
        waiting = Run.objects.filter(kind=kind, status=Run.Status.QUEUED)
        run = next((run for run in waiting if run.params == (params or {})), None)
        if run is None:
            run = Run.objects.create(kind=kind, title=title[:200], params=params or {}, requested_by=user, retry=retry)
            run_id = run.pk
            transaction.on_commit(lambda: _send(run_id))
    return run


def run_now(
    *,
    user: User | None,
    kind: str,
    title: str,
    params: dict[str, Any] | None = None,
    echo: Callable[[str], None] | None = None,
) -> Run:
    """Carry a run out in this process, after any that holds its lock. Raises `Refused` if it fails."""
    require_role(user, KINDS[kind].roles, "start this run")
    with process_lock(f"run-{KINDS[kind].lock}"):
        run = Run.objects.create(
            kind=kind, title=title[:200], params=params or {}, requested_by=user, sent_at=timezone.now()
        )
        _carry_out(run, echo)
    run.refresh_from_db()
    if run.status == Run.Status.FAILED:
        raise Refused(run.outcome)
    return run


def run_execute(run_id: int) -> None:
    """What a worker does with a message. A second delivery finds the run taken and does nothing."""
    run = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED).first()
    if run is None:
        return
    # Only one delivery waits behind an earlier run; repeats would otherwise fill every worker slot.
    with process_lock(f"waiting-{run_id % 256}", wait=False) as first:
        if first:
            with process_lock(f"run-{KINDS[run.kind].lock}"):
                _carry_out(run, None)


def _carry_out(run: Run, echo: Callable[[str], None] | None) -> None:
    _fail_interrupted(KINDS[run.kind].lock)
    waiting = Run.objects.filter(pk=run.pk, status=Run.Status.QUEUED)
    if not waiting.update(status=Run.Status.RUNNING, started_at=timezone.now()):
        return
    run.refresh_from_db()
    job = Job(run, echo)
    try:
        KINDS[run.kind].function(job)
        if not run.finished:
            job.succeed("Done.")
    except Exception as error:
        outcome = str(error)
        if not isinstance(error, Refused):
            log.exception("Run %s failed", run.pk)
            outcome = f"The run failed and changed nothing. {type(error).__name__}: {error}"
        Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING).update(
            status=Run.Status.FAILED, outcome=outcome, warnings=run.warnings, finished_at=timezone.now()
        )
    finally:
        progress_file(run).unlink(missing_ok=True)


def _send(run_id: int) -> None:
    Run.objects.filter(pk=run_id).update(sent_at=timezone.now())
    try:
        current_app.tasks["common.tasks.execute"].delay(run_id)
    except OperationalError:
        log.warning("The broker did not take run %s; the scheduler will send it again.", run_id)
        Run.objects.filter(pk=run_id).update(sent_at=None)


def _fail_interrupted(lock: str) -> None:
    """With `lock` in hand, any run of it that still says running has lost its process."""
    kinds = [name for name, kind in KINDS.items() if kind.lock == lock]
    lost = Run.objects.filter(kind__in=kinds, status=Run.Status.RUNNING)
    for run in lost:
        with transaction.atomic():
            outcome = INTERRUPTED
            if run.retry:
                again = Run.objects.create(kind=run.kind, title=run.title, params=run.params)
                outcome = f"{STOPPED} Run {again.pk} takes its place."
            lost.filter(pk=run.pk).update(status=Run.Status.FAILED, outcome=outcome, finished_at=timezone.now())
            RunPart.objects.filter(run=run).delete()


def run_refresh(run: Run) -> Run:
    """Bring a run up to date for showing: its latest progress, or the news that its worker died."""
    if run.status == Run.Status.RUNNING:
        lock = KINDS[run.kind].lock
        with process_lock(f"run-{lock}", wait=False) as free:
            if free:
                _fail_interrupted(lock)
                run.refresh_from_db()
        with suppress(FileNotFoundError):
            if not run.finished:
                run.progress, run.step = json.loads(progress_file(run).read_text())
    return run


def runs_tend() -> None:
    """Close runs whose worker died, send again those whose message was lost, and drop old records."""
    now = timezone.now()
    for run in Run.objects.filter(status=Run.Status.RUNNING):
        run_refresh(run)
    unheard = Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER)
    for run_id in Run.objects.filter(unheard, status=Run.Status.QUEUED).order_by("id").values_list("pk", flat=True):
        _send(run_id)
    old = Run.objects.filter(finished_at__lt=now - KEEP_FOR)
    if old.exists():
        old.delete()
