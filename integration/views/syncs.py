"""The syncs, and what each one did."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.models.roles import ADMINS
from common.selectors.access import allowed_locations
from common.templatetags.common import badge
from common.views.lists import ListPage
from common.views.pages import Request, action, go
from integration.models import Sync
from integration.selectors.visible import visible_handovers, visible_notices
from integration.services.syncs import sync_start

TONES = {"succeeded": "good", "stopped": "warn", "failed": "bad", "running": "info"}
MOST_LISTED = 200


class SyncTable(tables.Table):
    started_at = tables.DateTimeColumn(verbose_name="Started", linkify=True)
    connection = tables.Column()
    state = tables.Column("Result", orderable=False)
    as_of = tables.DateColumn(verbose_name="As of")

    def render_state(self, value: str) -> str:
        return badge(value.capitalize(), TONES[value])

    def value_state(self, value: str) -> str:
        return value


class SyncFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=Sync.Status.choices, empty_label="Any result")


class SyncList(ListPage):
    title = "Syncs"
    lead = "Each exchange with the ERP: its state comes in, and approved orders go out."
    empty = "There has been no sync. An admin starts one under All pages → ERP connections."
    table_class = SyncTable
    filterset_class = SyncFilter

    def get_queryset(self) -> QuerySet[Sync]:
        return Sync.objects.select_related("connection", "run")


def sync_page(request: Request, pk: int) -> HttpResponse:
    sync, user = get_object_or_404(Sync.objects.select_related("connection", "loaded"), pk=pk), request.user
    sheets: dict[str, Any] = {sheet["source"]: sheet for sheet in sync.loaded.sheets} if sync.loaded else {}
    lists = {
        "notices": visible_notices(user).filter(sync=sync).order_by("answer", "pk"),
        "sent": visible_handovers(user).filter(sent_in=sync),
        "recognised": visible_handovers(user).filter(known_in=sync),
    }
    context = {
        "sync": sync,
        "tone": TONES[sync.state],
        # Files, and what is wrong with them, can tell of any location.
        "whole": not allowed_locations(user),
        "came": [(one, sheets.get(one.source)) for one in sync.feed],
        "is_last": sync.connection.syncs.first() == sync,
        "counts": {name: rows.count() for name, rows in lists.items()},
        "most": MOST_LISTED,
    }
    return render(
        request, "integration/sync.html", context | {name: rows[:MOST_LISTED] for name, rows in lists.items()}
    )


@action(ADMINS)
def accept(request: Request, pk: int) -> HttpResponse:
    sync = get_object_or_404(Sync, pk=pk)
    return go(request, sync_start(user=request.user, connection=sync.connection, accept=sync).get_absolute_url())
