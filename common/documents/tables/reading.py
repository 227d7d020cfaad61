"""From a sheet to the raw cells of the columns that its header names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.documents.tables import limits
from common.documents.tables.answers import answer_to
from common.documents.tables.aside import Aside
from common.documents.tables.base import Table
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Cells, Coded, Outcome
from common.documents.tables.furniture import tidy
from common.documents.tables.layout import Layout
from common.documents.tables.levels import give_parents, indentation
from common.documents.tables.shaping import Shaper
from common.documents.tables.wide import lengthen
from common.methods.batches import batches
from common.methods.errors import Refused


def _records(shaper: Shaper) -> Iterator[tuple[Sequence[int], list[tuple[Any, ...]]]]:
    """A batch at a time: the records' row numbers, and their cells by column."""
    sheet, start = shaper.sheet, shaper.layout.row + 1
    for batch in batches(islice(sheet.rows(), start - 1, None), 2000):
        numbers, start = range(start, start + len(batch)), start + len(batch)
        if numbers[-1] > limits.ROWS:
            raise Refused(f"{sheet.source} has more than the limit of {limits.ROWS:,} rows. Split it.")
        is_even = set(map(len, batch)) == {shaper.width}
        if is_even and shaper.is_plain(numbers[-1], columns := list(zip(*batch, strict=True))):
            yield numbers, columns
        elif kept := {n: record for n, row in zip(numbers, batch, strict=True) if (record := shaper.record(n, row))}:
            yield list(kept), list(zip(*kept.values(), strict=True))
    shaper.finish()


def read_cells(kind: type[Table], sheet: Sheet, layout: Layout, outcome: Outcome, answers: Mapping[str, str]) -> Cells:
    shaper = Shaper(kind, sheet, layout, outcome, answers)
    places = {c.name: layout.found[c.name] for c in (*kind.columns, *kind.also_reads) if c.name in layout.found}
    labels = {name: layout.labels[at] for name, (at,) in places.items()}
    if layout.periods:
        places[kind.wide[1]] = layout.periods
    if shaper.grouped:
        places[shaper.grouped] = [shaper.width]
    seen: dict[str, dict[Any, int]] = {name: defaultdict(count().__next__) for name in places}
    parts: dict[str, list[NDArray[np.int32]]] = {name: [np.empty((0, len(p)), np.int32)] for name, p in places.items()}
    numbers = [np.empty(0, np.int32)]
    aside = Aside(kind, layout, answers)
    for batch, columns in _records(shaper):
        numbers.append(np.array(batch, np.int32))
        aside.take(columns)
        for name, positions in places.items():
            codes = [np.fromiter(map(seen[name].__getitem__, columns[at]), np.int32, len(batch)) for at in positions]
            parts[name].append(np.column_stack(codes))
    rows = np.concatenate(numbers)
    kept = ~np.isin(rows, shaper.withdrawn) if shaper.withdrawn else slice(None)
    coded = {
        name: Coded([tidy(cell, sheet) for cell in seen[name]], np.concatenate(parts.pop(name))[kept].ravel())
        for name in places
    }
    if shaper.withdrawn:
        coded = {name: column.only(np.ones(len(column.codes), bool)) for name, column in coded.items()}
    cells = Cells(coded, rows[kept], outcome, labels, "", layout.row, sheet.delimiter == ",", dict(layout.derived))
    cells.aside, cells.continued, cells.bare = aside.columns(kept), shaper.continued, shaper.bare
    if layout.periods:
        lengthen(kind, cells, layout, sheet)
    if kind.tree and layout.derived.get(kind.tree[0]) == "levels":
        indents = {} if "level" in places else dict(indentation(sheet, layout.row, *places[kind.tree[1]]))
        give_parents(cells, kind.tree, indents, answer_to(answers, "every", kind.tree[0]))
    _doubt_open_quotes(cells, sheet, shaper.width)
    return cells


def _doubt_open_quotes(cells: Cells, sheet: Sheet, width: int) -> None:
    """Two stray quotes make one cell of all that lies between them, and that is valid CSV."""
    for name, column in cells.columns.items() if sheet.delimiter and width > 1 else ():
        for code, text in enumerate(column.values):
            if (
                isinstance(text, str)
                and "\n" in text
                and text.count(sheet.delimiter) >= width - 1
                and name != "address"
            ):
                for at in np.flatnonzero(column.codes == code)[:1].tolist():
                    cause = "runs over several lines, which look like rows: a quote may be left open"
                    cells.outcome.doubt(int(cells.numbers[at]), cells.label(name, at), cause)
                    return
