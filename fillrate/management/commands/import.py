import subprocess
import sys
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import DatabaseError

from common.documents.tables.answers import TOPICS, answer_key, checked_answers
from common.documents.tables.base import TABLES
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
        for name, topic in TOPICS.items():
            ways = "|".join([*topic.answers, *["YEAR"] * (name == "year")])
            form = f"{'[HEADER=]' * topic.by_column}{ways}" if ways else "COLUMN=VALUE"
            add(f"--{name}", **many, metavar=form, help=topic.help.replace("%", "%%"))
        add(
            "--save-answers", action="store_true", help="keep these answers and columns for files with the same headers"
        )
        add("--strict", action="store_true", help="refuse what a preview would ask about, such as an implausible total")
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
        said = ((topic, *text.rpartition("=")) for topic in TOPICS for text in options[topic])
        answers = checked_answers({answer_key(topic, header): answer for topic, header, _, answer in said})
        choices = Choices(options["table"], options["encoding"], answers=answers, save_answers=options["save_answers"])
        columns = {column.name for table in TABLES.values() for column in (*table.columns, *table.also_reads)}
        for header, _, column in (text.rpartition("=") for text in options["column"]):
            if not header or (column and column not in columns):
                raise Refused(f"--column takes a header and a column's name, as in 'Our no=sku'; {column!r} is not.")
            choices.mapping[name_key(header)] = column
        done = import_files(
            user=None,
            paths=paths,
            dry_run=dry_run,
            replace=replace,
            choices=choices,
            strict=options["strict"],
            note=self.note,
        )
        for outcome in done:
            self.stdout.write(str(outcome))
        if dry_run:
            self.note("This was a dry run: nothing was stored.")
