"""A file's rows once they are read, and what came of loading them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from shlex import quote
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.documents.tables import limits
from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import counted, dated

#: How many rows or codes a note names.
SHOWN = 8


@dataclass(frozen=True)
class Problem:
    source: str
    row: int | None
    column: str
    message: str
    #: Of a warning: `step` reshaped the sheet, `added` made records, `passed` left rows out and `column` a column.
    #: `doubt` wants a person's yes.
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
    #: The likeliest first, where `likely` says that one is.
    options: dict[str, str]
    #: Where its answer is kept; see `answers.answer_key`.
    key: str
    cause: str = "is ambiguous"
    likely: str = ""

    def as_problem(self) -> Problem:
        ways = " or ".join(
            f"{meaning} (--{self.topic} {answer}{', likely' * (answer == self.likely)})"
            for answer, meaning in self.options.items()
        )
        return Problem(self.source, self.row, self.column, f"{self.value!r} {self.cause}: it could be {ways}")


@dataclass(frozen=True)
class Remedy:
    """An answer that would mend errors or settle a doubt. `label` is an order, such as "add these 12 items"."""

    #: The key of the answer; see `answers.answer_key`.
    topic: str
    answer: str
    label: str

    def __str__(self) -> str:
        topic, _, column = self.topic.partition(":")
        return f"To {self.label}, give --{topic} {quote(f'{column}={self.answer}') if column else self.answer}."


@dataclass
class Passed:
    count: int = 0
    #: The first few.
    rows: list[int] = field(default_factory=list)


@dataclass
class Totals:
    """What a person can hold against the source. Empty rows count nowhere."""

    read: int = 0
    used: int = 0
    #: By reason.
    passed: dict[str, Passed] = field(default_factory=dict)
    quantity: Decimal | None = None
    first: date | None = None
    last: date | None = None
    #: Of history, by month in ISO form: the sheet's, and what was stored for the same item-locations.
    months: dict[str, float] = field(default_factory=dict)
    stored_months: dict[str, float] = field(default_factory=dict)

    @property
    def passed_over(self) -> int:
        return sum(passed.count for passed in self.passed.values())

    def __str__(self) -> str:
        parts = [f"{counted(self.read, 'row')} read, {self.used:,} used, {self.passed_over:,} passed over"]
        if self.quantity is not None:
            parts.append(f"total quantity {exact(self.quantity)}")
        if self.first and self.last:
            parts.append(f"{dated(self.first)} to {dated(self.last)}")
        return "; ".join(parts)


@dataclass
class Outcome:
    table: str
    source: str
    new: int = 0
    changed: int = 0
    unchanged: int = 0
    closed: int = 0
    #: A stored record now belongs to another item-location.
    moved: bool = False
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    #: Errors beyond those that are listed.
    unlisted: int = 0
    #: Whether the rows reached the table, so that the counts mean something.
    counted: bool = False
    #: The latest date among rows of history.
    until: date | None = None
    totals: Totals = field(default_factory=Totals)
    remedies: list[Remedy] = field(default_factory=list)
    #: The required columns that the sheet lacks, and that one value could stand for.
    lacks: list[str] = field(default_factory=list)
    #: By table, how many records were added because the rows name them.
    added: dict[str, int] = field(default_factory=dict)
    #: For a caller who wants them, by row: `new`, `update` or `skip`, and the record.
    fates: dict[int, tuple[str, Any]] | None = None

    def __str__(self) -> str:
        closed = f", {self.closed:,} closed" if self.closed else ""
        added = "".join(f"; {table}: {count:,} new" for table, count in self.added.items())
        return f"{self.table}: {self.new:,} new, {self.changed:,} changed, {self.unchanged:,} unchanged{closed}{added}"

    @property
    def doubts(self) -> list[Problem]:
        return [warning for warning in self.warnings if warning.kind == "doubt"]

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
        if kind or len(self.warnings) < limits.PROBLEMS:
            self.warnings.append(Problem(self.source, row, column, message, kind))

    def step(self, column: str, message: str) -> None:
        """Say how the sheet was reshaped, or a column converted."""
        self.warn(None, column, message, "step")

    def doubt(self, row: int | None, column: str, message: str) -> None:
        """A preview asks before it loads this. A load that no one watches goes on, with the warning."""
        self.warn(row, column, message, "doubt")

    def offer(self, topic: str, answer: str, label: str) -> None:
        if all((one.topic, one.answer) != (topic, answer) for one in self.remedies):
            self.remedies.append(Remedy(topic, answer, label))

    def pass_over(self, reason: str, rows: Sequence[int]) -> None:
        """`reason` says what the rows are, such as "totals"."""
        if rows:
            passed = self.totals.passed.setdefault(reason, Passed())
            passed.count += len(rows)
            passed.rows = sorted([*passed.rows, *rows[:SHOWN]])[:SHOWN]

    def report_passed(self) -> None:
        for reason, passed in self.totals.passed.items():
            rows = ", ".join([*map(str, passed.rows), *["…"] * (passed.count > SHOWN)])
            self.warn(None, "", f"has {counted(passed.count, 'row')} passed over ({rows}): {reason}", "passed")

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

    def where(self, test: Callable[[Any], Any]) -> NDArray[np.bool_]:
        """The rows whose value passes."""
        return self.spread([bool(test(value)) for value in self.values], bool)

    def held(self) -> list[Any]:
        """The values that rows hold, the commonest first."""
        counts = np.bincount(self.codes, minlength=len(self.values))
        return list(dict.fromkeys(self.values[at] for at in np.argsort(-counts, kind="stable") if counts[at]))

    def only(self, rows: NDArray[np.bool_]) -> "Coded":
        """Those rows, without the values that they do not hold."""
        held, codes = np.unique(self.codes[rows], return_inverse=True)
        return Coded([self.values[code] for code in held.tolist()], codes.astype(np.int32))

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Coded":
        seen: dict[Any, int] = {}
        codes = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), np.int32)
        return cls(list(seen), codes)


@dataclass
class CodedFrame:
    """A `Frame` in a few bytes a cell, for tables of millions of rows."""

    columns: dict[str, Coded]
    numbers: NDArray[np.int32]
    outcome: Outcome

    def decoded(self) -> Frame:
        columns = {name: column.spread(column.values, object).tolist() for name, column in self.columns.items()}
        return Frame(columns, self.numbers.tolist(), self.outcome)

    def keep(self, rows: NDArray[np.bool_]) -> None:
        self.columns = {name: column.only(rows) for name, column in self.columns.items()}
        self.numbers = self.numbers[rows]

    def pass_over(self, reason: str, rows: NDArray[np.bool_]) -> None:
        if not rows.any():
            return
        # A row of a wide sheet is here once for each of its figures, and may lose only some.
        gone = np.setdiff1d(self.numbers[rows], self.numbers[~rows])
        self.outcome.pass_over(reason, gone.tolist())
        if cells := int((rows & ~np.isin(self.numbers, gone)).sum()):
            self.outcome.warn(None, "", f"has {counted(cells, 'figure')} passed over: {reason}", "passed")
        self.keep(~rows)


@dataclass
class Cells(CodedFrame):
    """The raw cells of the columns that a sheet's header names."""

    #: The file's own name for each column.
    labels: dict[str, str]
    #: In a wide sheet, the column that was made of the header's months.
    from_header: str = ""
    header_row: int = 1
    comma_separated: bool = False
    #: The columns that the sheet lacks, and where each came from: `headings`, `levels` or `every`.
    derived: dict[str, str] = field(default_factory=dict)
    #: By header, the text of the columns that stand for none. They may tell apart rows that would add up.
    aside: dict[str, Coded] = field(default_factory=dict)
    #: The numbers of the rows that continue the one above, and of those among them that held figures alone.
    continued: list[int] = field(default_factory=list)
    bare: list[int] = field(default_factory=list)
    #: What is done once the cells are numbers: a column, the numbers of some rows, and what they are multiplied by.
    factors: list[tuple[str, NDArray[np.int32], Decimal]] = field(default_factory=list)

    def scale(self, name: str, rows: NDArray[np.bool_], factor: Decimal | int) -> None:
        self.factors.append((name, self.numbers[rows], Decimal(factor)))

    def heeded(self, label: str) -> None:
        """A column that was set aside has had a say after all."""
        self.outcome.warnings = [
            replace(one, message="is not stored, but says how the rows are read")
            if (one.kind, one.column) == ("column", label)
            else one
            for one in self.outcome.warnings
        ]

    def first(self, rows: NDArray[np.bool_]) -> int:
        return int(self.numbers[np.argmax(rows)])

    def count(self, rows: NDArray[np.bool_]) -> str:
        """In words, as rows of the sheet."""
        return counted(len(np.unique(self.numbers[rows])), "row")

    def label(self, name: str, at: int) -> str:
        """The header above row `at` of a column."""
        if name in self.labels or name in self.derived:
            return self.labels.get(name, name)
        return self.labels[f"@{self.columns[self.from_header].codes[at]}"]

    def keep(self, rows: NDArray[np.bool_]) -> None:
        periods = self.columns.get(self.from_header)
        super().keep(rows)
        self.aside = {label: column.only(rows) for label, column in self.aside.items()}
        if periods:
            # Their codes are their places in the header.
            self.columns[self.from_header] = Coded(periods.values, periods.codes[rows])

    def fill(self, name: str, value: str) -> None:
        self.columns[name], self.derived[name] = Coded([value], np.zeros(len(self.numbers), np.int32)), "every"


class ImportRefused(Refused):
    def __init__(self, outcomes: Sequence[Outcome], *, takes_options: bool = True) -> None:
        self.problems = [p for o in outcomes for p in [*(q.as_problem() for q in o.questions), *o.errors]]
        count = sum(outcome.faults for outcome in outcomes)
        rest = [f"And {count - len(self.problems):,} more."] * (count > len(self.problems))
        head = f"Nothing was imported: {counted(count, 'problem')}."
        remedies = [f"{o.source}: {remedy}" for o in outcomes for remedy in o.remedies if takes_options]
        super().__init__("\n".join([head, *map(str, self.problems), *rest, *remedies]))
