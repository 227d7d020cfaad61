import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from common import commands
from common.errors import Refused
from common.services.backups import backup_aside, backup_check, backup_restore, has_data


class Command(commands.Command):
    help = "Replace everything with a backup, from either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--yes", action="store_true", help="replace existing data without asking")

    def handle(self, *, file: Path, yes: bool, **_: Any) -> None:
        backup_check(file)
        if has_data():
            if not yes:
                self.note(f"This installation holds data. Type yes to replace all of it with {file}:")
                if sys.stdin.readline().strip().lower() not in ("y", "yes"):
                    raise Refused("Nothing was restored. Answer yes, or give --yes.")
            self.note(f"The data as it was is kept in {backup_aside('restore')}")
        backup_restore(file)
        self.stdout.write(f"Restored {file}.")
