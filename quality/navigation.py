import re
from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.roles import BUYERS, INSPECTORS, MANAGERS
from common.views.shell import Hit, Link, Todo, shell
from inventory.models import Hold
from inventory.selectors.access import within
from quality.models import Alert, Characteristic, Gauge, Subgroup
from quality.models.characteristics import ADVISED_SUBGROUPS
from quality.selectors.access import visible
from quality.selectors.gauges import to_calibrate
from quality.selectors.inspections import awaiting, to_dispose, visible_nonconformances
from quality.selectors.reports import current_studies, due_list


def todos(user: User) -> Iterator[Todo]:
    rejected, url = visible_nonconformances(user), reverse("quality:nonconformances")
    if user.role in INSPECTORS | BUYERS:
        words = "[delivery|deliveries] with rejects to return, replace or rework"
        yield Todo(words, to_dispose(rejected).count(), f"{url}?status=to_dispose", 88)
    if user.role not in INSPECTORS:
        return
    yield Todo("[delivery|deliveries] to inspect", awaiting(user).count(), reverse("quality:incoming"), 80)
    uncorrected = rejected.filter(closed_at=None).exclude(pk__in=to_dispose(rejected).values("pk")).count()
    yield Todo("nonconformance[s] [awaits|await] corrective action", uncorrected, f"{url}?status=open", 45)
    gauges = to_calibrate(Gauge.objects.all(), timezone.localdate()).count()
    yield Todo("gauge[s] to calibrate", gauges, reverse("quality:gauges") + "?show=due", 58)
    alerts = visible(Alert.objects.filter(closed_at=None), user).count()
    yield Todo(
        "quality alert[s] [needs|need] a cause and an action", alerts, reverse("quality:alerts") + "?status=open", 85
    )
    due = sum(line.state in ("due", "overdue") for line in due_list(user, timezone.now()))
    yield Todo("subgroup[s] [is|are] due to be taken", due, reverse("quality:due"), 30 if user.role in MANAGERS else 75)
    held = within(Hold.objects.filter(status=Hold.Status.HELD, receipt=None), user).count()
    yield Todo("hold[s] to release or scrap", held, reverse("quality:holds") + "?status=held", 55)
    if user.role in MANAGERS:
        ready = current_studies(user).filter(frozen_at=None, used__gte=ADVISED_SUBGROUPS, characteristic__active=True)
        yield Todo("chart[s] with limits ready to freeze", ready.count(), reverse("quality:overview") + "?stage=study")


def _by_lot(user: User, code: str) -> Iterator[Hit]:
    """A lot on a reading or a hold may be only a note, which the ledger does not know."""
    for hold in within(Hold.objects.filter(lot__iexact=code, held_lot=None), user).order_by("-pk")[:10]:
        yield Hit("Hold", str(hold), f"Lot {hold.lot}: {hold.reason}", reverse("quality:hold", args=[hold.pk]))
    alerts = visible(Alert.objects.filter(subgroup__lot__iexact=code), user)
    for alert in alerts.select_related("characteristic", "subgroup").order_by("-pk")[:10]:
        yield Hit("Alert", str(alert), f"Lot {alert.subgroup.lot}: {alert.characteristic}", alert.get_absolute_url())


def search(user: User, query: str) -> Iterator[Hit]:
    yield from _by_lot(user, query)
    measured = Subgroup.objects.filter(lot__iexact=query).values("characteristic")
    matches = Characteristic.objects.filter(Q(code__icontains=query) | Q(name__icontains=query) | Q(pk__in=measured))
    for found in visible(matches, user, "")[:10]:
        exact = found.code.casefold() == query.casefold()
        yield Hit("Characteristic", found.code, found.name, found.get_absolute_url(), exact)
    for gauge in Gauge.objects.filter(Q(code__icontains=query) | Q(name__icontains=query))[:10]:
        yield Hit("Gauge", gauge.code, gauge.name, gauge.get_absolute_url(), gauge.code.casefold() == query.casefold())
    if number := re.fullmatch(r"NC-(\d{1,12})", query.upper()):
        for one in visible_nonconformances(user).filter(pk=number[1]):
            yield Hit("Nonconformance", str(one), one.inspection.note, one.get_absolute_url(), True)


shell.links += [
    Link("Quality", "Enter readings", "quality:due", "straighten", INSPECTORS),
    Link("Quality", "Parts", "quality:parts", "settings"),
    Link("Quality", "Process control", "quality:overview", "monitoring"),
    Link("Quality", "Alerts", "quality:alerts", "notifications"),
    Link("Quality", "Holds", "quality:holds", "front_hand"),
    Link("Quality", "Incoming", "quality:incoming", "move_to_inbox"),
    Link("Quality", "Nonconformances", "quality:nonconformances", "report"),
    Link("Quality", "Gauges", "quality:gauges", "speed"),
]
shell.todos.append(todos)
shell.searches.append(search)
