"""Moving a whole database to and from a SQLite file."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from django.core.management.color import no_style
from django.db import connections, transaction
from django.db.utils import load_backend

from common.methods.errors import Refused
from common.selectors.installation import stored_models
from common.services.bulk import insert_rows
from common.services.children import child_environment, python_command

ALIAS = "backup"
#: Emptied by a restore, and not carried between databases: sign-ins and work in flight.
PASSING = {"sessions.session", "common.runpart"}
#: About this installation's own processes and files, so a restore leaves it as it is.
STAYING = {"common.sign"}
MIGRATE_SECONDS = 3600


def file_migrate(path: Path) -> None:
    """In a process and a folder of its own, so that data migrations cannot reach the live database."""
    environment = child_environment(
        DATABASE_URL=f"sqlite:///{quote(str(path))}",
        FILLRATE_HOME=str(path.parent),
        FILLRATE_BACKUPS="",
        FILLRATE_DEMO="",
        DJANGO_SETTINGS_MODULE="fillrate.settings",
    )
    command = python_command("fillrate", "migrate", "--skip-checks", "--verbosity=0")
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=MIGRATE_SECONDS)
    except subprocess.TimeoutExpired:
        raise Refused("The backup cannot be brought to this version: it takes over an hour.") from None
    if done.returncode:
        raise Refused(f"The backup cannot be brought to this version: {done.stderr.strip().rpartition(chr(10))[2]}")


@contextmanager
def file_opened(path: Path) -> Iterator[Any]:
    config = connections.configure_settings({"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path)}})
    connections[ALIAS] = load_backend("django.db.backends.sqlite3").DatabaseWrapper(config["default"], ALIAS)
    try:
        yield connections[ALIAS]
    finally:
        connections[ALIAS].close()
        del connections[ALIAS]


def tables_copy(source: Any, target: Any) -> None:
    """Replace all of `target` with `source`. Foreign keys are checked at commit, so order does not matter."""
    every = [model for model in stored_models() if model._meta.label_lower not in STAYING]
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
