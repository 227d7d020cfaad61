"""A file's rows once they are read, and what came of loading them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from common.errors import Refused


@dataclass(frozen=True)
class Problem:
    source: str
    row: int | None
    column: str
    message: str

    def __str__(self) -> str:
        place = [
            self.source,
            f"row {self.row}" if self.row else "",
            f"column {self.column}" if self.column else "",
        ]
        return f"{', '.join(filter(None, place))}: {self.message}"


@dataclass
class Outcome:
    table: str
    source: str
    new: int = 0
    changed: int = 0
    unchanged: int = 0
    closed: int = 0
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def __str__(self) -> str:
        closed = f", {self.closed:,} closed" if self.closed else ""
        return f"{self.table}: {self.new:,} new, {self.changed:,} changed, {self.unchanged:,} unchanged{closed}"


@dataclass
class Frame:
    """The rows whose cells were all valid, by column name. A blank cell is `None`; an absent column has no key."""

    columns: dict[str, list[Any]]
    #: Each row's number in its file.
    numbers: Sequence[int]
    outcome: Outcome

    def __len__(self) -> int:
        return len(self.numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> list[Any]:
        return self.columns[name]

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        for number, *values in zip(self.numbers, *self.columns.values(), strict=True):
            yield number, dict(zip(self.columns, values, strict=True))

    def error(self, row: int | None, column: str, message: str) -> None:
        """Refuse the import. Carry on after this, so that every bad row is listed."""
        self.outcome.errors.append(Problem(self.outcome.source, row, column, message))

    def warn(self, row: int | None, column: str, message: str) -> None:
        self.outcome.warnings.append(Problem(self.outcome.source, row, column, message))


class ImportRefused(Refused):
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        count = f"{len(problems):,} problem{'s' * (len(problems) != 1)}"
        super().__init__("\n".join([f"Nothing was imported: {count}.", *map(str, problems)]))
