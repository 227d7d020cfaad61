from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from common.management import base
from common.services.backups import backup_write


class Command(base.Command):
    help = "Write a consistent copy of everything. It is safe while Fillrate is serving."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        backup_write(file)
        self.stdout.write(f"Backed up to {file}.")
