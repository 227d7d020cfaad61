"""A sheet as it came, with a column that says what is wrong in each row. Once mended, it imports as it is."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from common.documents.tables.layout import ERROR_COLUMN
from common.documents.tables.source import Source
from common.documents.tables.writing import guard, unguard, write_xlsx
from common.methods import number_text
from common.methods.errors import Refused


def _rows(source: Source) -> Iterator[list[Any]]:
    notes, layout = defaultdict(list), source.layout
    for problem in source.outcome.errors:
        notes[problem.row or layout.row].append(f"{problem.column}: {problem.message}".removeprefix(": "))
    # It stands first, so that a row with a cell too many keeps it under its header.
    old = layout.labels[:1] == [ERROR_COLUMN]
    with suppress(Refused):
        for number, row in enumerate(source.sheet.rows(), 1):
            yield [ERROR_COLUMN if number == layout.row else "; ".join(notes.get(number, [])), *row[old:]]


def write_bad_rows(out: IO[bytes], source: Source) -> str:
    """Returns the kind of file: a workbook's cells keep their types, and a text file its delimiter."""
    rows = _rows(source)
    if not source.sheet.delimiter:
        write_xlsx(out, source.kind.name, next(rows), rows)
        return "xlsx"
    text = io.TextIOWrapper(out, encoding="utf-8-sig", newline="")
    csv.writer(text, delimiter=source.sheet.delimiter).writerows(map(_inert, row) for row in rows)
    text.detach()
    return "csv"


def _inert(cell: str) -> str:
    guarded = guard(unguard(cell))
    return cell if guarded == cell or number_text.readings(cell) else guarded
