"""Backups. One is always a SQLite file, whichever database it came from, so it restores into either."""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, connections, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.utils import load_backend
from django.utils import timezone

from common.bulk import insert_rows
from common.errors import Refused
from common.jobs import PLAN_LOCK
from common.locks import process_lock
from common.models import AuditEntry, User

ALIAS = "backup"
#: Emptied by a restore, and not carried between databases: sign-ins and work in flight.
PASSING = {"sessions.session", "common.runpart"}


def has_data() -> bool:
    """Whether anyone has been added, or anything imported or decided."""
    return User.objects.exists() or AuditEntry.objects.exists()


def _migrate(path: Path) -> None:
    # In a process of its own, so that data migrations cannot reach the live database.
    environment = os.environ | {"DATABASE_URL": f"sqlite:///{path}", "DJANGO_SETTINGS_MODULE": "fillrate.settings"}
    command = [sys.executable, "-m", "fillrate", "migrate", "--skip-checks", "--verbosity=0"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise Refused(f"The backup cannot be brought to this version: {done.stderr.strip().splitlines()[-1]}")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    config = connections.configure_settings({"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path)}})
    connections[ALIAS] = load_backend("django.db.backends.sqlite3").DatabaseWrapper(config["default"], ALIAS)
    try:
        yield connections[ALIAS]
    finally:
        connections[ALIAS].close()
        del connections[ALIAS]


def _copy_tables(source: Any, target: Any) -> None:
    """Replace all of `target` with `source`. Foreign keys are checked at commit, so order does not matter."""
    every: list[type[models.Model]] = [m for m in apps.get_models(include_auto_created=True) if not m._meta.proxy]
    with transaction.atomic(using=target.alias), target.cursor() as cursor:
        for statement in target.ops.sql_flush(no_style(), [model._meta.db_table for model in every]):
            cursor.execute(statement)
        for model in every:
            if model._meta.label_lower in PASSING:
                continue
            fields = model._meta.local_concrete_fields
            names = [field.attname for field in fields]
            rows = model._base_manager.using(source.alias).order_by().values_list(*names).iterator(20_000)
            prepared = ([f.get_db_prep_save(v, target) for f, v in zip(fields, row, strict=True)] for row in rows)
            insert_rows(model, names, prepared, using=target.alias)
        for statement in target.ops.sequence_reset_sql(no_style(), every):
            cursor.execute(statement)


def backup_write(path: Path) -> None:
    """Write a consistent copy while others go on working. The file appears only once it is complete."""
    live = Path(str(connection.settings_dict["NAME"]))
    if connection.vendor == "sqlite" and path.resolve() == live.resolve():
        raise Refused(f"{path} is the live database. Choose another file.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, "backup").resolve()
            if connection.vendor == "sqlite":
                with closing(sqlite3.connect(live)) as source, closing(sqlite3.connect(draft)) as target:
                    source.backup(target)
            else:
                _migrate(draft)
                with _opened(draft) as copy, transaction.atomic(), connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                    _copy_tables(connection, copy)
            with closing(sqlite3.connect(draft)) as target:
                target.execute("PRAGMA journal_mode=DELETE")
            draft.chmod(0o600)
            draft.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise Refused(f"{path} cannot be written: {getattr(error, 'strerror', None) or error}") from error


def backup_aside(reason: str) -> Path:
    """A backup in the data folder, made before something that cannot be undone."""
    path = settings.FILLRATE_HOME / "backups" / f"before-{reason}-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
    path.parent.mkdir(exist_ok=True)
    backup_write(path)
    return path


def backup_check(path: Path) -> bool:
    """Refuse what cannot be restored, and say whether it needs upgrading."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as copy:
            applied = set(copy.execute("SELECT app, name FROM django_migrations"))
            (state,) = copy.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.Error as error:
        raise Refused(f"{path} is not a Fillrate backup that can be read: {error}.") from error
    if state != "ok" or ("common", "0001_initial") not in applied:
        raise Refused(f"{path} is damaged, or is not a Fillrate backup.")
    known = MigrationLoader(None).disk_migrations.keys()
    if applied - known:
        raise Refused(f"{path} comes from a later version of Fillrate. Upgrade first.")
    return bool(known - applied)


def backup_restore(path: Path) -> None:
    """Replace everything with the backup, in one transaction. One from an earlier version is upgraded on the way."""
    earlier = backup_check(path)
    with tempfile.TemporaryDirectory(dir=settings.FILLRATE_HOME) as folder:
        draft = Path(shutil.copyfile(path, Path(folder, "backup")))
        if earlier:
            _migrate(draft)
        with _opened(draft) as copy, process_lock(f"run-{PLAN_LOCK}"):
            _copy_tables(copy, connection)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
