"""From the rows of a report to records: what is no record is passed over, and what a row leaves unsaid is filled in."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from common.documents.tables.base import Table
from common.documents.tables.columns import BARE_TOTAL, Code, Number, Raw, Reference, as_text
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Outcome
from common.documents.tables.furniture import (
    FOOTER,
    NAMED_TOTAL,
    SUSPECT,
    Filled,
    filled_cells,
    is_figure,
    is_rule,
    wording,
)
from common.documents.tables.layout import Layout
from common.documents.tables.names import OF_THE_DOCUMENT, column_named
from common.methods.wording import counted

TOTALS, HEADINGS, FRAMES = "totals", "headings and notes", "rules, repeated headers and page frames"
FILL, LEAVE = "fill empty required cells from the row above", "leave out the rows with an empty required cell"
#: The columns that tell one document from the next.
NUMBERS = ("order", "bill", "parent")
INCOMPLETE = "a required cell is empty"


class Shaper:
    """It is given a sheet's rows in order. With headings for a column, a record has that as one more cell."""

    def __init__(
        self, kind: type[Table], sheet: Sheet, layout: Layout, outcome: Outcome, answers: Mapping[str, str]
    ) -> None:
        self.kind, self.sheet, self.layout, self.outcome = kind, sheet, layout, outcome
        self.blanks, self.width = answers.get("blanks", ""), len(layout.cells)
        named = {column.name: column for column in (*kind.columns, *kind.also_reads)}
        self.columns = {at: named[name] for name, places in layout.found.items() for at in places}
        self.required = [at for at, column in sorted(self.columns.items()) if column.required]
        self.figures = {*layout.periods, *(at for at, c in self.columns.items() if isinstance(c.widget, Number))}
        self.nameless = {at for at, label in enumerate(layout.labels) if not label}
        self.first = min(set(range(self.width)) - self.nameless, default=0)
        #: The column that headings stand for, where the sheet has no such column.
        self.grouped = next((name for name, how in layout.derived.items() if how == "headings"), "")
        self.header = self._folded(filled_cells(layout.cells, sheet))
        titles = (wording(row) for row in islice(sheet.rows(), layout.row - 1))
        self.titles = {title for title in titles if len(title) > 5}
        self.has_captions = layout.labels[self.first].endswith(":") and self.first not in self.columns

        self.above: Filled = {}
        self.heading: tuple[int, int, str] | None = None
        self.headings: set[str] = set()
        #: The rows that hold one cell, in a column that is read, until it is known what they are.
        self.lone: dict[int, tuple[int, str]] = {}
        self.opener: int | None = None
        self.starts_group, self.after_rule, self.last_total = True, False, 0
        #: Rows that went on as records, and were then found to be none.
        self.withdrawn: list[int] = []
        self.last, self.last_is_sum = 0, False
        self.short: list[int] = []
        self.continued: list[int] = []
        self.bare: list[int] = []
        self.filled_in: Counter[str] = Counter()

    def is_plain(self, number: int, columns: Sequence[tuple[Any, ...]]) -> bool:
        """Whether a batch that ends with row `number` is all records as they stand. If so, it is taken as seen."""
        if self.grouped or self.layout.lines or self.has_captions or any(any(columns[at]) for at in self.nameless):
            return False
        if any("" in columns[at] for at in {self.first, *self.required}):
            return False
        if self._one_cell_is_a_record and all(
            "" in cells for at, cells in enumerate(columns) if at != self.required[0]
        ):
            return False
        own_codes = (at for at in self.required if type(self.columns[at].widget) is Code)
        for at in {self.first, *own_codes}:
            texts = "\n".join(map(str, set(columns[at]))).casefold()
            has_header = self.header[at] in texts and self.header[at] in map(str.strip, texts.split("\n"))
            if has_header or SUSPECT.search(texts):
                return False
        self._took(number, filled_cells([cells[-1] for cells in columns], self.sheet))
        self.outcome.totals.read += len(columns[0])
        self.heading = None
        return True

    def record(self, number: int, row: list[Any]) -> list[Any] | None:
        """The row at the header's width, with what it leaves unsaid; or nothing, if it is no record."""
        if not (cells := filled_cells(row, self.sheet)):
            return None
        self.outcome.totals.read += 1
        if reason := self._furniture(number, cells):
            self.outcome.pass_over(reason, [number])
            return None
        if len(row) < self.width:
            self.short[1:] = [number]
        if not self._is_within_header(number, cells) or (len(cells) == 1 and self._is_held_back(number, cells)):
            return None
        is_sum = len(self._gaps(cells)) > 1 and not any(self._is_wordy(at, cells) for at in cells if at in self.columns)
        if is_sum and self.blanks == "above":
            # Whether it is a subtotal after all is told from its figure, once that is read.
            self.bare.append(number)
            is_sum = False
        if is_sum and self.after_rule:
            self.outcome.pass_over(TOTALS, [number])
            return None
        if not is_sum:
            self._continue(number, cells)
        # An empty location is supplied later, as a missing one is.
        is_incomplete = any(not self.columns[at].may_be_implied for at in self._gaps(cells))
        if self.blanks == "skip" and is_incomplete:
            self.outcome.pass_over(INCOMPLETE, [number])
            return None
        if is_incomplete and not is_sum:
            self.outcome.offer("blanks", "skip", LEAVE)
        self._took(number, cells, is_sum=is_sum)
        record = [cells.get(at, "") for at in range(self.width)]
        return [*record, self.heading[2] if self.heading else ""] if self.grouped else record

    def finish(self) -> None:
        if self.last_is_sum:
            self._withdraw(self.last, TOTALS)
        elif self.sheet.ends_in_mid_line and self.short == [last := max([self.last, *self.lone])]:
            self.outcome.error(last, "", "ends before its last column: the file seems to be cut short")
            self.withdrawn.append(last)
            self.lone.pop(last, None)
        for number, (at, text) in list(self.lone.items()):
            self._settle(number, at, text)
        for how, count in self.filled_in.items():
            self.outcome.step("", how.format(counted(count, "row")))

    @property
    def _one_cell_is_a_record(self) -> bool:
        return len(self.required) == 1 and not self.layout.derived

    def _folded(self, cells: Filled) -> dict[int, str]:
        return {at: as_text(cell).casefold() for at, cell in cells.items()}

    def _gaps(self, cells: Filled) -> list[int]:
        return [at for at in self.required if at not in cells]

    def _took(self, number: int, cells: Filled, *, is_sum: bool = False) -> None:
        if self.last_is_sum:
            # Figures alone are a total only in the last row.
            self.outcome.offer("blanks", "above", FILL)
        self.above, self.last, self.last_is_sum = cells, number, is_sum and bool(self.last)
        self.starts_group = self.after_rule = False

    def _furniture(self, number: int, cells: Filled) -> str:
        """What the row is, if it is plainly no record."""
        at, first = next(iter(cells.items()))
        if is_rule(cells):
            self.after_rule = bool(self.last)
            return FRAMES
        if as_text(first).casefold() == self.header.get(at) and self._folded(cells) == self.header:
            return FRAMES
        if self.has_captions and self.first in cells:
            return "the captions of a template"
        if self._is_total(cells):
            self.heading, self.opener, self.starts_group, self.last_total = None, None, True, number
            return TOTALS
        if len(cells) == 1 or self._gaps(cells) or (self._one_cell_is_a_record and not self.figures & cells.keys()):
            if wording(cells.values()) in self.titles and not self.grouped:
                return FRAMES
            has_code = at not in self.required and not self._gaps(cells)
            if len(cells) <= 3 and at <= self.first and not has_code and FOOTER.fullmatch(as_text(first)[:300]):
                return "footers"
        if len(cells) > 1 and self.grouped and wording(cells.values()) in self.titles:
            return FRAMES
        if len(cells) > 1 and not cells.keys() & {*self.columns, *self.figures}:
            return "nothing is in the columns that are read"
        if self.layout.lines and not self.layout.lines & cells.keys():
            self.above = cells
            return "documents without a line"
        return ""

    def _is_total(self, cells: Filled) -> bool:
        for at, cell in cells.items():
            if isinstance(cell, str) and len(cell) < 300:
                named = NAMED_TOTAL.fullmatch(cell)
                if (bare := bool(BARE_TOTAL.fullmatch(cell))) or named:
                    return self._is_label_of_total(at, cells, "" if bare or not named else named[1] or named[2])
        return False

    def _is_label_of_total(self, at: int, cells: Filled, of: str) -> bool:
        """There are items and vendors called Total too. `of` is what the label says that it is the total of."""
        opened = [number for number, (_, text) in self.lone.items() if text.casefold() == of.casefold()] if of else []
        known = opened or of.casefold() in self._folded(self.above).values() or of.casefold() in self.headings
        gaps, wordy = self._gaps(cells), any(self._is_wordy(other, cells) for other in cells if other != at)
        if not self.last:
            is_total = False
        elif cells[at].startswith("*"):
            is_total = at == min(cells) and (bool(gaps) or at in self.required or at in self.nameless)
        elif at not in self.required:
            is_total = bool(gaps) and (not of or bool(known) or not wordy) and at not in self.layout.lines
        elif gaps:
            is_total = not of or bool(known) or not wordy
        elif of:
            is_total = not wordy and (bool(known) or 1 < len(cells) < len(self.above))
        else:
            # A whole row that names a record is judged later, when it is known whether there is one of that name.
            figures = not wordy or all(is_figure(cells[other]) for other in cells if other != at)
            is_total = figures and self.width > 1 and not isinstance(self.columns[at].widget, Reference)
        if is_total:
            unnamed = [self.opener] if self.opener in self.lone and "sub" in cells[at].casefold() else []
            for number in opened or unnamed:
                self._withdraw(number or 0, HEADINGS)
        return is_total

    def _is_wordy(self, at: int, cells: Filled) -> bool:
        """Whether a cell is more than a total would have: a figure, or its unit."""
        if at in self.columns and at not in self.figures and not isinstance(self.columns[at].widget, Raw):
            return self.columns[at].name != "unit"
        return not is_figure(cells[at]) and len(as_text(cells[at])) > 3

    def _is_within_header(self, number: int, cells: Filled) -> bool:
        if len(cells) > 1 and sorted(self._folded(cells).values()) == sorted(self.header.values()):
            self.outcome.error(number, "", "is a header with its columns in another order; load its part by itself")
            return False
        for at in (at for at in cells if (at >= self.width or at in self.nameless) and len(cells) > 1):
            if self.sheet.delimiter and not any(self.layout.labels[at:]):
                advice = f"name its column, or put quotes around a value that holds {self.sheet.delimiter!r}"
                self.outcome.error(number, "", f"{cells[at][:60]!r} stands beyond the last column; {advice}")
                return False
            if not any(warning.column == str(at + 1) for warning in self.outcome.warnings):
                self.outcome.warn(None, str(at + 1), "has no header and was passed over", "column")
        return True

    def _is_held_back(self, number: int, cells: Filled) -> bool:
        """Of a row with one cell, which may head the rows below it."""
        ((at, cell),) = cells.items()
        if at in self.figures and not (self.grouped and not is_figure(cell)):
            return False
        text = as_text(cell)
        caption, _, rest = text.partition(":")
        self.heading = number, at, rest.strip() if rest and column_named(self.kind, caption) else text
        self.headings.add(self.heading[2].casefold())
        if self.grouped or at not in self.columns:
            self.outcome.pass_over(HEADINGS, [number])
            return True
        if self._one_cell_is_a_record and (at not in self.required or self.width == 1):
            return False
        self.lone[number] = at, text
        if self.starts_group:
            self.opener = number
        return not self._one_cell_is_a_record

    def _withdraw(self, number: int, reason: str) -> None:
        self.lone.pop(number, None)
        self.withdrawn.append(number)
        self.outcome.pass_over(reason, [number])

    def _settle(self, number: int, at: int, text: str) -> None:
        """A row with one cell that nothing below it explained."""
        if self._one_cell_is_a_record:
            if len(text.split()) > 3 and 0 < self.last_total < number:
                self._withdraw(number, "footers")
            elif self.last_total or (" " in text and len(self.lone) * 4 < self.outcome.totals.read):
                self.outcome.doubt(number, "", f"holds only {text[:60]!r}, and was taken as a record, not a heading")
        elif self.blanks == "skip" or len(text.split()) > 2 or (at == self.first and at not in self.required):
            self._withdraw(number, HEADINGS)
        else:
            for gap in self._gaps({at: text}):
                self.outcome.error(number, self.layout.labels[gap], "is required but empty")
            self.outcome.offer("blanks", "skip", LEAVE)

    def _continue(self, row: int, cells: Filled) -> None:
        """Fill in what a heading or the row above has said."""
        if self.grouped:
            self.filled_in[f"has its {self.grouped} in headings, which {{}} took from above them"] += 1
        elif self.heading and self.heading[1] in self._gaps(cells) and not self._one_cell_is_a_record:
            number, at, text = self.heading
            cells[at] = text
            if number in self.lone:
                self._withdraw(number, HEADINGS)
            self.filled_in[f"has its {self.columns[at].name} in headings, which {{}} took from above them"] += 1
        else:
            self.heading = None
        if taken := {at: self.above[at] for at in self._unsaid(cells) if at in self.above and at not in cells}:
            cells |= taken
            self.continued.append(row)
            self.filled_in["has {} continuing the row above, from which the empty cells were filled"] += 1

    def _unsaid(self, cells: Filled) -> list[int]:
        """The positions that the row leaves to the one above."""
        if self.layout.lines:
            # What names the document comes first, whether or not it is read.
            own = [at for at in range(self.width) if at not in self.layout.lines and at not in self.nameless]
            own = own[self.has_captions :]
            if own and own[0] in cells and own[0] in self.columns and self.columns[own[0]].name not in NUMBERS:
                return []
            watched = [at for at in own if at == own[0] or at in self.columns]
            return watched if all(cells[at] == self.above.get(at) for at in watched if at in cells) else []
        gaps = self._gaps(cells)
        if not gaps or self._one_cell_is_a_record or self.blanks == "skip" or not self.above:
            return []
        leading = list(range(min(cells)))
        shared = [at for at, column in self.columns.items() if column.name in OF_THE_DOCUMENT]
        could = [at for at in gaps if at not in self.figures and at in self.above]
        if could != gaps:
            return []
        is_plainly = gaps[0] in leading and (len(gaps) > 1 or self.columns[gaps[0]].name == "parent")
        if self.blanks == "above" or (is_plainly and all(at in leading or at in shared for at in gaps)):
            return [*leading, *shared, *gaps]
        self.outcome.offer("blanks", "above", FILL)
        return []
