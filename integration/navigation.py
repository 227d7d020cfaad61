from collections.abc import Iterator

from django.urls import reverse

from common.models import User
from common.models.roles import ADMINS
from common.views.shell import Link, Todo, shell
from integration.selectors.visible import notices_for, troubled_syncs


def todos(user: User) -> Iterator[Todo]:
    yield Todo(
        "order[s] at the ERP that [needs|need] you", notices_for(user).count(), reverse("integration:notices"), 88
    )
    if user.role in ADMINS:
        for sync in troubled_syncs():
            yield Todo(f"sync has {sync.state}: {sync.connection}", 1, sync.get_absolute_url(), 99, upkeep=True)


shell.links += [
    Link("Buy", "Orders at the ERP", "integration:notices", "sync_alt"),
    Link("System", "Syncs", "integration:syncs", "sync"),
    Link("System", "ERP connections", "integration:connections", "cable", ADMINS),
]
shell.todos.append(todos)
