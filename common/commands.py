"""The base of Fillrate's commands: the database is ready, and a refusal is a message, not a traceback."""

import os
from argparse import ArgumentTypeError
from collections.abc import Callable
from datetime import date
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from common.errors import Refused
from common.locks import process_lock
from common.services.backups import backup_aside


def iso_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date; write it as 2026-03-31") from None
    if not 1900 <= day.year <= 2200:
        raise ArgumentTypeError(f"{text} is not between 1900 and 2200")
    return day


def prepare_database(note: Callable[[str], None]) -> None:
    """Create or upgrade the database if it needs it. The embedded one is backed up before an upgrade."""
    with process_lock("migrate"):
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        if executor.loader.applied_migrations and connection.vendor == "sqlite":
            note(f"Upgrading the database. A copy of it is in {backup_aside('upgrade')}")
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


class Command(BaseCommand):
    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            connection.ensure_connection()
        except OperationalError as error:
            name = settings.DATABASES["default"]["NAME"]
            raise CommandError(f"The database {name} cannot be opened: {error}") from error
        try:
            prepare_database(self.note)
            return super().execute(*args, **options)
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants.
            os._exit(0)
        except Refused as error:
            raise CommandError(str(error)) from error

    def note(self, message: str) -> None:
        """Progress and warnings go to standard error, so that results can be piped."""
        self.stderr.write(message, style_func=str)
