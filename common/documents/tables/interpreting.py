"""A column's text as numbers in its own unit, or as dates, by all that its cells and its header say."""

import math
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from common.documents.tables.answers import answer_to
from common.documents.tables.base import Table
from common.documents.tables.columns import Column, DayOrMonth, Real, Whole, as_text
from common.documents.tables.conventions import DATES, DECIMAL, WORDS, Ambiguous, interpret
from common.documents.tables.frame import Cells
from common.documents.tables.names import of_a_line
from common.documents.tables.periods import NUMBERED, numbered_weeks, with_years
from common.documents.tables.units import PERCENT, cell_unit, header_unit, units_of
from common.methods.amounts import LARGEST
from common.methods.date_text import Month
from common.methods.number_text import CURRENCY, readings
from common.methods.wording import dated


def interpreted(table: Table, column: Column, cells: Cells) -> list[Any]:
    """The column's distinct values. Text that cannot be read stays, for the column to refuse."""
    topic, label = column.widget.topic, cells.labels.get(column.name, column.name)
    # A database writes NULL for an empty cell.
    raw = ["" if topic and value in ("NULL", "null") else value for value in cells.columns[column.name].values]
    if not topic:
        return raw
    return (_numbers if topic == DECIMAL else _dates)(table, column, cells, label, raw)


def _numbers(table: Table, column: Column, cells: Cells, label: str, raw: list[Any]) -> list[Any]:
    # In accounts a dash is nought; in place of a measurement it is a gap.
    is_amount = column.required and not isinstance(column.widget, Real)
    raw = ["0" if is_amount and value in ("-", "–") else value for value in raw]
    signs = {sign[0] for value in raw if isinstance(value, str) and (sign := CURRENCY.search(value))}
    if len(signs) > 1:
        cells.outcome.warn(None, label, f"mixes {', '.join(sorted(signs))}; nothing was converted")
    units = units_of(column)
    split = [cell_unit(value, units) if isinstance(value, str) else (value, "") for value in raw]
    answer = answer_to(table.answers, DECIMAL, label, column.name)
    read = partial(interpret, DECIMAL, [number for number, _ in split], comma_separated=cells.comma_separated)
    try:
        values = read(answer, overruled=partial(_overruled, cells, label))
    except Ambiguous:
        if not (mark := mark_of_sheet(table, cells)):
            raise
        values = read(mark)
        cells.outcome.step(label, f"was read with {WORDS[mark]}, as the sheet's other figures have")
    usual = header_unit(of_a_line(label) or label, units)[1] if label != column.name else ""
    figures = [at for at, value in enumerate(values) if is_number(value) and "%" not in str(raw[at])]
    if usual and units is PERCENT and not _is_in_percent(table, label, values, figures):
        usual = ""
    converted = {}
    for at in figures:
        if (unit := split[at][1] or usual) and units[unit] != 1:
            size = Fraction(as_text(values[at])) * units[unit]
            # Part of a day is still a day to wait.
            values[at] = (
                math.ceil(size) if isinstance(column.widget, Whole) else Decimal(size.numerator) / size.denominator
            )
            converted[unit] = f"{as_text(split[at][0])} {unit} as {as_text(float(values[at]))}"
    if converted:
        cells.outcome.step(label, f"was converted to {column.name}, such as {', '.join(converted.values())}")
    return [raw[at] if isinstance(value, str) else value for at, value in enumerate(values)]


def _overruled(cells: Cells, label: str, cause: str, matters: bool) -> None:
    cells.outcome.warn(None, label, cause, "doubt" if matters else "")


def mark_of_sheet(table: Table, cells: Cells) -> str:
    """The decimal mark, if the columns of figures that show one agree."""
    marks = set()
    for name, column in cells.columns.items():
        if table.readable[name].widget.topic == DECIMAL or name in ("item_price", "item_total"):
            found = (readings(value) for value in column.values if isinstance(value, str))
            marks |= {mark for ways in found if len(ways) == 1 for mark in ways}
    return marks.pop() if len(marks) == 1 else ""


def is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Decimal | float | int):
        return False
    return math.isfinite(value) and abs(float(value)) <= float(LARGEST)


def _is_in_percent(table: Table, label: str, values: list[Any], figures: list[int]) -> bool:
    """A spreadsheet keeps what it shows as 95% as 0.95, so small numbers under such a header could be either."""
    if any(values[at] > 1 for at in figures) or not any(values[at] for at in figures):
        return True
    if answer := answer_to(table.answers, "percent", label):
        return answer == "percent"
    at = max(figures, key=values.__getitem__)
    shown = float(values[at])
    raise Ambiguous(at, {"percent": f"{shown:g}%", "fraction": f"{shown * 100:g}%"}, "percent")


def _dates(table: Table, column: Column, cells: Cells, label: str, raw: list[Any]) -> list[Any]:
    in_header, outcome = column.name == cells.from_header, cells.outcome
    if isinstance(column.widget, DayOrMonth):
        told = table.answers.get("periods") or ("weeks" if "week" in label.casefold() else "")
        if weeks := numbered_weeks(raw, told):
            outcome.step(
                "" if in_header else label, f"has numbered weeks, such as {as_text(raw[0])}; each starts on its Monday"
            )
            return weeks
        if in_header and (days := with_years(raw, table.answers, table.as_of)):
            outcome.step("", f"has headers without a year, of which {as_text(raw[0])} was read as {dated(days[0])}")
            return list(days)
        if in_header and all(NUMBERED.fullmatch(text) and text.isdigit() for text in map(as_text, raw)) and not told:
            outcome.step("", f"has headers such as {as_text(raw[0])}, which were read as months")
            outcome.offer("periods", "weeks", "read the numbered headers as weeks")
    answer = answer_to(table.answers, DATES, label, column.name)
    overruled = partial(_overruled, cells, "" if in_header else label)
    values = interpret(
        DATES, raw, answer, comma_separated=cells.comma_separated, today=table.as_of, overruled=overruled
    )
    return _as_months(values) if in_header else values


def _as_months(days: list[Any]) -> list[Any]:
    """A spreadsheet turns a month in a header into its first or its last day."""
    if all(isinstance(day, date) and day.year < 9999 for day in days):
        ends = [(day + timedelta(1)).day == 1 for day in days]
        if all(ends) or all(day.day == 1 for day in days):
            return [Month(day.year, day.month, 1) for day in days]
    return days
