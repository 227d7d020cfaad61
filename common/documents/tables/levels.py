"""A tree that is given by level or by indentation, as CAD programs list a bill."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from common.documents.tables.columns import as_text
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Cells, Coded


def indentation(sheet: Sheet, header_row: int, at: int) -> Iterator[tuple[int, int]]:
    """For each row that has a cell at that position, its number and the spaces before that cell."""
    for number, row in enumerate(islice((sheet.as_typed or sheet.rows)(), header_row, None), header_row + 1):
        if len(row) > at and (text := as_text(row[at])).strip():
            yield number, len(text) - len(text.lstrip())


def _depths(levels: list[str]) -> list[int | None]:
    """From 0, 1, 2; from .1, ..2; or from 1, 1.1, 1.1.1."""
    is_outline = any(re.fullmatch(r"\d+(\.\d+)+\.?", text) for text in levels)
    depths: list[int | None] = []
    for text in levels:
        if is_outline and re.fullmatch(r"[0-9]+(\.[0-9]+)*\.?", text):
            depths.append(0 if text == "0" else text.rstrip(".").count(".") + 1)
        else:
            found = None if is_outline else re.fullmatch(r"[.\s*_-]*([0-9]{1,3})", text)
            depths.append(int(found[1]) if found else None)
    return depths


def _column(cells: Cells, name: str) -> list[Any]:
    column = cells.columns.get(name)
    return column.spread(column.values, object).tolist() if column else [""] * len(cells.numbers)


def give_parents(cells: Cells, tree: tuple[str, ...], indents: dict[int, int], top: str) -> None:
    """Each row's parent is the nearest row above it of a lesser depth. `top` is the parent of rows that have none."""
    (parent, child), outcome, numbers = tree, cells.outcome, cells.numbers.tolist()
    by_level, levels = "level" in cells.columns, [as_text(level) for level in _column(cells, "level")]
    depths = _depths(levels) if by_level else [indents.get(number, 0) for number in numbers]
    if by_level and levels[:1] == [""]:
        depths[0] = -1
    above: list[int | None] = []
    path: list[tuple[int, int]] = []
    for at, depth in enumerate(depths):
        if depth is None:
            cause = f"{levels[at][:60]!r} is not a level such as 2, ..2 or 1.1"
            outcome.error(numbers[at], cells.labels["level"], cause)
            above.append(at)
            continue
        path = [(lesser, row) for lesser, row in path if lesser < depth]
        if by_level and path and 0 <= path[-1][0] < depth - 1:
            outcome.error(numbers[at], cells.labels["level"], f"lies over one level below row {numbers[path[-1][1]]}")
        above.append(path[-1][1] if path else None)
        path.append((depth, at))
    codes, roots = _column(cells, child), [at for at, row in enumerate(above) if row is None]
    # Tops without parts of their own can only be the parts of something that the list does not name.
    if not top and set(roots) - set(above) and not any(depths[at] == 0 and by_level for at in roots):
        advice = f"say which it is on the page, or with --every {parent}=CODE"
        outcome.lacks.append(parent)
        outcome.error(numbers[roots[0]], parent, f"the top rows are parts of an item that is not named; {advice}")
    is_named = len(roots) == 1 and as_text(codes[roots[0]]).casefold() == top.casefold()
    cells.columns[parent] = Coded.of(top if row is None else codes[row] for row in above)
    cells.derived[parent] = "levels"
    how = f"by {cells.labels['level']}" if by_level else "by its indentation"
    outcome.step("", f"is a tree {how}: each row is a part of the nearest row above it that lies higher")
    is_top = np.isin(np.arange(len(numbers)), [] if top and not is_named else roots)
    repeated = _repeated(cells, codes, above)
    cells.pass_over("the parts of an assembly that is listed again", repeated)
    cells.pass_over("the top of the tree, which is part of nothing", is_top[~repeated])


def _repeated(cells: Cells, codes: list[Any], above: list[int | None]) -> Any:
    """An assembly that is used twice is listed twice with all its parts, but has them once."""
    parts: dict[int, list[int]] = defaultdict(list)
    for at, row in enumerate(above):
        if row is not None and row != at:
            parts[row].append(at)
    quantities, repeated = _column(cells, "quantity"), np.zeros(len(codes), bool)
    first: dict[str, tuple[int, list[tuple[str, str]]]] = {}
    for row, rows in parts.items():
        content = sorted((as_text(codes[at]).casefold(), as_text(quantities[at])) for at in rows)
        known, listed = first.setdefault(as_text(codes[row]).casefold(), (row, content))
        repeated[rows] = known != row
        if listed != content:
            cause = f"{as_text(codes[row])} has other parts here than under row {cells.numbers[known]}"
            cells.outcome.error(int(cells.numbers[row]), "", cause)
    return repeated
