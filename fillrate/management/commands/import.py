from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from common import commands
from common.services.imports import import_files


class Command(commands.Command):
    help = "Load files, folders or workbooks, all or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--table", default="", help="the table, where the file's name does not say")
        parser.add_argument("--dry-run", action="store_true", help="check and count, but store nothing")
        parser.add_argument("--replace", action="store_true", help="close or retire imported rows that a file lacks")

    def handle(self, *, paths: list[Path], table: str, dry_run: bool, replace: bool, **_: Any) -> None:
        for outcome in import_files(user=None, paths=paths, table=table, dry_run=dry_run, replace=replace):
            for warning in outcome.warnings:
                self.note(f"Warning: {warning}")
            self.stdout.write(str(outcome))
