import subprocess
import sys
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import DatabaseError

from common.documents.tables.base import TABLES
from common.documents.tables.cleaning import answer_key
from common.documents.tables.conventions import CHOICES
from common.documents.tables.names import name_key
from common.management import base
from common.methods.errors import Refused
from common.selectors.installation import is_installed
from common.services.children import child_environment, python_command
from common.services.imports import import_files
from common.services.sources import Choices


class Command(base.Command):
    help = "Load files, folders or workbooks, all or nothing."
    creates = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("paths", nargs="+", type=Path, metavar="PATH")
        add("--table", default="", help="the table, where the file's name does not say")
        add("--dry-run", action="store_true", help="check and count, but store nothing")
        add("--replace", action="store_true", help="close or retire imported rows that a file lacks")
        many: dict[str, Any] = {"action": "append", "default": []}
        add("--decimal", **many, metavar="[HEADER=]MARK", help="point or comma, where a column could have either")
        add("--dates", **many, metavar="[HEADER=]ORDER", help="dmy, mdy or ymd, where a column could have either")
        add("--column", **many, metavar="HEADER=COLUMN", help="what a header stands for; HEADER= passes it over")
        add("--encoding", default="", help="the code page of text files that are not Unicode, such as cp1250")

    def run_from_argv(self, argv: list[str]) -> None:
        self._called_from_command_line = True
        dry_run = self.create_parser(*argv[:2]).parse_known_args(argv[2:])[0].dry_run
        with suppress(DatabaseError):
            if dry_run and not is_installed():
                self.note("There is no installation here, so the files are checked against an empty one.")
                with TemporaryDirectory() as home:
                    scratch = child_environment(FILLRATE_HOME=home, DATABASE_URL="")
                    subprocess.run(python_command("fillrate", "migrate", "--verbosity=0"), env=scratch, check=True)
                    sys.exit(subprocess.call(python_command("fillrate", *argv[1:]), env=scratch))
        super().run_from_argv(argv)

    def handle(self, *, paths: list[Path], dry_run: bool, replace: bool, **options: Any) -> None:
        choices = Choices(options["table"], options["encoding"])
        for topic, allowed in CHOICES.items():
            for header, _, answer in (text.rpartition("=") for text in options[topic]):
                if answer not in allowed:
                    raise Refused(f"--{topic} takes {' or '.join(allowed)}, not {answer!r}.")
                choices.answers[answer_key(topic, header) if header else topic] = answer
        columns = {column.name for table in TABLES.values() for column in table.columns}
        for header, _, column in (text.rpartition("=") for text in options["column"]):
            if not header or (column and column not in columns):
                raise Refused(f"--column takes a header and a column's name, as in 'Our no=sku'; {column!r} is not.")
            choices.mapping[name_key(header)] = column
        done = import_files(user=None, paths=paths, dry_run=dry_run, replace=replace, choices=choices, note=self.note)
        for outcome in done:
            self.stdout.write(str(outcome))
        if dry_run:
            self.note("This was a dry run: nothing was stored.")
