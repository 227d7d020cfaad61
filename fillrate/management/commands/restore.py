import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import OperationalError

from common.management import base
from common.methods.errors import Refused
from common.selectors.installation import database_name
from common.services.backups import backup_check
from common.services.numbers import GAP
from common.services.restoring import backup_restore, would_replace_data


class Command(base.Command):
    help = "Replace everything with a backup, from either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--yes", action="store_true", help="replace existing data without asking")
        parser.add_argument(
            "--gap",
            type=int,
            default=GAP,
            metavar="N",
            help="order numbers to leave out where the last ones given cannot be read (%(default)s)",
        )

    def prepare(self) -> None:
        """The live database may be damaged, so the restore itself opens it."""

    def handle(self, *, file: Path, yes: bool, gap: int, **_: Any) -> None:
        if not 0 <= gap <= 1_000_000:
            raise Refused("--gap must be from 0 to 1,000,000.")
        backup_check(file)
        try:
            if not yes and would_replace_data(self.note):
                self.note(f"This installation holds data. Type yes to replace all of it with {file}:")
                if sys.stdin.readline().strip().lower() not in ("y", "yes"):
                    raise Refused("Nothing was restored. Answer yes, or give --yes.")
            backup_restore(file, gap=gap, note=self.note)
        except (OperationalError, OSError) as error:
            raise Refused(f"Nothing was restored into {database_name()}: {error}") from error
        self.stdout.write(f"Restored {file}.")
