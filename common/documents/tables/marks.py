"""What the quick reader of workbooks does not tell: errors, formulas without a value, shown zeros and merged cells.

It gives the first two as empty cells, which would clear what is stored.
"""

from dataclasses import dataclass, field
from typing import Any

ERRORS = {
    *("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"),
    *("#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!", "#NOM?", "#¡VALOR!", "#¡REF!", "#N/D"),
}
#: Stands in a cell whose formula has no stored value.
UNSAVED = "#FORMULA!"
Place = tuple[int, int]


@dataclass
class Marks:
    """Of one sheet. Rows and columns count from 0."""

    #: What cells hold, in place of what the quick reader gives.
    cells: dict[Place, str] = field(default_factory=dict)
    #: The first and the last cell of each merged range.
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    #: The formats that pad a number, and the indents of text.
    padded: dict[Place, str] = field(default_factory=dict)
    indents: dict[Place, int] = field(default_factory=dict)
    #: The rows that a filter or a person has hidden.
    hidden: set[int] = field(default_factory=set)


def _padded(number: Any, padding: str) -> Any:
    if isinstance(number, bool) or not isinstance(number, int | float) or number % 1 or not 0 <= number < 1e15:
        return number
    digits = str(int(number)).zfill(padding.count("0"))
    extra = len(digits) - padding.count("0")
    rest = iter(digits[extra:])
    return digits[:extra] + "".join(next(rest) if sign == "0" else sign for sign in padding)


def apply(marks: Marks, rows: list[list[Any]]) -> int:
    """Mend the rows in place. Returns how many cells took the value of a merged cell above them."""

    def has(row: int, column: int) -> bool:
        return row < len(rows) and column < len(rows[row])

    for (row, column), text in marks.cells.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (row, column), padding in marks.padded.items():
        if has(row, column):
            rows[row][column] = _padded(rows[row][column], padding)
    for (row, column), indent in marks.indents.items():
        if has(row, column) and isinstance(rows[row][column], str) and rows[row][column]:
            rows[row][column] = "  " * indent + rows[row][column]
    # A row that lies wholly under merged cells is only part of a tall one.
    spans = [
        (row, column, rows[top][column])
        for (top, column), (bottom, _) in marks.merged
        if has(top, column) and rows[top][column] != ""
        for row in range(top + 1, min(bottom + 1, len(rows)))
        if has(row, column) and any(cell != "" for cell in rows[row])
    ]
    for row, column, value in spans:
        rows[row][column] = value
    return len(spans)
