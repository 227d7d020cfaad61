from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from common.models import Run, User
from common.roles import ADMINS, MANAGERS
from common.web.shell import Link, Todo, shell


def todos(user: User) -> Iterator[Todo]:
    if user.role in MANAGERS:
        failed = Run.objects.filter(status=Run.Status.FAILED, created_at__gte=timezone.now() - timedelta(days=3))
        yield Todo(
            "runs failed in the last three days",
            failed.count(),
            reverse("common:runs") + "?status=failed",
            80,
        )


shell.links += [
    Link("System", "Runs", "common:runs", "play_circle"),
    Link("System", "Master data", "admin:index", "database", ADMINS),
]
shell.todos.append(todos)
