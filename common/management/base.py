"""The base of Fillrate's commands: the database is ready, and a refusal is a message, not a traceback."""

import os
from argparse import ArgumentTypeError
from datetime import date
from importlib.metadata import version
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from common.methods.errors import Refused
from common.selectors.installation import database_name, is_installed, was_emptied
from common.services.upgrades import database_prepare


def iso_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date; write it as 2026-03-31") from None
    if not 1900 <= day.year <= 2200:
        raise ArgumentTypeError(f"{text} is not between 1900 and 2200")
    return day


class Command(BaseCommand):
    requires_system_checks = []
    #: Only a command that puts data in may make an installation where there is none.
    creates = False

    def get_version(self) -> str:
        return version("fillrate")

    def prepare(self) -> None:
        try:
            if was_emptied():
                raise Refused(
                    f"The database {database_name()} is an empty file, though it has been backed up. "
                    "`fillrate restore` brings a backup back. To begin anew instead, delete that file."
                )
            if self.creates and not is_installed():
                self.note(f"There was no installation in {database_name()}, so a new one is made.")
            elif not is_installed():
                raise Refused(
                    f"There is no Fillrate installation in {database_name()}, and nothing was created. "
                    "Check FILLRATE_HOME and DATABASE_URL, or begin with `fillrate serve` or `fillrate import`."
                )
            database_prepare(self.note)
        except (DatabaseError, OSError) as error:
            advice = " If it is damaged, `fillrate restore` sets it aside." * (type(error) is DatabaseError)
            raise Refused(f"The database {database_name()} cannot be opened: {error}.{advice}") from error

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            self.prepare()
            return super().execute(*args, **options)
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants.
            os._exit(0)
        except Refused as error:
            raise CommandError(str(error)) from error

    def note(self, message: str) -> None:
        """Progress and warnings go to standard error, so that results can be piped."""
        self.stderr.write(message, style_func=str)
