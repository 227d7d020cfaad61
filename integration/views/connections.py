"""An admin's pages for connections."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.models.roles import ADMINS, require_role
from common.views.forms import VersionField
from common.views.pages import FormPage, Request, action, back, go
from integration.documents.connectors import connectors
from integration.documents.secrets import PREFIX
from integration.models import Connection
from integration.services.connections import connection_save, connection_test, kind_named
from integration.services.syncs import sync_start

PLAIN = ["name", "hands_back", "secret_variable", "address", "stale_hours", "active"]


def connection_list(request: Request) -> HttpResponse:
    require_role(request.user, ADMINS, "see this page")
    kinds = {name: kind.label for name, kind in connectors().items()}
    rows = [
        (one, kinds.get(one.kind, one.kind), one.syncs.first()) for one in Connection.objects.select_related("schedule")
    ]
    return render(request, "integration/connections.html", {"rows": rows, "kinds": kinds})


def _shared_fields() -> dict[str, forms.Field]:
    return {
        "hands_back": forms.BooleanField(label="Hand approved and released orders back", required=False),
        "daily_at": forms.TimeField(
            label="Sync and plan every day at", required=False, widget=forms.TimeInput({"type": "time"}, "%H:%M")
        ),
        "stale_hours": forms.IntegerField(label="Warn when the data is older than, hours", min_value=1, max_value=9999),
        "address": forms.URLField(
            label="Link to the ERP",
            required=False,
            max_length=500,
            assume_scheme="https",
            help_text="Pages send people here.",
        ),
        "active": forms.BooleanField(
            label="Switched on",
            required=False,
            help_text="With every connection off, Fillrate keeps stock itself again.",
        ),
        "version": VersionField(),
    }


class ConnectionPage(FormPage):
    template_name = "integration/connection.html"

    @cached_property
    def connection(self) -> Connection:
        if "pk" in self.kwargs:
            return get_object_or_404(Connection, pk=self.kwargs["pk"])
        return Connection(kind=self.request.GET.get("kind", "folder"), hands_back=False)

    def get_form_class(self) -> Any:
        kind = kind_named(self.connection.kind)
        fields = {"name": forms.CharField(max_length=200, help_text="What people call the ERP."), **kind.fields}
        if kind.secret_label:
            kept = (
                "One is stored. Leave this empty to keep it." if self.connection.secret else "It is stored encrypted."
            )
            fields["secret"] = forms.CharField(
                label=kind.secret_label,
                required=False,
                strip=False,
                max_length=10_000,
                help_text=kept,
                widget=forms.PasswordInput({"autocomplete": "new-password"}),
            )
            fields["secret_variable"] = forms.CharField(
                label="Or the environment variable that holds it",
                required=False,
                max_length=100,
                help_text=f"{PREFIX}…",
            )
        return type("ConnectionForm", (forms.Form,), fields | _shared_fields())

    def get_initial(self) -> dict[str, Any]:
        one = self.connection
        return one.settings | {name: getattr(one, name) for name in [*PLAIN, "version"]} | {"daily_at": one.daily_at}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        settings = {name: values.pop(name) for name in kind_named(self.connection.kind).fields}
        saved = connection_save(user=self.request.user, connection=self.connection, settings=settings, **values)
        return go(self.request, saved.get_absolute_url(), "Saved. Test it before the next sync.")


@action(ADMINS)
def test(request: Request, pk: int) -> HttpResponse:
    found = connection_test(user=request.user, connection=get_object_or_404(Connection, pk=pk))
    return back(request, f"It works, and gives {', '.join(found) or 'no table yet'}. Nothing was stored or sent.")


@action(ADMINS)
def sync(request: Request, pk: int) -> HttpResponse:
    return go(
        request, sync_start(user=request.user, connection=get_object_or_404(Connection, pk=pk)).get_absolute_url()
    )
