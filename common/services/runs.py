"""Starting, carrying out and looking after runs. The run's row is the truth; a message only wakes a worker.

Runs that share a lock start in the order in which they were asked for: whoever holds the lock takes the oldest.
"""

import json
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from common.methods.errors import Refused
from common.models import Run, User
from common.models.locks import process_lock
from common.models.roles import require_role
from common.services.broker import task_send
from common.services.failures import PASSING_FAULTS, run_fail
from common.services.jobs import KINDS, PLAN_LOCK, Job, kinds_sharing, progress_file

log = logging.getLogger(__name__)

RESEND_AFTER = timedelta(minutes=2)
KEEP_FOR = timedelta(days=90)
STOPPED = "The worker stopped before the run finished, and nothing was changed."
Echo = Callable[[str], None] | None


def _due(moment: datetime) -> QuerySet[Run]:
    """Queued runs, oldest first, but for those that are pausing before another try."""
    return Run.objects.filter(status=Run.Status.QUEUED).exclude(not_before__gt=moment).order_by("pk")


def run_start(
    *, user: User | None, kind: str, title: str, params: dict[str, Any] | None = None, retry: bool = False
) -> Run:
    """Queue a run for a worker. If the last one in its line is just the same, that is returned instead."""
    require_role(user, KINDS[kind].roles, "start this run")
    with transaction.atomic():
        line = _due(timezone.now()).filter(kind__in=kinds_sharing(KINDS[kind].lock))
        last = line.last()
        if (
            last
            and (last.kind, last.params) == (kind, params or {})
            and line.filter(pk=last.pk).update(retry=last.retry or retry)
        ):
            return last
        run = Run.objects.create(kind=kind, title=title[:200], params=params or {}, requested_by=user, retry=retry)
        transaction.on_commit(lambda: _send(run.pk))
    return run


@contextmanager
def place_in_line(lock: str, echo: Echo = None) -> Iterator[Callable[[], Any]]:
    """For a command, which has no queued row: from here on, no run that is asked for later starts before it.

    It yields `turn`. Inside `with turn():` the runs asked for earlier are done, and the lock is held.
    """
    ahead = _due(timezone.now()).values_list("pk", flat=True).last() or 0

    @contextmanager
    def turn() -> Iterator[None]:
        with process_lock(f"run-{lock}"):
            if not _work_through(lock, ahead, echo):
                raise Refused("An earlier run lost its connection to the database, so this one was not started.")
            yield

    with process_lock(f"door-{lock}"):
        yield turn


def run_now(
    *, user: User | None, kind: str, title: str, params: dict[str, Any] | None = None, echo: Echo = None
) -> Run:
    """Carry a run out in this process, after those that were asked for earlier. Raises `Refused` if it fails."""
    require_role(user, KINDS[kind].roles, "start this run")
    with place_in_line(KINDS[kind].lock, echo) as turn, turn():
        run = Run.objects.create(
            kind=kind, title=title[:200], params=params or {}, requested_by=user, sent_at=timezone.now()
        )
        if not _carry_out(run, echo):
            raise Refused(run.outcome)
    run.refresh_from_db()
    if run.status == Run.Status.FAILED:
        raise Refused(run.outcome)
    return run


def run_execute(run_id: int) -> None:
    """What a worker does with a message. A second delivery finds the run taken and does nothing."""
    run = _due(timezone.now()).filter(pk=run_id).first()
    if run is None:
        return
    lock = KINDS[run.kind].lock
    # Only one delivery waits behind an earlier run; repeats would otherwise fill every worker slot.
    with process_lock(f"waiting-{run_id % 256}", wait=False) as first:
        if first:
            with process_lock(f"door-{lock}"):
                pass
            with process_lock(f"run-{lock}"):
                _work_through(lock, run_id, None)


def _work_through(lock: str, last_id: int, echo: Echo) -> bool:
    """With `lock` in hand, carry out its line up to one run. False if the lock was lost on the way."""
    _fail_interrupted(lock)
    for run in _due(timezone.now()).filter(kind__in=kinds_sharing(lock), pk__lte=last_id):
        if echo:
            echo(f"First {run}, which was asked for earlier")
        if not _carry_out(run, None):
            return False
    return True


def _carry_out(run: Run, echo: Echo) -> bool:
    """False if the connection broke, and with it any lock that it held."""
    waiting = Run.objects.filter(pk=run.pk, status=Run.Status.QUEUED)
    if not waiting.update(status=Run.Status.RUNNING, started_at=timezone.now()):
        return True
    run.refresh_from_db()
    job, line = Job(run, echo), connection.connection
    try:
        KINDS[run.kind].function(job)
        if not run.finished:
            job.succeed("Done.")
    except Refused as refusal:
        run_fail(run, str(refusal), passing=isinstance(refusal, PASSING_FAULTS))
    except Exception as error:
        log.exception("Run %s failed", run.pk)
        run.outcome = f"The run failed and changed nothing. {type(error).__name__}: {str(error).strip().rstrip('.')}."
        if not connection.in_atomic_block and connection.connection and not connection.is_usable():
            connection.close()
        # If the database is still away, the row stays as running, and is found like that of a worker that died.
        with suppress(*PASSING_FAULTS):
            run_fail(run, run.outcome, passing=isinstance(error, PASSING_FAULTS))
    finally:
        progress_file(run).unlink(missing_ok=True)
    return connection.connection is line


def _send(run_id: int) -> None:
    Run.objects.filter(pk=run_id).update(sent_at=timezone.now())
    if not task_send("common.tasks.execute", run_id):
        log.warning("The broker did not take run %s; the scheduler will send it again.", run_id)
        Run.objects.filter(pk=run_id).update(sent_at=None)


def _fail_interrupted(lock: str) -> None:
    """With `lock` in hand, any run of it that still says running has lost its process."""
    for run in Run.objects.filter(kind__in=kinds_sharing(lock), status=Run.Status.RUNNING):
        run_fail(run, STOPPED, passing=True, at_once=True)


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
    """Close runs whose worker died, send those that are due or whose message was lost, and drop old records."""
    for run in Run.objects.filter(status=Run.Status.RUNNING):
        run_refresh(run)
    now = timezone.now()
    for run_id in _due(now).filter(Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER)).values_list("pk", flat=True):
        _send(run_id)
    old = Run.objects.filter(finished_at__lt=now - KEEP_FOR)
    if old.exists():
        old.delete()


def saves_are_held_up() -> bool:
    """Whether a plan, an import or a restore is under way, by a worker or a command."""
    with process_lock(f"run-{PLAN_LOCK}", wait=False) as free:
        return not free
