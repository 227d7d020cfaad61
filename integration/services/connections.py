"""Setting up, testing and switching off connections."""

from collections.abc import Mapping
from contextlib import closing
from datetime import time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import Company, Schedule, User
from common.models.locks import serialize
from common.models.roles import ADMINS, require_role
from common.services.audit import audit
from integration.documents.connectors import connectors
from integration.documents.connectors.base import Connector
from integration.documents.secrets import PREFIX, sealed, secret_of
from integration.models import Connection


def kind_named(kind: str) -> type[Connector]:
    if kind not in connectors():
        raise Refused(f"There is no kind of connection named {kind!r}. The kinds are {', '.join(connectors())}.")
    return connectors()[kind]


def connector_of(connection: Connection) -> Connector:
    return kind_named(connection.kind)(connection.settings, secret_of(connection))


@transaction.atomic
def connection_named(name: str) -> Connection:
    """A saved one, or a folder's. That is saved at its first sync, since each feed is held against the last."""
    serialize("connections")
    if saved := Connection.objects.filter(name__iexact=name).first():
        return saved
    folder = Path(name).resolve()
    if saved := Connection.objects.filter(kind="folder", settings__path=str(folder)).first():
        return saved
    if not (folder / "in").is_dir():
        known = ", ".join(Connection.objects.values_list("name", flat=True)) or "none"
        raise Refused(f"{name} is neither a folder with in/ and out/, nor a saved connection. Saved are: {known}.")
    return Connection.objects.create(name=str(folder)[-200:], kind="folder", settings={"path": str(folder)})


def _checked(kind: type[Connector], settings: Mapping[str, Any]) -> dict[str, Any]:
    form = type("Settings", (forms.Form,), dict(kind.fields))(settings)
    if not form.is_valid():
        raise Refused(" ".join(f"{name}: {errors[0]}" for name, errors in form.errors.items()))
    return form.cleaned_data


@transaction.atomic
def connection_save(
    *,
    user: User | None,
    connection: Connection,
    settings: Mapping[str, Any],
    version: int | None = None,
    secret: str = "",
    daily_at: time | None = None,
    **values: Any,
) -> Connection:
    """An empty `secret` keeps the stored one. `values` are the connection's plain fields."""
    require_role(user, ADMINS, "set up connections")
    serialize("connections")
    if connection.pk:
        connection = Connection.objects.get(pk=connection.pk)
        if version not in (None, connection.version):
            raise Conflict(f"{connection} was changed since you saw it. Nothing was saved.")
        connection.version += 1
    kind, before = kind_named(connection.kind), connection.settings
    vars(connection).update(values, settings=_checked(kind, settings))
    if Connection.objects.filter(name__iexact=connection.name).exclude(pk=connection.pk).exists():
        raise Refused(f"There is a connection named {connection} already.")
    if connection.secret_variable and (secret or not connection.secret_variable.startswith(PREFIX)):
        raise Refused(f"Give either the secret, or a variable whose name starts with {PREFIX}.")
    # Pinning the first host key sends the secret nowhere new.
    moved = any(before.get(name) and before[name] != connection.settings[name] for name in kind.address_fields)
    if moved and connection.secret and not (secret or connection.secret_variable):
        raise Refused("The address has changed, so enter the secret again.")
    connection.secret = sealed(secret) if secret else "" if connection.secret_variable else connection.secret
    kind(connection.settings).check(hands_back=connection.hands_back)
    if connection.settings != before:
        # It may now be another ERP, whose ids stand for other items.
        connection.item_codes = {}
    connection.save()
    _schedule(connection, daily_at)
    _tell_the_company()
    audit(
        user,
        "connection.save",
        connection,
        f"Saved the connection {connection}{'' if connection.active else ', switched off'}",
    )
    return connection


def _schedule(connection: Connection, at: time | None) -> None:
    if at:
        values = {"name": f"Sync {connection.pk}: {connection}"[:100], "at": at, "enabled": connection.active}
        fixed = {"kind": "sync", "params": {"connection": connection.pk}, "frequency": Schedule.Frequency.DAILY}
        connection.schedule = Schedule.objects.update_or_create(
            kind="sync", params__connection=connection.pk, defaults=values, create_defaults=values | fixed
        )[0]
        connection.save()
    elif connection.schedule:
        connection.schedule.delete()
        connection.schedule = None


def _tell_the_company() -> None:
    """With no connection left on that has synced, stock and orders are Fillrate's own again."""
    if not Connection.objects.filter(active=True, syncs__loaded__isnull=False).exists():
        Company.objects.update(erp_name="", erp_address="", erp_data_at=None, erp_stale_at=None)


def connection_test(*, user: User | None, connection: Connection) -> list[str]:
    """Connect and fetch, but store and send nothing. Returns the names of what came."""
    require_role(user, ADMINS, "test connections")
    with closing(connector_of(connection)) as connector, connector.faults_explained(), TemporaryDirectory() as folder:
        connector.open()
        return sorted(connector.fetch(Path(folder), timezone.localdate() - timedelta(7)))
