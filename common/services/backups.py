"""Making backups. One is always a SQLite file, whichever database it came from, so it restores into either."""

import os
import sqlite3
import tempfile
from collections.abc import Iterable
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from common.methods.errors import Refused
from common.models import Run, Sign, User
from common.selectors.installation import database_name, has_data, is_later, known_migrations
from common.services.copying import file_migrate, file_opened, tables_copy
from common.services.jobs import Job
from common.services.runs import run_start
from common.services.signs import sign_leave

TITLE = "Backup"
SCHEDULED = "scheduled-%Y%m%d-%H%M%S.sqlite3"
#: Up to each age, the first backup of each period is kept: all for two days, then daily, weekly and monthly ones.
KEPT = {2: "%Y-%m-%d %H:%M:%S", 14: "%Y-%m-%d", 62: "%G-%V", 366: "%Y-%m"}


def backup_check(path: Path) -> bool:
    """Refuse what cannot be restored, and say whether it needs upgrading."""
    if not path.is_file():
        raise Refused(f"There is no file {path}.")
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as copy:
            applied = set(copy.execute("SELECT app, name FROM django_migrations"))
            (state,) = copy.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.Error as error:
        raise Refused(f"{path} is not a Fillrate backup that can be read: {error}.") from error
    if state != "ok" or ("common", "0001_initial") not in applied:
        raise Refused(f"{path} is damaged, or is not a Fillrate backup.")
    if is_later(applied):
        raise Refused(f"{path} comes from a later version of Fillrate. Upgrade first.")
    return bool(known_migrations() - applied)


def _copy_into(draft: Path) -> None:
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(database_name())) as source, closing(sqlite3.connect(draft)) as target:
            source.backup(target)
    else:
        file_migrate(draft)
        with file_opened(draft) as copy, transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            tables_copy(connection, copy)
    with closing(sqlite3.connect(draft)) as target:
        target.execute("PRAGMA journal_mode=DELETE")


def _to_disk(path: Path) -> None:
    handle = os.open(path, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def _write(path: Path) -> None:
    """The file appears, or takes an earlier one's place, only once it is complete, checked and on the disk."""
    if connection.vendor == "sqlite" and path.resolve() == Path(database_name()).resolve():
        raise Refused(f"{path} is the live database. Choose another file.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, "backup").resolve()
            _copy_into(draft)
            try:
                backup_check(draft)
            except Refused as error:
                raise Refused(f"The database is damaged, so {path} was not written. Restore a backup.") from error
            draft.chmod(0o600)
            _to_disk(draft)
            draft.replace(path)
        # Not every file system can flush a folder.
        with suppress(OSError):
            _to_disk(path.parent)
    except DatabaseError as error:
        cause = str(error).splitlines()[0]
        raise Refused(f"The database cannot be read, so {path} was not written: {cause}") from error
    except (OSError, sqlite3.Error) as error:
        raise Refused(f"{path} cannot be written: {getattr(error, 'strerror', None) or error}") from error


def _holds_items(path: Path) -> bool:
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as copy:
        return bool(copy.execute("SELECT 1 FROM inventory_item LIMIT 1").fetchone())
    return False


def backup_write(path: Path) -> None:
    """Write a consistent copy while others go on working."""
    try:
        empty = not has_data()
    except DatabaseError as error:
        raise Refused(f"The database cannot be read, so {path} was not written: {error}") from error
    if empty:
        raise Refused(f"{database_name()} holds no data, so {path} was not written. Check FILLRATE_HOME.")
    if _holds_items(path) and not apps.get_model("inventory", "Item").objects.exists():
        raise Refused(f"{path} holds items and {database_name()} has none, so it was left alone. Check FILLRATE_HOME.")
    _write(path)
    sign_leave(Sign.Name.BACKUP, str(path.resolve()))


def aside_path(label: str) -> Path:
    """A name in the data folder that no earlier copy has."""
    folder: Path = settings.FILLRATE_HOME / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder / f"{label}-{timezone.now():%Y%m%d-%H%M%S-%f}.sqlite3"


def backup_aside(reason: str) -> Path:
    """A backup in the data folder, made before something that cannot be undone."""
    _write(path := aside_path(f"before-{reason}"))
    return path


def outlived(made: Iterable[datetime], now: datetime) -> list[datetime]:
    """The backups that `KEPT` lets go. The newest always stays."""
    periods, gone = set(), []
    for moment in sorted(made)[:-1]:
        period = next((form for days, form in KEPT.items() if now - moment <= timedelta(days)), None)
        if period is None or moment.strftime(period) in periods:
            gone.append(moment)
        else:
            periods.add(moment.strftime(period))
    return gone


def backup_carry_out(job: Job) -> None:
    if not has_data():
        job.succeed("There is nothing to back up yet.")
        return
    folder, now = settings.FILLRATE_BACKUPS, timezone.now()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"The folder {folder} cannot be made: {error.strerror}.") from error
    job.progress(0.1, "Copying and checking")
    backup_write(path := folder / now.strftime(SCHEDULED))
    made = []
    for earlier in folder.iterdir():
        with suppress(ValueError):
            made.append(datetime.strptime(earlier.name, SCHEDULED).replace(tzinfo=UTC))
    for moment in outlived(made, now):
        (folder / moment.strftime(SCHEDULED)).unlink(missing_ok=True)
    job.succeed(f"Backed up to {path}, and checked it.")


def backup_start(*, user: User) -> Run:
    return run_start(user=user, kind="backup", title=TITLE)
