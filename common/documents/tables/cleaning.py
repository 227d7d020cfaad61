"""From raw cells to valid values, with every cell that is not valid reported."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from common.documents.tables import limits
from common.documents.tables.answers import TOPICS, answer_key
from common.documents.tables.base import Table
from common.documents.tables.columns import POINTED_CODE, Code, Column, NoRecord, Raw, Reference, Unknown, as_text
from common.documents.tables.conventions import Ambiguous, Unreadable
from common.documents.tables.frame import Cells, Coded, CodedFrame, Question
from common.documents.tables.interpreting import interpreted
from common.documents.tables.marks import ERRORS, UNSAVED
from common.documents.tables.names import OPPOSITE, name_key
from common.methods.amounts import LARGEST, to_decimal
from common.methods.arrays import Bools


@dataclass
class Checked:
    """A column's distinct values. Those that are not valid are `None`, with their cause by their place."""

    values: list[Any]
    causes: dict[int, str] = field(default_factory=dict)
    #: By reason, the places of values whose rows are to be passed over.
    passed: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))


def clean_cells(table: Table, cells: Cells, *, references: bool = True) -> CodedFrame:
    """The rows that are valid throughout. Without `references`, codes are not looked up."""
    checked: dict[str, Checked] = {}
    for name in cells.columns:
        column = table.readable[name]
        if not isinstance(column.widget, Raw) and (references or not isinstance(column.widget, Reference)):
            try:
                checked[name] = _check(table, column, cells)
            except Ambiguous as doubt:
                _ask(cells, name, doubt)
    passed, bad = np.zeros(len(cells.numbers), bool), np.zeros(len(cells.numbers), bool)
    for name, one in checked.items():
        for reason, codes in one.passed.items():
            rows = np.isin(cells.columns[name].codes, codes) & ~passed
            cells.outcome.pass_over(reason, np.unique(cells.numbers[rows]).tolist())
            passed |= rows
    for name, one in checked.items():
        if one.causes:
            wrong = np.isin(cells.columns[name].codes, list(one.causes)) & ~passed
            _report(cells, name, np.flatnonzero(wrong), one.causes)
            bad |= wrong
    columns = {name: Coded(one.values, cells.columns[name].codes) for name, one in checked.items()}
    frame = CodedFrame(columns, cells.numbers, cells.outcome)
    if (bad | passed).any():
        frame.keep(~(bad | passed))
    for name, numbers, factor in cells.factors:
        if name in frame.columns:
            _scale(frame, name, np.isin(frame.numbers, numbers), factor)
    return frame


def _scale(frame: CodedFrame, name: str, rows: Bools, factor: Decimal) -> None:
    column = frame.columns[name]
    some, codes = column.only(rows), column.codes.copy()
    codes[rows] = some.codes + len(column.values)
    scaled = [value and value * factor for value in some.values]
    for at in (at for at, value in enumerate(scaled) if value and abs(value) > LARGEST):
        frame.outcome.error(int(frame.numbers[rows][some.codes == at][0]), name, f"comes to more than {LARGEST:,}")
        scaled[at] = Decimal(0)
    frame.columns[name] = Coded(column.values + [value and to_decimal(value) for value in scaled], codes)


def _check(table: Table, column: Column, cells: Cells) -> Checked:
    raw, widget = cells.columns[column.name].values, column.widget
    checked, label = Checked(interpreted(table, column, cells)), cells.labels.get(column.name, column.name)
    widget.prepare()
    for code, value in enumerate(checked.values):
        try:
            checked.values[code] = _clean(column, value)
        except ValueError as error:
            checked.values[code] = None
            if isinstance(error, NoRecord):
                checked.passed[str(error)].append(code)
            elif isinstance(error, Unknown) and table.answers.get("unknown") == "skip":
                checked.passed[f"the {widget.noun} is not known"].append(code)
            else:
                checked.causes[code] = f"{_quoted(raw[code])}{error}"
    if column.name == "active" and name_key(label) in OPPOSITE:
        checked.values = [None if value is None else not value for value in checked.values]
        cells.outcome.step(label, "was read as the opposite of active")
    codes = [value for value in checked.values if value] if type(widget) is Code else []
    if codes and all(map(POINTED_CODE.fullmatch, codes)):
        cells.outcome.doubt(None, label, f"has codes such as {codes[0]!r}, which are not the same as {codes[0][:-2]!r}")
    for remark in widget.remarks():
        cells.outcome.step(label, remark)
    return checked


def _ask(cells: Cells, name: str, doubt: Ambiguous) -> None:
    raw, label = cells.columns[name], cells.labels.get(name, name)
    rows = cells.numbers[raw.codes == doubt.at]
    row = int(rows[0]) if len(rows) and name != cells.from_header else cells.header_row
    key, value = answer_key(doubt.topic, label * TOPICS[doubt.topic].by_column), as_text(raw.values[doubt.at])
    cells.outcome.questions.append(
        Question(cells.outcome.source, row, label, doubt.topic, value, doubt.options, key, doubt.cause, doubt.likely)
    )


def _clean(column: Column, value: Any) -> Any:
    if isinstance(value, Unreadable):
        raise ValueError(value.cause)
    if isinstance(value, str):
        if len(value) > limits.CELL_CHARACTERS:
            raise ValueError(f"is longer than the limit of {limits.CELL_CHARACTERS:,} characters")
        if value in ERRORS:
            raise ValueError("is a spreadsheet's error, not a value; mend its formula, or type the value")
        if value == UNSAVED:
            raise ValueError("is a formula without a stored value; open the file in a spreadsheet and save it again")
        if not value:
            if column.required:
                raise ValueError("is required but empty")
            return None
    return column.widget.clean(value)


def _quoted(cell: Any) -> str:
    text = as_text(cell)
    return f"{text[:60] + '…' * (len(text) > 60)!r} " if text and text != UNSAVED else ""


def _report(cells: Cells, name: str, rows: Any, causes: dict[int, str]) -> None:
    codes, outcome = cells.columns[name].codes, cells.outcome
    if name == cells.from_header or cells.derived.get(name) == "every":
        for code, cause in causes.items():
            outcome.error(cells.header_row, cells.labels[f"@{code}"] if name == cells.from_header else name, cause)
        return
    if cells.from_header and (name in cells.labels or name in cells.derived):
        # One cell of a wide row is behind all its months.
        rows = rows[np.unique(cells.numbers[rows], return_index=True)[1]]
    outcome.unlisted += max(len(rows) - limits.PROBLEMS, 0)
    for at in rows[: limits.PROBLEMS].tolist():
        outcome.error(int(cells.numbers[at]), cells.label(name, at), causes[codes[at]])
