"""Putting a backup in the place of whatever is here: sound data, damaged data or nothing."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from common.models import ApiToken, Company, Run, User
from common.models.locks import process_lock, serialize
from common.selectors.installation import (
    database_name,
    has_data,
    is_installed,
    is_later,
    known_migrations,
    stored_models,
)
from common.services.audit import audit
from common.services.backups import aside_path, backup_aside, backup_check
from common.services.copying import file_migrate, file_opened, tables_copy
from common.services.home import home_prepare
from common.services.jobs import PLAN_LOCK
from common.services.numbers import GAP, numbers_given, numbers_skip, origin
from common.services.upgrades import database_prepare

Note = Callable[[str], None]


def _fault() -> str:
    """Why the live database cannot be used as it is; empty if it can."""
    if connection.vendor != "sqlite":
        # A server that does not answer is not a damaged database.
        connection.ensure_connection()
    try:
        if not is_installed():
            return ""
        applied = set(MigrationRecorder(connection).applied_migrations())
        if is_later(applied):
            return "comes from a later version"
        with connection.cursor() as cursor:
            if connection.vendor == "sqlite" and cursor.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                return "is damaged"
        for model in stored_models() if applied == known_migrations() else []:
            model._base_manager.count()
    except DatabaseError as error:
        if "locked" in str(error):
            raise
        return "is damaged"
    return ""


def would_replace_data(note: Note) -> bool:
    if _fault():
        return True
    if not is_installed():
        return False
    database_prepare(note)
    return has_data()


def _file_aside() -> str:
    connection.close()
    live, aside = Path(database_name()), aside_path("set-aside")
    for ending in ("-wal", "-shm", ""):
        if (part := Path(f"{live}{ending}")).exists():
            shutil.move(part, f"{aside}{ending}")
    return str(aside)


def _tables_aside() -> str:
    schema, quote = f"set_aside_{timezone.now():%Y%m%d_%H%M%S}", connection.ops.quote_name
    labels = {"django", *(app.label for app in apps.get_app_configs())}
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"CREATE SCHEMA {quote(schema)}")
        for table in connection.introspection.table_names(cursor):
            if table.partition("_")[0] in labels:
                cursor.execute(f"ALTER TABLE {quote(table)} SET SCHEMA {quote(schema)}")
    return f"the schema {schema}"


@contextmanager
def _access_not_reopened(note: Note) -> Iterator[None]:
    """Tokens revoked since the backup stay revoked. People are only named: shutting them out may be what is undone."""
    company, tokens = origin(), set(ApiToken.objects.values_list("digest", flat=True))
    users = {name: rest for name, *rest in User.objects.values_list("username", "is_active", "password")}
    yield
    if company != origin():
        return
    revoked = [pk for pk, digest in ApiToken.objects.values_list("pk", "digest") if digest not in tokens]
    if ApiToken.objects.filter(pk__in=revoked).delete()[0]:
        note(f"API tokens that were revoked since the backup stay revoked: {len(revoked)}.")
    active = User.objects.filter(is_active=True).values_list("username", "password")
    if back := [name for name, password in active if users.get(name) != [True, password]]:
        note(f"Deactivated or given a new password since the backup, and now as they were then: {', '.join(back)}.")


def backup_restore(path: Path, *, gap: int = GAP, note: Note = lambda _: None) -> None:
    """Replace everything with the backup, in one transaction. One from an earlier version is upgraded on the way."""
    earlier = backup_check(path)
    with tempfile.TemporaryDirectory(dir=home_prepare()) as folder:
        draft = Path(shutil.copyfile(path, Path(folder, "backup")))
        if earlier:
            file_migrate(draft)
        with process_lock(f"run-{PLAN_LOCK}"):
            given = {}
            if fault := _fault():
                given = numbers_given()
                where = _file_aside() if connection.vendor == "sqlite" else _tables_aside()
                note(f"The database {fault}. It is set aside as {where}")
            database_prepare(note)
            if replacing := has_data():
                note(f"The data as it was is kept in {backup_aside('restore')}")
            with file_opened(draft) as copy, transaction.atomic():
                # No order can be placed between reading the last numbers and replacing them.
                serialize("stock")
                given = numbers_given() if replacing else given
                with _access_not_reopened(note) if replacing else nullcontext():
                    tables_copy(copy, connection)
                # A scheduled backup holds its own run, unfinished.
                Run.objects.filter(kind="backup", finished_at=None).delete()
                numbers_skip(given, gap, note)
                audit(None, "restore", Company.current(), f"Restored the backup {path.name}")
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
