"""From a sheet to the raw cells of the columns that its header names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from operator import itemgetter
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from common.documents.tables import limits
from common.documents.tables.base import Table
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Coded, CodedFrame, Outcome
from common.documents.tables.layout import Layout
from common.documents.tables.writing import unguard
from common.methods import number_text
from common.methods.batches import batches
from common.methods.errors import Refused

TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
#: How some programs keep a spreadsheet from dropping a code's leading zeros.
PROTECTED = re.compile(r'="([\w./-]*)"')
INVISIBLE = "\ufeff\u200b\x1a"


@dataclass
class Cells(CodedFrame):
    #: The file's own name for each column.
    labels: dict[str, str]
    #: In a wide sheet, the column that was made of the header's months.
    from_header: str = ""
    header_row: int = 1
    comma_separated: bool = False

    def label(self, name: str, at: int) -> str:
        """The header above row `at` of a column."""
        if name in self.labels:
            return self.labels[name]
        return self.labels[f"@{self.columns[self.from_header].codes[at]}"]


def _tidy(cell: Any, sheet: Sheet) -> Any:
    if not isinstance(cell, str):
        return cell
    text = cell.strip().strip(INVISIBLE).strip()
    if sheet.delimiter and text.startswith(("'", "=")):
        return protected[1] if (protected := PROTECTED.fullmatch(text)) else unguard(text)
    return text


def _is_total(row: list[Any]) -> bool:
    first, *rest = [cell for cell in row if cell != ""] or [""]
    figures = all(isinstance(cell, int | float) or number_text.readings(str(cell)) for cell in rest)
    return bool(TOTAL.fullmatch(str(first))) and 0 < len(rest) < len(row) - 1 and figures


class Body:
    """The rows under a sheet's header that hold anything, each as wide as the header."""

    def __init__(self, sheet: Sheet, layout: Layout, outcome: Outcome) -> None:
        self.sheet, self.layout, self.outcome = sheet, layout, outcome
        self.nameless = {at for at, label in enumerate(layout.labels) if not label}
        self.short: list[int] = []

    def columns(self) -> Iterator[tuple[Sequence[int], list[tuple[Any, ...]]]]:
        """A batch at a time: the rows' numbers, and their cells by column."""
        start, numbers, rows = self.layout.row + 1, cast(Sequence[int], []), cast(list[list[Any]], [])
        for batch in batches(islice(self.sheet.rows(), self.layout.row, None), 2000):
            places, start = range(start, start + len(batch)), start + len(batch)
            if places[-1] > limits.ROWS:
                raise Refused(f"{self.sheet.source} has more than the limit of {limits.ROWS:,} rows. Split it.")
            kept = places if self._regular(batch) else [n for n in places if self._fit(n, batch[n - places[0]])]
            if kept:
                # One batch is held back, since the very last row is judged apart.
                if rows:
                    yield numbers, list(zip(*rows, strict=True))
                numbers, rows = kept, batch if kept is places else [batch[n - places[0]] for n in kept]
        if rows and not self._may_end(numbers[-1], rows[-1]):
            numbers, rows = numbers[:-1], rows[:-1]
        if rows:
            yield numbers, list(zip(*rows, strict=True))

    def _regular(self, batch: list[list[Any]]) -> bool:
        if set(map(len, batch)) != {len(self.layout.cells)} or any(
            any(map(itemgetter(at), batch)) for at in self.nameless
        ):
            return False
        first = set(map(itemgetter(0), batch))
        return self.layout.cells[0] not in first and all(_tidy(cell, self.sheet) != "" for cell in first)

    def _fit(self, number: int, row: list[Any]) -> bool:
        """Pad or cut the row to the header's width, and say whether it is to be read."""
        width, sheet = len(self.layout.cells), self.sheet
        filled = [at for at, cell in enumerate(row) if cell != "" and _tidy(cell, sheet) != ""]
        if not filled or row == self.layout.cells:
            return False
        for at in (at for at in filled if at >= width or at in self.nameless):
            if sheet.delimiter and not any(self.layout.labels[at:]):
                advice = f"name its column, or put quotes around a value that holds {sheet.delimiter!r}"
                self.outcome.error(number, "", f"{row[at][:60]!r} stands beyond the last column; {advice}")
                return False
            if not any(warning.column == str(at + 1) for warning in self.outcome.warnings):
                self.outcome.warn(None, str(at + 1), "has no header and was passed over")
        if len(row) < width:
            self.short[1:] = [number]
        row[width:] = [""] * (width - len(row))
        return True

    def _may_end(self, number: int, row: list[Any]) -> bool:
        if _is_total([_tidy(cell, self.sheet) for cell in row]):
            self.outcome.warn(number, "", "is a total and was passed over")
        elif self.short == [number] and self.sheet.ends_in_mid_line:
            self.outcome.error(number, "", "ends before its last column: the file seems to be cut short")
        else:
            return True
        return False


def read_cells(kind: type[Table], sheet: Sheet, layout: Layout, outcome: Outcome) -> Cells:
    places = {c.name: layout.found[c.name] for c in kind.columns if c.name in layout.found}
    labels = {name: layout.labels[at] for name, (at,) in places.items()}
    if layout.periods:
        places[kind.wide[1]] = layout.periods
    seen: dict[str, dict[Any, int]] = {name: defaultdict(count().__next__) for name in places}
    parts: dict[str, list[NDArray[np.int32]]] = {name: [np.empty((0, len(p)), np.int32)] for name, p in places.items()}
    numbers = [np.empty(0, np.int32)]
    for batch, columns in Body(sheet, layout, outcome).columns():
        numbers.append(np.array(batch, np.int32))
        for name, positions in places.items():
            codes = [np.fromiter(map(seen[name].__getitem__, columns[at]), np.int32, len(batch)) for at in positions]
            parts[name].append(np.column_stack(codes))
    coded = {
        name: Coded([_tidy(cell, sheet) for cell in seen[name]], np.concatenate(parts.pop(name)).ravel())
        for name in places
    }
    cells = Cells(coded, np.concatenate(numbers), outcome, labels, "", layout.row, sheet.delimiter == ",")
    return _lengthen(kind, cells, layout, sheet) if layout.periods else cells


def _lengthen(kind: type[Table], cells: Cells, layout: Layout, sheet: Sheet) -> Cells:
    """A wide sheet as a row for each filled cell."""
    period, figure = kind.wide
    figures = cells.columns[figure]
    filled = figures.spread([value != "" for value in figures.values], bool)
    row, month = (at.astype(np.int32) for at in np.nonzero(filled.reshape(-1, len(layout.periods))))
    for column in cells.columns.values():
        column.codes = column.codes[filled if column is figures else row]
    cells.columns[period] = Coded([_tidy(layout.cells[at], sheet) for at in layout.periods], month)
    cells.labels |= {f"@{code}": layout.labels[at] for code, at in enumerate(layout.periods)}
    cells.numbers, cells.from_header = cells.numbers[row], period
    return cells
