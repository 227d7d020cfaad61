from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from common.models import Import, Run, User
from common.models.roles import ADMINS, MANAGERS
from common.selectors.runs import given_up, visible_runs
from common.views.shell import Link, Todo, shell


def todos(user: User) -> Iterator[Todo]:
    if user.role in MANAGERS:
        failed = visible_runs(user).filter(status=Run.Status.FAILED, created_at__gte=timezone.now() - timedelta(days=3))
        yield Todo(
            "run[s] failed in the last three days",
            failed.count(),
            reverse("common:runs") + "?status=failed",
            80,
            upkeep=True,
        )
    if user.role in ADMINS:
        for run in given_up(timezone.now()):
            yield Todo(f"scheduled job has given up: {run.title}", 1, run.get_absolute_url(), 98, upkeep=True)
        waiting = Import.objects.filter(status__in=[Import.Status.READY, Import.Status.REFUSED])
        yield Todo("import[s] [is|are] not loaded yet", waiting.count(), reverse("common:imports"), 60, upkeep=True)


shell.links += [
    Link("System", "Runs", "common:runs", "play_circle"),
    Link("System", "Import", "common:imports", "upload_file", ADMINS),
    Link("System", "Tables", "common:tables", "table"),
    Link("System", "Master data", "admin:index", "database", ADMINS),
]
shell.todos.append(todos)
