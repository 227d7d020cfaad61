"""Finding a sheet's header, and which of a table's columns each of its cells stands for."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import combinations_with_replacement, islice
from typing import Any, NamedTuple

from common.documents.tables import limits
from common.documents.tables.base import Table
from common.documents.tables.columns import Column, Reference, as_text, nearest
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Outcome
from common.documents.tables.names import HEADER_ROWS, VAGUE, alias_keys, further_keys, name_key, of_a_line
from common.documents.tables.periods import is_period
from common.documents.tables.units import header_unit, units_of

#: The column that a download of bad rows adds.
ERROR_COLUMN = "import_error"
ITEM_COLUMNS = ("sku", "component")
#: How good a header's claim to a column is. Further names lie between the last two.
TOLD, EXACT, USUAL, LAST = 0, 1, 2, 100


class Claim(NamedTuple):
    """The least wins: what a person said, then a line's header over its document's, then the better name."""

    guessed: bool
    of_document: bool
    rank: int
    at: int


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
    #: The positions that the header marks as a line's. The others are then its document's.
    lines: set[int] = field(default_factory=set)
    #: Every claim to each column, the best first.
    claims: dict[str, list[Claim]] = field(default_factory=dict)
    #: The columns that the sheet's shape gives, and how: by `headings` or by `levels`.
    derived: dict[str, str] = field(default_factory=dict)

    @property
    def signature(self) -> str:
        """The same for next month's file: dates in the header do not count."""
        return _signed(self._keys())

    def _keys(self) -> set[str]:
        keys = {name_key(label) for label, cell in zip(self.labels, self.cells, strict=True) if not is_period(cell)}
        return keys - {"", name_key(ERROR_COLUMN)}

    def is_wider_than(self, signature: str) -> bool:
        """Whether this is that header with one or two more columns, which stand for nothing that is stored."""
        keys, spare = self._keys(), [name_key(self.labels[at]) for at in self.unknown[-60:]]
        spare += [name_key(self.labels[places[0]]) for name, places in self.found.items() if name.startswith("item_")]
        return any(_signed(keys - set(more)) == signature for more in combinations_with_replacement(spare, 2))

    @property
    def fit(self) -> tuple[int, int, int]:
        return len(self.found) + 2 * bool(self.periods), -len(self.missing), len(self.unknown)

    def give(self, name: str, at: int) -> None:
        """Take a position that no column has."""
        self.found[name] = [at]
        self.unknown = [other for other in self.unknown if other != at]
        self.missing = [other for other in self.missing if other != name]


def _signed(keys: set[str]) -> str:
    return hashlib.sha256(" ".join(sorted(keys)).encode()).hexdigest()


def _labels(cells: list[Any]) -> list[str]:
    seen: Counter[str] = Counter()
    labels = []
    for cell in cells:
        text = f"{cell:%Y-%m-%d}" if isinstance(cell, date) else " ".join(as_text(cell).replace("\0", "").split())[:100]
        seen[name_key(text)] += 1
        labels.append(f"{text} ({seen[name_key(text)]})" if text and seen[name_key(text)] > 1 else text)
    return labels


@cache
def _names(kind: type[Table]) -> dict[str, tuple[str, int]]:
    """For the key of each name, its column and its rank."""
    names: dict[str, tuple[str, int]] = {name_key(column.name): (column.name, EXACT) for column in kind.columns}
    for column in kind.columns:
        for key in alias_keys(column):
            names.setdefault(key, (column.name, LAST if key in VAGUE else USUAL))
    for column in kind.columns:
        for place, key in enumerate(further_keys(column), 1):
            names.setdefault(key, (column.name, USUAL + place))
    for column in kind.also_reads:
        for place, name in enumerate([column.name, *column.aliases], 1):
            names.setdefault(name_key(name), (column.name, USUAL + place))
    return names


@cache
def _measured(kind: type[Table]) -> list[Column]:
    return [column for column in kind.columns if units_of(column)]


def _named(kind: Any, label: str) -> tuple[str, int] | None:
    if found := _names(kind).get(name_key(label)):
        return found
    for column in _measured(kind):
        rest, unit = header_unit(label, units_of(column))
        stem = name_key(re.sub(r"_(days|hours|minutes)$", "", column.name))
        if unit and (name_key(rest) == stem or _names(kind).get(name_key(rest), "?")[0] == column.name):
            return column.name, LAST - 1
    return None


def _match(kind: type[Table], number: int, cells: list[Any], mapping: Mapping[str, str]) -> Layout:
    layout, names = Layout(number, cells, _labels(cells)), {c.name for c in (*kind.columns, *kind.also_reads)}
    claims: dict[str, list[Claim]] = defaultdict(list)
    # A template whose rows have captions sets the columns of its lines apart by an empty one.
    gap = layout.labels.index("") if "" in layout.labels[1:] and layout.labels[0].endswith(":") else len(cells)
    for at, (label, cell) in enumerate(zip(layout.labels, cells, strict=True)):
        if not label or name_key(cell) == name_key(ERROR_COLUMN):
            continue
        told, text = mapping.get(name_key(label)), as_text(cell)[:200].strip()
        if (inner := of_a_line(text)) or at > gap:
            layout.lines.add(at)
        if told in names:
            claims[told].append(Claim(False, False, TOLD, at))
        elif told != "":
            if found := _named(kind, text) or (inner and _named(kind, inner)):
                claims[found[0]].append(Claim(True, at not in layout.lines, found[1], at))
            else:
                layout.unknown.append(at)
    if all(claim.at not in layout.lines for name in ITEM_COLUMNS for claim in claims.get(name, ())):
        # Lines that name no item are not this table's rows.
        layout.unknown += [claim.at for rivals in claims.values() for claim in rivals if claim.at > gap]
        own = {name: [c._replace(of_document=True) for c in some if c.at <= gap] for name, some in claims.items()}
        layout.lines, claims = set(), {name: some for name, some in own.items() if some}
    for name, rivals in claims.items():
        best, *others = layout.claims[name] = sorted(rivals)
        layout.found[name] = [best.at, *(c.at for c in others if c[:3] == best[:3] and name in _stored(kind))]
        layout.unknown += [claim.at for claim in others if claim.at not in layout.found[name]]
    if kind.wide and not _has_own_period(kind, layout):
        layout.periods = [at for at in layout.unknown if is_period(cells[at])] if layout.found else []
    if layout.periods:
        # Beside months, a quantity or a count of lines is a total over them.
        for name in [name for name in layout.found if name not in kind.wide_key]:
            layout.unknown += layout.found.pop(name)
    layout.periods.sort()
    layout.unknown = sorted(set(layout.unknown) - set(layout.periods))
    given = [*layout.found, *(kind.wide if layout.periods else ())]
    layout.missing = [c.name for c in kind.columns if c.required and c.name not in given and not c.may_be_implied]
    return layout


def _stored(kind: type[Table]) -> set[str]:
    return {column.name for column in kind.columns}


def _has_own_period(kind: type[Table], layout: Layout) -> bool:
    """A column such as "Created on" beside months is no reason to pass the months over."""
    claims = layout.claims.get(kind.wide[0])
    return bool(claims and (claims[0].rank <= USUAL or kind.wide[1] in layout.found))


def sheet_head(sheet: Sheet) -> list[list[Any]]:
    return [row[: limits.COLUMNS + 1] for row in islice(sheet.rows(), HEADER_ROWS + 20)]


def find_layout(kind: type[Table], head: list[list[Any]], mapping: Mapping[str, str]) -> Layout:
    """The header is the first row that names most columns. `mapping` gives a header's key its column, or none."""
    layouts = [_match(kind, number, cells, mapping) for number, cells in enumerate(head[:HEADER_ROWS], 1)]
    most = max(layout.fit[0] for layout in layouts)
    if not most:
        return max(layouts, key=lambda layout: layout.fit[2])
    best = next(layout for layout in layouts if layout.fit[0] == most)
    # A title such as "Item" or "Table: Item" names a column too, but stands above a wider row.
    width = sum(bool(label) and not label.endswith(":") for label in best.labels)
    wider = (x for x in layouts[best.row :] if x.fit[0] == most and sum(map(bool, x.labels)) > 1)
    return next(wider, best) if width == 1 else best


def layout_report(kind: type[Table], layout: Layout, outcome: Outcome, given: set[str]) -> None:
    """`given` are the columns for whose every row a value was given."""
    if sum(map(bool, layout.labels)) > limits.COLUMNS:
        outcome.error(layout.row, "", f"has more than the limit of {limits.COLUMNS:,} columns")
        return
    spare = {layout.labels[at]: name_key(layout.labels[at]) for at in layout.unknown}
    for column in (column for column in kind.columns if column.name in set(layout.missing) - given):
        hint = nearest(name_key(column.name), spare)
        if isinstance(column.widget, Reference):
            outcome.lacks.append(column.name)
            hint = hint or f"; if it is the same in every row, give it on the page or with --every {column.name}=CODE"
        outcome.error(layout.row, column.name, f"this required column is missing{hint}")
    for name, places in layout.found.items():
        if len(places) > 1:
            both = " and ".join(repr(layout.labels[at]) for at in places)
            outcome.error(layout.row, name, f"could be {both}; remove one, or choose it on the page or with --column")
    for name, (best, *_) in layout.claims.items():
        if USUAL < best.rank < LAST - 1 and name in _stored(kind) and layout.found.get(name) == [best.at]:
            outcome.warn(None, layout.labels[best.at], f"was taken to be {name}", "step")
    for column in kind.also_reads:
        if column.name.startswith("item_") and column.name in layout.found:
            note = "is used only for items that are added from this sheet"
            outcome.warn(None, layout.labels[layout.found[column.name][0]], note, "column")
    free = {column.name: name_key(column.name) for column in kind.columns if column.name not in layout.found}
    for label, key in spare.items():
        outcome.warn(None, label, f"is not a column of {kind.name} and was passed over{nearest(key, free)}", "column")
