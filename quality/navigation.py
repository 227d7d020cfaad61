from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.roles import INSPECTORS, MANAGERS
from common.views.shell import Hit, Link, Todo, shell
from inventory.models import Hold
from inventory.selectors.access import within
from quality.models import Alert, Characteristic
from quality.models.characteristics import ADVISED_SUBGROUPS
from quality.selectors.access import visible
from quality.selectors.reports import current_studies, due_list


def todos(user: User) -> Iterator[Todo]:
    if user.role not in INSPECTORS:
        return
    alerts = visible(Alert.objects.filter(closed_at=None), user).count()
    yield Todo(
        "quality alert[s] [needs|need] a cause and an action", alerts, reverse("quality:alerts") + "?status=open", 85
    )
    due = sum(line.state in ("due", "overdue") for line in due_list(user, timezone.now()))
    yield Todo("subgroup[s] [is|are] due to be taken", due, reverse("quality:due"), 30 if user.role in MANAGERS else 75)
    held = within(Hold.objects.filter(status=Hold.Status.HELD), user).count()
    yield Todo("hold[s] to release or scrap", held, reverse("quality:holds") + "?status=held", 55)
    if user.role in MANAGERS:
        ready = current_studies(user).filter(frozen_at=None, used__gte=ADVISED_SUBGROUPS, characteristic__active=True)
        yield Todo("chart[s] with limits ready to freeze", ready.count(), reverse("quality:overview") + "?stage=study")


def search(user: User, query: str) -> Iterator[Hit]:
    matches = Characteristic.objects.filter(Q(code__icontains=query) | Q(name__icontains=query))
    for found in visible(matches, user, "")[:10]:
        exact = found.code.casefold() == query.casefold()
        yield Hit("Characteristic", found.code, found.name, found.get_absolute_url(), exact)


shell.links += [
    Link("Quality", "Enter readings", "quality:due", "straighten", INSPECTORS),
    Link("Quality", "Process control", "quality:overview", "monitoring"),
    Link("Quality", "Alerts", "quality:alerts", "notifications"),
    Link("Quality", "Holds", "quality:holds", "front_hand"),
]
shell.todos.append(todos)
shell.searches.append(search)
shell.landing["inspector"] = "quality:due"
