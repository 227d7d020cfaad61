"""Finding a sheet's header, and which of a table's columns each of its cells stands for."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from pathlib import PurePath
from typing import Any

from common.documents.tables import limits
from common.documents.tables.base import TABLES, Table
from common.documents.tables.columns import as_text, nearest
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Outcome
from common.documents.tables.names import HEADER_ROWS, alias_keys, name_key
from common.methods import date_text

#: The column that a download of bad rows adds.
ERROR_COLUMN = "import_error"


@dataclass
class Layout:
    row: int
    cells: list[Any]
    #: The header's cells as text. A repeated one is numbered, so that each can be named.
    labels: list[str]
    #: The positions that stand for each column. More than one is a clash.
    found: dict[str, list[int]] = field(default_factory=dict)
    #: In a wide sheet, the positions of the months.
    periods: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @property
    def signature(self) -> str:
        """The same for next month's file: dates in the header do not count."""
        keys = {name_key(label) for label, cell in zip(self.labels, self.cells, strict=True) if not _is_period(cell)}
        return hashlib.sha256(" ".join(sorted(keys - {"", name_key(ERROR_COLUMN)})).encode()).hexdigest()

    @property
    def fit(self) -> tuple[int, int, int]:
        return len(self.found) + 2 * bool(self.periods), -len(self.missing), len(self.unknown)


def _is_period(cell: Any) -> bool:
    return isinstance(cell, date) or bool(date_text.readings(as_text(cell).strip()))


def _labels(cells: list[Any]) -> list[str]:
    seen: Counter[str] = Counter()
    labels = []
    for cell in cells:
        text = f"{cell:%Y-%m-%d}" if isinstance(cell, date) else " ".join(as_text(cell).replace("\0", "").split())[:100]
        seen[name_key(text)] += 1
        labels.append(f"{text} ({seen[name_key(text)]})" if text and seen[name_key(text)] > 1 else text)
    return labels


def _match(kind: type[Table], number: int, cells: list[Any], mapping: Mapping[str, str]) -> Layout:
    layout, names = Layout(number, cells, _labels(cells)), [column.name for column in kind.columns]
    exact = {name_key(name): name for name in names}
    aliases = {key: column.name for column in reversed(kind.columns) for key in alias_keys(column)}
    ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for at, (label, cell) in enumerate(zip(layout.labels, cells, strict=True)):
        told, key = mapping.get(name_key(label)), name_key(cell)
        if not label or told == "" or key == name_key(ERROR_COLUMN):
            continue
        for rank, name in enumerate([told if told in names else None, exact.get(key), aliases.get(key)]):
            if name:
                ranked[name].append((rank, at))
                break
        else:
            layout.unknown.append(at)
    for name, claims in ranked.items():
        layout.found[name] = [at for rank, at in claims if rank == min(claims)[0]]
        layout.unknown += [at for rank, at in claims if rank != min(claims)[0]]
    if kind.wide and kind.wide[0] not in layout.found:
        layout.periods = [at for at in layout.unknown if _is_period(cells[at])] if layout.found else []
    if layout.periods:
        # Beside months, a quantity or a count of lines is a total over them.
        for name in [name for name in layout.found if name not in kind.wide_key]:
            layout.unknown += layout.found.pop(name)
    layout.unknown = sorted(set(layout.unknown) - set(layout.periods))
    given = [*layout.found, *(kind.wide if layout.periods else ())]
    layout.missing = [column.name for column in kind.columns if column.required and column.name not in given]
    return layout


def sheet_head(sheet: Sheet) -> list[list[Any]]:
    return [row[: limits.COLUMNS + 1] for row in islice(sheet.rows(), HEADER_ROWS + 20)]


def find_layout(kind: type[Table], head: list[list[Any]], mapping: Mapping[str, str]) -> Layout:
    """The header is the first row that names most columns. `mapping` gives a header's key its column, or none."""
    layouts = [_match(kind, number, cells, mapping) for number, cells in enumerate(head[:HEADER_ROWS], 1)]
    most = max(layout.fit[0] for layout in layouts)
    if not most:
        return max(layouts, key=lambda layout: layout.fit[2])
    best = next(layout for layout in layouts if layout.fit[0] == most)
    # A title such as "Item" names a column too, but stands alone above a wider row.
    wider = (x for x in layouts[best.row :] if x.fit[0] == most and sum(map(bool, x.labels)) > 1)
    return next(wider, best) if sum(map(bool, best.labels)) == 1 else best


def layout_report(kind: type[Table], layout: Layout, outcome: Outcome) -> None:
    if sum(map(bool, layout.labels)) > limits.COLUMNS:
        outcome.error(layout.row, "", f"has more than the limit of {limits.COLUMNS:,} columns")
        return
    spare = {layout.labels[at]: name_key(layout.labels[at]) for at in layout.unknown}
    for name in layout.missing:
        hint = nearest(name_key(name), spare)
        if kind.wide[:1] == (name,) and any(key in date_text.MONTHS for key in spare.values()):
            hint = "; a month in the header needs its year, as in Mar 2026"
        outcome.error(layout.row, name, f"this required column is missing{hint}")
    for name, places in layout.found.items():
        if len(places) > 1:
            both = " and ".join(repr(layout.labels[at]) for at in places)
            outcome.error(layout.row, name, f"could be {both}; remove one, or choose it on the page or with --column")
    free = {column.name: name_key(column.name) for column in kind.columns if column.name not in layout.found}
    for label, key in spare.items():
        outcome.warn(None, label, f"is not a column of {kind.name} and was passed over{nearest(key, free)}")


def guess_table(sheet: Sheet, head: list[list[Any]]) -> type[Table] | None:
    """The table that a sheet looks like, by its columns and then the words in its name. Only ever a suggestion."""
    words = {word.rstrip("s") for word in re.findall("[a-z]+", (sheet.tab or PurePath(sheet.file).stem).casefold())}
    scores = {}
    for kind in (kind for kind in TABLES.values() if kind.importable):
        layout = find_layout(kind, head, {})
        named = any({word.rstrip("s") for word in name.split("_")} <= words for name in (kind.name, *kind.also_called))
        if layout.fit[0] + named > 1 and (named or not layout.missing):
            scores[kind] = not layout.missing, layout.fit[0] + named, named, -len(kind.columns)
    return max(scores, key=scores.__getitem__, default=None)
