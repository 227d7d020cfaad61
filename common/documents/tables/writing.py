"""Writing rows as CSV or XLSX, so that text stays text in a spreadsheet."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

from django.http import FileResponse
from django.utils import timezone

from common.methods.amounts import plain
from common.methods.errors import Refused

FORMATS = ("csv", "xlsx")
XLSX_ROWS = 1_048_576
# Text that already starts with the guard gets another, so that reading can always take one off.
FORMULA = re.compile(r"'*[=+\-@\t\r]")

Rows = Iterable[Sequence[Any]]


def guard(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return "" if value != value else plain(Decimal(f"{value:.15g}"))
    if isinstance(value, int | Decimal):
        return plain(Decimal(value))
    if isinstance(value, date):
        return value.isoformat()
    return guard(str(value))


def write_csv(out: IO[str], header: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)


def write_xlsx(out: IO[bytes], name: str, header: Sequence[str], rows: Rows, text_columns: Sequence[int] = ()) -> None:
    """What people later type into `text_columns` stays text, so that a code keeps its leading zeros."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(name[:31])
    sheet.freeze_panes = "A2"
    for at, title in enumerate(header):
        column = sheet.column_dimensions[get_column_letter(at + 1)]
        column.width = min(max(len(str(title)) + 3, 14), 40)
        if at in text_columns:
            column.number_format = "@"

    def cell(value: Any) -> Any:
        if isinstance(value, datetime) and timezone.is_aware(value):
            return timezone.make_naive(value)
        if value == "" or value != value:
            return None
        if value is None or isinstance(value, int | float | Decimal | date):
            return value
        words = ILLEGAL_CHARACTERS_RE.sub("", str(value))
        if not words.startswith(("=", "#")):
            return words
        # The library would take these for a formula or an error.
        text = WriteOnlyCell(sheet, words)
        text.data_type = "s"
        return text

    sheet.append([cell(name) for name in header])
    for number, row in enumerate(rows, 2):
        if number > XLSX_ROWS:
            raise Refused(f"A worksheet holds {XLSX_ROWS:,} rows at most. Export this table as CSV.")
        sheet.append([cell(value) for value in row])
    book.save(out)


def download(name: str, header: Sequence[str], rows: Rows, form: str, text_columns: Sequence[int] = ()) -> FileResponse:
    out = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    if form == "xlsx":
        write_xlsx(out, name, header, rows, text_columns)
    else:
        # The mark makes Excel read the file as UTF-8.
        text = io.TextIOWrapper(out, encoding="utf-8-sig", newline="")
        write_csv(text, header, rows)
        text.detach()
    out.seek(0)
    return FileResponse(out, as_attachment=True, filename=f"{name}.{form}")


def attachment(name: str, parts: Iterable[bytes]) -> FileResponse:
    out = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    out.writelines(parts)
    out.seek(0)
    return FileResponse(out, as_attachment=True, filename=name)
