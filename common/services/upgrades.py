from collections.abc import Callable

from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from common.models.locks import process_lock
from common.selectors.installation import is_installed, known_migrations, require_known_version
from common.services.backups import backup_aside
from common.services.home import home_prepare


def _pending() -> bool:
    return not is_installed() or bool(known_migrations() - set(MigrationRecorder(connection).applied_migrations()))


def upgrade_begin(note: Callable[[str], None]) -> None:
    """What comes before any migration. The embedded database is copied first."""
    require_known_version()
    home_prepare()
    if connection.vendor == "sqlite" and is_installed() and _pending():
        note(f"Upgrading the database. A copy of it is in {backup_aside('upgrade')}")


def database_prepare(note: Callable[[str], None]) -> None:
    """Create or upgrade the database if it needs it."""
    require_known_version()
    home_prepare()
    with process_lock("migrate"):
        if _pending():
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True, note=note)
