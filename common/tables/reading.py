"""From a file to a frame of valid values."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common.errors import Refused
from common.tables.base import Table
from common.tables.frame import Frame, Outcome
from common.tables.writing import unguard

SUFFIXES = {".csv", ".xlsx"}


@dataclass(frozen=True)
class Sheet:
    source: str
    name: str
    rows: list[list[Any]]


def read_sheets(path: Path) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if path.suffix.lower() == ".xlsx":
            book = CalamineWorkbook.from_path(path)
            return [
                Sheet(f"{path.name}, sheet {n}", n, book.get_sheet_by_name(n).to_python()) for n in book.sheet_names
            ]
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [Sheet(path.name, path.stem, [[unguard(cell) for cell in row] for row in csv.reader(file)])]
    except (OSError, UnicodeError, csv.Error, CalamineError) as error:
        raise Refused(f"{path.name} cannot be read: {error}") from error


def read_frame(table: Table, sheet: Sheet) -> Frame:
    frame = Frame({}, [], Outcome(table.name, sheet.source))
    header = [str(cell).strip().casefold() for cell in sheet.rows[0]] if sheet.rows else []
    for name in header:
        if name and name not in table.fields:
            frame.warn(None, name, "is not a column of this table and was passed over")
    for column in table.fields.values():
        if column.required and column.name not in header:
            frame.error(1, column.name, "this required column is missing")
    if frame.outcome.errors:
        return frame
    body = {number: row for number, row in enumerate(sheet.rows[1:], 2) if any(cell != "" for cell in row)}
    columns: dict[str, list[Any]] = {}
    for column in (c for c in table.fields.values() if c.name in header):
        column.widget.prepare()
        at = header.index(column.name)
        values = columns[column.name] = []
        for number, row in body.items():
            cell = row[at] if at < len(row) else ""
            cell = cell.strip() if isinstance(cell, str) else cell
            try:
                values.append(None if cell == "" else column.widget.clean(cell))
            except ValueError as error:
                values.append(None)
                frame.error(number, column.name, f"{cell!r} {error}")
            if cell == "" and column.required:
                frame.error(number, column.name, "is required but empty")
    bad = {problem.row for problem in frame.outcome.errors}
    keep = [at for at, number in enumerate(body) if number not in bad]
    frame.numbers = [number for number in body if number not in bad]
    frame.columns = {name: [values[at] for at in keep] for name, values in columns.items()}
    return frame
