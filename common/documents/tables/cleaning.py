"""From raw cells to valid values, with every cell that is not valid reported."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np

from common.documents.tables import limits
from common.documents.tables.base import Table
from common.documents.tables.columns import Column, Reference, as_text
from common.documents.tables.conventions import Ambiguous, Unreadable, interpret
from common.documents.tables.frame import Coded, CodedFrame, Question
from common.documents.tables.names import name_key
from common.documents.tables.reading import Cells
from common.methods.date_text import Month
from common.methods.number_text import CURRENCY

SPREADSHEET_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}


def answer_key(topic: str, column: str) -> str:
    """Where the answer for one column is kept. The topic alone answers for every column."""
    return f"{topic}:{name_key(column)}"


def clean_cells(table: Table, cells: Cells, answers: Mapping[str, str], *, references: bool = True) -> CodedFrame:
    """The rows that are valid throughout. Without `references`, codes are not looked up."""
    bad, columns = np.zeros(len(cells.numbers), bool), {}
    for name, raw in cells.columns.items():
        column = table.fields[name]
        if isinstance(column.widget, Reference) and not references:
            continue
        try:
            values = _interpreted(column, cells, answers)
        except Ambiguous as doubt:
            at = int(np.argmax(raw.codes == doubt.at))
            row = cells.header_row if name == cells.from_header else int(cells.numbers[at])
            label, text = cells.labels.get(name, name), raw.values[doubt.at]
            cells.outcome.questions.append(
                Question(cells.outcome.source, row, label, column.widget.topic, text, doubt.options)
            )
            continue
        column.widget.prepare()
        causes = {}
        for code, value in enumerate(values):
            try:
                values[code] = _clean(column, value)
            except ValueError as error:
                values[code], causes[code] = None, f"{_quoted(raw.values[code])}{error}"
        if causes:
            wrong = np.isin(raw.codes, list(causes))
            _report(cells, name, np.flatnonzero(wrong), causes)
            bad |= wrong
        columns[name] = Coded(values, raw.codes)
    if bad.any():
        for coded in columns.values():
            coded.codes = coded.codes[~bad]
    return CodedFrame(columns, cells.numbers[~bad], cells.outcome)


def _interpreted(column: Column, cells: Cells, answers: Mapping[str, str]) -> list[Any]:
    name, topic = column.name, column.widget.topic
    # A database writes NULL for an empty cell.
    raw = ["" if topic and value in ("NULL", "null") else value for value in cells.columns[name].values]
    if not topic:
        return raw
    keys = [answer_key(topic, cells.labels.get(name, name)), answer_key(topic, name), topic]
    answer = next((answers[key] for key in keys if answers.get(key)), "")
    if topic == "decimal":
        raw = ["0" if column.required and value in ("-", "–") else value for value in raw]
        signs = {sign[0] for value in raw if isinstance(value, str) and (sign := CURRENCY.search(value))}
        if len(signs) > 1:
            cells.outcome.warn(
                None, cells.labels.get(name, name), f"mixes {', '.join(sorted(signs))}; nothing was converted"
            )
    values = interpret(topic, raw, answer, comma_separated=cells.comma_separated)
    return _as_months(values) if name == cells.from_header else values


def _as_months(days: list[Any]) -> list[Any]:
    """A spreadsheet turns a month in a header into its first or its last day."""
    if all(isinstance(day, date) and day.year < 9999 for day in days):
        ends = [(day + timedelta(1)).day == 1 for day in days]
        if all(ends) or all(day.day == 1 for day in days):
            return [Month(day.year, day.month, 1) for day in days]
    return days


def _clean(column: Column, value: Any) -> Any:
    if isinstance(value, Unreadable):
        raise ValueError(value.cause)
    if isinstance(value, str):
        if len(value) > limits.CELL_CHARACTERS:
            raise ValueError(f"is longer than the limit of {limits.CELL_CHARACTERS:,} characters")
        if value in SPREADSHEET_ERRORS:
            raise ValueError("is a spreadsheet's error, not a value")
        if not value:
            if column.required:
                raise ValueError("is required but empty")
            return None
    return column.widget.clean(value)


def _quoted(cell: Any) -> str:
    text = as_text(cell)
    return f"{text[:60] + '…' * (len(text) > 60)!r} " if text else ""


def _report(cells: Cells, name: str, rows: Any, causes: dict[int, str]) -> None:
    codes, outcome = cells.columns[name].codes, cells.outcome
    if name == cells.from_header:
        for code, cause in causes.items():
            outcome.error(cells.header_row, cells.labels[f"@{code}"], cause)
        return
    if cells.from_header and name in cells.labels:
        # One cell of a wide row is behind all its months.
        rows = rows[np.unique(cells.numbers[rows], return_index=True)[1]]
    outcome.unlisted += max(len(rows) - limits.PROBLEMS, 0)
    for at in rows[: limits.PROBLEMS].tolist():
        outcome.error(int(cells.numbers[at]), cells.label(name, at), causes[codes[at]])
