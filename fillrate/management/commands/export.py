from argparse import ArgumentParser
from pathlib import Path
from typing import IO, Any, cast

from common.documents.tables.names import table_named
from common.documents.tables.writing import write_csv, write_xlsx
from common.management import base
from common.methods.errors import Refused


class Command(base.Command):
    help = "Write a table as CSV, or as XLSX when the output file ends in .xlsx."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("table")
        parser.add_argument("--output", type=Path, metavar="FILE")

    def handle(self, *, table: str, output: Path | None, **_: Any) -> None:
        resource = table_named(table)()
        if output is None:
            write_csv(cast(IO[str], self.stdout), resource.header, resource.rows())
            return
        try:
            if output.suffix.lower() == ".xlsx":
                with output.open("wb") as book:
                    write_xlsx(book, resource.name, resource.header, resource.rows(), resource.text_columns)
            else:
                with output.open("w", encoding="utf-8", newline="") as text:
                    write_csv(text, resource.header, resource.rows())
        except OSError as error:
            raise Refused(f"{output} cannot be written: {error.strerror}") from error
