"""Whether there is an installation here, of which version, and whether it holds anything."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from common.methods.errors import Refused

#: What an installation holds before anyone has put anything in.
OWN_RECORDS = {"schedule", "run", "sign", "numberfloor", "permission", "contenttype", "accessattempt", "session"}


@cache
def known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).disk_migrations)


def database_name() -> str:
    return str(connection.settings_dict["NAME"])


def is_installed() -> bool:
    # Opening a SQLite file would create it.
    if connection.vendor == "sqlite" and not (Path(database_name()).is_file() and Path(database_name()).stat().st_size):
        return False
    return MigrationRecorder(connection).has_table()


def is_later(applied: Iterable[tuple[str, str]]) -> bool:
    return bool(set(applied) - known_migrations())


def require_known_version() -> None:
    if is_installed() and is_later(MigrationRecorder(connection).applied_migrations()):
        raise Refused(
            f"The database {database_name()} comes from a later version of Fillrate, so this one leaves it alone. "
            "Upgrade Fillrate, or restore a backup that this version made."
        )


def stored_models() -> list[type[models.Model]]:
    return [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]


def has_data() -> bool:
    return any(model._base_manager.exists() for model in stored_models() if model._meta.model_name not in OWN_RECORDS)


def was_emptied() -> bool:
    """The embedded database is cut to nothing, in a folder whose backups show that it held data."""
    file, home = Path(database_name()), settings.FILLRATE_HOME
    empty = connection.vendor == "sqlite" and file.is_file() and not file.stat().st_size
    return empty and any(any(folder.glob("*.sqlite3")) for folder in (home / "backups", settings.FILLRATE_BACKUPS))
