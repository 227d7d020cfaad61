"""A file's rows once they are read, and what came of loading them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.documents.tables import limits
from common.methods.errors import Refused
from common.methods.wording import counted


@dataclass(frozen=True)
class Problem:
    source: str
    row: int | None
    column: str
    message: str
    #: Of a warning: `step` reshaped the sheet, `passed` left rows out, and `doubt` wants a person's yes.
    kind: str = ""

    def __str__(self) -> str:
        place = [self.source, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        return f"{', '.join(filter(None, place))}: {self.message}" if any(place) else self.message


@dataclass(frozen=True)
class Question:
    """A column that can be read in more than one way. `topic` is also the name of the command's option."""

    source: str
    row: int
    column: str
    topic: str
    value: str
    options: dict[str, str]

    def as_problem(self) -> Problem:
        ways = " or ".join(f"{meaning} (--{self.topic} {answer})" for answer, meaning in self.options.items())
        return Problem(self.source, self.row, self.column, f"{self.value!r} is ambiguous: it could be {ways}")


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
    questions: list[Question] = field(default_factory=list)
    #: Errors beyond those that are listed.
    unlisted: int = 0
    #: Whether the rows reached the table, so that the counts mean something.
    counted: bool = False
    #: The latest date among rows of history.
    until: date | None = None

    def __str__(self) -> str:
        closed = f", {self.closed:,} closed" if self.closed else ""
        return f"{self.table}: {self.new:,} new, {self.changed:,} changed, {self.unchanged:,} unchanged{closed}"

    @property
    def faults(self) -> int:
        return len(self.errors) + self.unlisted + len(self.questions)

    def error(self, row: int | None, column: str, message: str) -> None:
        """Refuse the import. Carry on after this, so that every bad row is listed."""
        if len(self.errors) < limits.PROBLEMS:
            self.errors.append(Problem(self.source, row, column, message))
        else:
            self.unlisted += 1

    def warn(self, row: int | None, column: str, message: str, kind: str = "") -> None:
        if len(self.warnings) < limits.PROBLEMS:
            self.warnings.append(Problem(self.source, row, column, message, kind))

    def step(self, column: str, message: str) -> None:
        """Say how the sheet was reshaped, or a column converted."""
        self.warn(None, column, message, "step")

    def added_up(self, column: str, rows: int, to: str) -> None:
        if rows:
            self.step(column, f"has {counted(rows, 'row')} added to another of the same {to}")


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
        self.outcome.error(row, column, message)

    def warn(self, row: int | None, column: str, message: str) -> None:
        self.outcome.warn(row, column, message)


@dataclass
class Coded:
    """A column as its distinct values and, for each row, which of them it holds. Each is then checked only once."""

    values: list[Any]
    codes: NDArray[np.int32]

    def spread(self, figures: Sequence[Any], dtype: Any) -> NDArray[Any]:
        """By row, the figure that goes with its value."""
        return np.fromiter(figures, dtype, len(self.values))[self.codes]


@dataclass
class CodedFrame:
    """A `Frame` in a few bytes a cell, for tables of millions of rows."""

    columns: dict[str, Coded]
    numbers: NDArray[np.int32]
    outcome: Outcome

    def decoded(self) -> Frame:
        columns = {name: column.spread(column.values, object).tolist() for name, column in self.columns.items()}
        return Frame(columns, self.numbers.tolist(), self.outcome)


class ImportRefused(Refused):
    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        self.problems = [p for o in outcomes for p in [*(q.as_problem() for q in o.questions), *o.errors]]
        count = sum(outcome.faults for outcome in outcomes)
        rest = [f"And {count - len(self.problems):,} more."] * (count > len(self.problems))
        head = f"Nothing was imported: {counted(count, 'problem')}."
        super().__init__("\n".join([head, *map(str, self.problems), *rest]))
