"""The kinds of input that a study can ask for. Each reads a form's text and the API's JSON alike."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from common.methods.amounts import LARGEST, exact
from common.methods.errors import Refused
from common.methods.number_text import readings, with_lone_points

Row = dict[str, Any]
LONGEST_PASTE = 500_000
SMALLEST = 1e-9


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    example: Any = None
    _: KW_ONLY
    #: Left empty, it is read as `default`.
    optional: bool = False
    default: Any = None
    help: str = ""

    def read(self, raw: Any) -> Any:
        if raw is None or raw == [] or (isinstance(raw, str) and not raw.strip()):
            if self.optional or self.default is not None:
                return self.default
            raise Refused("is required")
        return self.parse(raw)

    def parse(self, raw: Any) -> Any:
        if not isinstance(raw, str | int) or len(str(raw)) > 500 or not str(raw).strip().isprintable():
            raise Refused("must be one line of at most 500 characters")
        return str(raw).strip()


def _number(text: str) -> float:
    (found,) = with_lone_points([text], [readings(text.strip())])
    if len(set(found.values())) > 1:
        raise Refused(f"{text!r} could have a thousands separator or a decimal comma; write it without the comma")
    if not found:
        raise Refused(f"{text[:40]!r} is not a number")
    return float(next(iter(found.values())))


@dataclass(frozen=True)
class Number(Input):
    """`least` and `most` are allowed values; `above` and `below` are not."""

    _: KW_ONLY
    least: float = 0
    most: float = float(LARGEST)
    above: float | None = None
    below: float | None = None
    whole: bool = False

    def parse(self, raw: Any) -> float:
        if isinstance(raw, bool) or not isinstance(raw, str | int | float):
            raise Refused("must be a number")
        value = _number(str(raw))
        if self.above is not None and value <= self.above:
            raise Refused(f"must be above {exact(self.above)}")
        if self.below is not None and value >= self.below:
            raise Refused(f"must be below {exact(self.below)}")
        if not (math.isfinite(value) and self.least <= value <= self.most):
            raise Refused(f"must be from {exact(self.least)} to {exact(self.most)}")
        if 0 < abs(value) < SMALLEST:
            raise Refused("is too small to work with; use smaller units")
        if self.whole and value % 1:
            raise Refused("must be a whole number")
        return int(value) if self.whole else value


@dataclass(frozen=True)
class Choice(Input):
    _: KW_ONLY
    choices: Sequence[str]

    def parse(self, raw: Any) -> str:
        word = str(raw).strip().lower().replace("≤", "<=").replace("≥", ">=")
        if word not in self.choices:
            raise Refused(f"must be one of {', '.join(self.choices)}")
        return word


def _key(heading: str) -> str:
    return re.sub(r"[\s_]+", " ", heading).strip().casefold()


@dataclass(frozen=True)
class Grid(Input):
    """A table: pasted text under a header row, or a list of objects. Its first column tells rows apart.

    With `others`, further columns are allowed, and each is read by it under its own heading.
    """

    _: KW_ONLY
    columns: Sequence[Input]
    others: Number | None = None
    most_rows: int = 200
    most_others: int = 60

    def _pasted(self, text: str) -> list[Row]:
        if len(text) > LONGEST_PASTE:
            raise Refused(f"is longer than {LONGEST_PASTE:,} characters")
        first = text.strip("\r\n").partition("\n")[0]
        delimiter = next((mark for mark in "\t;" if mark in first), ",")
        try:
            lines = [
                row for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) if "".join(row).strip()
            ]
        except csv.Error as error:
            raise Refused(f"cannot be read as a table: {error}") from None
        header = [cell.strip() for cell in lines[0]] if lines else []
        if len(set(filter(None, header))) < len(list(filter(None, header))):
            raise Refused("has two columns with the same heading")
        for number, line in enumerate(lines[1:], 1):
            if any(cell.strip() for at, cell in enumerate(line) if at >= len(header) or not header[at]):
                raise Refused(f"row {number} has a value under no heading")
        return [
            {name: cell for name, cell in zip(header, line + [""] * len(header), strict=False) if name}
            for line in lines[1:]
        ]

    def parse(self, raw: Any) -> list[Row] | None:
        given = self._pasted(raw) if isinstance(raw, str) else raw
        if not isinstance(given, list) or not all(isinstance(row, dict) for row in given):
            raise Refused("must be a list of rows, or a table as text")
        if not given:
            return self.read(None)
        if len(given) > self.most_rows:
            raise Refused(f"has {len(given):,} rows; the most is {self.most_rows:,}")
        known = {_key(name): column for column in self.columns for name in (column.name, column.label)}
        headings = list(dict.fromkeys(heading for row in given for heading in row))
        extra = [heading for heading in headings if _key(heading) not in known]
        if extra and (self.others is None or len(extra) > self.most_others):
            names = ", ".join(column.label for column in self.columns)
            raise Refused(
                f"has too many columns: {self.most_others} more at most"
                if self.others
                else f"has no column {extra[0]!r}; its columns are {names}"
            )
        rows, seen = [], set()
        for number, row in enumerate(given, 1):
            cells = {known[_key(name)].name if _key(name) in known else name: value for name, value in row.items()}
            readers = [(column.name, column.label, column) for column in self.columns]
            values = {}
            for name, label, reader in readers + [(name, name, self.others) for name in extra if self.others]:
                try:
                    values[Input("", "").read(name)] = reader.read(cells.get(name))
                except Refused as error:
                    raise Refused(f"row {number}, {label[:60]!r}: {error}") from None
            if (first := values[self.columns[0].name]) in seen:
                raise Refused(f"row {number}: {first} is there twice")
            seen.add(first)
            rows.append(values)
        return rows

    def as_text(self, rows: list[Row] | str | None) -> str:
        """Tab-separated, as a spreadsheet copies it."""
        if isinstance(rows, str):
            rows = self.parse(rows)
        labels = {column.name: column.label for column in self.columns}
        names = list(dict.fromkeys([*labels, *(name for row in rows or [] for name in row)]))
        out = io.StringIO()
        writer = csv.writer(out, delimiter="\t", lineterminator="\n")
        writer.writerow(labels.get(name, name) for name in names)
        writer.writerows([as_typed(row.get(name)) for name in names] for row in rows or [])
        return out.getvalue()


def as_typed(value: Any) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
