"""Whether runs are being carried out and backups made."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from common.methods.wording import dated
from common.models import Run, Sign
from common.selectors.prepared import prepared

#: A worker and the scheduler each leave a sign twice a minute.
SILENT_AFTER = timedelta(minutes=2)
#: Longer than it takes to send a lost message again.
STUCK_AFTER = timedelta(minutes=5)
BACKUP_OLD_AFTER = timedelta(days=2)


def sign_file(name: str) -> Path:
    return settings.FILLRATE_HOME / "signs" / f"{name}.json"


def last_signs() -> dict[str, Sign]:
    if connection.vendor != "sqlite":
        return {sign.pk: sign for sign in prepared(lambda: Sign.objects.all())}
    found = {}
    for name in Sign.Name.values:
        with suppress(OSError, ValueError):
            at, detail = json.loads(sign_file(name).read_text())
            found[name] = Sign(name, datetime.fromisoformat(at), detail)
    return found


@dataclass(frozen=True)
class Health:
    #: In words, each reason why runs are not being carried out.
    faults: list[str]
    worker_seen_at: datetime | None
    scheduler_seen_at: datetime | None
    last_backup_at: datetime | None


def _since(moment: datetime | None) -> str:
    local = moment and timezone.localtime(moment)
    return f"since {dated(local)} at {local:%H:%M}" if local else "yet"


def _unfinished() -> QuerySet[Any, Any]:
    runs = Run.objects.filter(Q(status=Run.Status.QUEUED) | Q(status=Run.Status.RUNNING))
    return runs.order_by().values_list("status", Coalesce("not_before", "created_at"))


def _stuck_since(now: datetime) -> datetime | None:
    """When the run was due that has waited too long with nothing ahead of it."""
    runs = list(prepared(_unfinished))
    if not runs or any(status == Run.Status.RUNNING for status, _ in runs):
        return None
    due = min(moment for _, moment in runs)
    busy = now - due < STUCK_AFTER or Run.objects.filter(finished_at__gt=now - SILENT_AFTER).exists()
    return None if busy else due


def health(now: datetime) -> Health:
    signs = last_signs()
    worker, scheduler, backup = (signs[name].at if name in signs else None for name in Sign.Name.values)
    faults = []
    if not settings.CELERY_TASK_ALWAYS_EAGER:
        if worker is None or now - worker > SILENT_AFTER:
            faults.append(f"No worker has been heard from {_since(worker)}, so plans and imports wait.")
        if scheduler is None or now - scheduler > SILENT_AFTER:
            faults.append(f"The scheduler has not reached the broker {_since(scheduler)}, so no scheduled job starts.")
        if not faults and (due := _stuck_since(now)):
            faults.append(f"A run has been waiting {_since(due)}, and no worker has taken it.")
    return Health(faults, worker, scheduler, backup)
