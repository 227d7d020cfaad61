"""Kinds of run. An app declares its own in `tasks`, with `@job`."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection, connections
from django.utils import timezone

from common.models import Run
from common.models.roles import Roles
from common.selectors.declared import Declared

MOST_WARNINGS = 500
#: Plans and imports go one after another, so that a plan never reads half of an import.
PLAN_LOCK = "plan"


class Job:
    """What a running job is given: its parameters, and the means to report."""

    def __init__(self, run: Run, echo: Callable[[str], None] | None = None) -> None:
        self.run = run
        self.params: dict[str, Any] = run.params
        self.user = run.requested_by
        #: How many parts of the run other workers did.
        self.helped = 0
        self._echo = echo
        self._reported_at = 0.0

    def progress(self, share: float, step: str) -> None:
        """Say how far the job is, from 0 to 1. People see it at once, even from inside a transaction."""
        if step == self.run.step and time.monotonic() - self._reported_at < 0.5:
            return
        if self._echo and step != self.run.step:
            self._echo(step)
        self.run.progress, self.run.step, self._reported_at = share, step[:200], time.monotonic()
        if connection.vendor == "sqlite":
            # SQLite has one writer, and that may be this job.
            path = progress_file(self.run)
            path.with_suffix(".new").write_text(json.dumps([share, self.run.step]))
            path.with_suffix(".new").replace(path)
            return
        other = connections.create_connection("default")
        try:
            with other.cursor() as cursor:
                cursor.execute(
                    "UPDATE common_run SET progress = %s, step = %s WHERE id IN "
                    "(SELECT id FROM common_run WHERE id = %s FOR NO KEY UPDATE SKIP LOCKED)",
                    [share, self.run.step, self.run.pk],
                )
        finally:
            other.close()

    def warn(self, message: str, location_id: int | None = None) -> None:
        """Report something that does not stop the job. With a location, only those who may see it are told."""
        if len(self.run.warnings) == MOST_WARNINGS:
            message, location_id = f"Only the first {MOST_WARNINGS} warnings are kept.", None
        if len(self.run.warnings) <= MOST_WARNINGS:
            self.run.warnings.append(message)
            self.run.warning_locations.append(location_id and int(location_id))

    def succeed(self, outcome: str, **result: Any) -> None:
        """Call this last in the transaction that publishes the results, so that both commit together.

        A `url` in the result becomes a link on the run's page.
        """
        run = self.run
        run.status, run.outcome, run.result = Run.Status.SUCCEEDED, outcome, result
        run.progress, run.step, run.finished_at = 1, "", timezone.now()
        run.save()


def progress_file(run: Run) -> Path:
    folder = settings.FILLRATE_HOME / "progress"
    folder.mkdir(exist_ok=True)
    return folder / f"{run.pk}.json"


@dataclass(frozen=True)
class JobKind:
    function: Callable[[Job], None]
    roles: Roles
    lock: str


KINDS = Declared[JobKind]("tasks")


def job(kind: str, *, roles: Roles, lock: str = "") -> Callable[[Callable[[Job], None]], Callable[[Job], None]]:
    """Declare a kind of run that `roles` may start. Runs that share a `lock` go one after another."""

    def register(function: Callable[[Job], None]) -> Callable[[Job], None]:
        KINDS[kind] = JobKind(function, roles, lock or kind)
        return function

    return register


def kinds_sharing(lock: str) -> list[str]:
    return [name for name, kind in KINDS.items() if kind.lock == lock]
