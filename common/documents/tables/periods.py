"""Weeks and months that only their neighbours explain: 202613, `Nov 23`, `Wk 14`, `Mar`."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from common.documents.tables.columns import as_text
from common.documents.tables.conventions import Ambiguous
from common.methods import date_text
from common.methods.date_text import MONTHS, Month
from common.methods.wording import dated

NUMBERED = re.compile(r"((?:19|20)\d\d)[-/]?(0[1-9]|[1-4]\d|5[0-3])", re.ASCII)
BARE_WEEK = re.compile(rf"{date_text.WEEK_WORD}(\d\d?)", re.ASCII)
MONTH_AND_DAY = re.compile(r"(?:([0-9]{1,2})[-.\s]*)?([^\W\d_]+)\.?(?:[-\s]*([0-9]{1,2}))?")
#: A month and a day, with 0 for the whole month; or 0 and a week.
Yearless = tuple[int, int]


def _yearless(text: str) -> Yearless | None:
    if week := BARE_WEEK.fullmatch(text.casefold()):
        return 0, int(week[1])
    found = MONTH_AND_DAY.fullmatch(text.casefold())
    if not found or found[2] not in MONTHS or (found[1] and found[3]):
        return None
    return MONTHS[found[2]], int(found[1] or found[3] or 0)


def is_period(cell: Any) -> bool:
    text = as_text(cell).strip()
    return isinstance(cell, date) or bool(date_text.readings(text) or NUMBERED.fullmatch(text) or _yearless(text))


def numbered_weeks(cells: Sequence[Any], answer: str) -> list[Any] | None:
    """The Mondays of the like of 202614, if these are weeks rather than months."""
    if not all(cell == "" or NUMBERED.fullmatch(as_text(cell)) for cell in cells):
        return None
    found = {at: NUMBERED.fullmatch(as_text(cell)) for at, cell in enumerate(cells)}
    parts = {at: (int(one[1]), int(one[2])) for at, one in found.items() if one}
    beyond = {number for _, number in parts.values() if number > 12}
    if beyond == {13} and len(parts) > 12 and not answer:
        # Some companies close their books thirteen times a year.
        at = next(at for at, (_, number) in parts.items() if number == 13)
        raise Ambiguous(at, {"weeks": "week 13, among weeks", "months": "a mistake among months"}, "periods", "weeks")
    if answer == "months" or (len(beyond) < 2 and answer != "weeks"):
        return None
    mondays = list(cells)
    for at, (year, number) in parts.items():
        with suppress(ValueError):
            mondays[at] = date.fromisocalendar(year, number, 1)
    return mondays


def _in_year(period: Yearless, year: int) -> date:
    month, number = period
    if not month:
        return date.fromisocalendar(year, number, 1)
    return date(year, month, number) if number else Month(year, month, 1)


def _rising(periods: list[Yearless], year: int) -> list[date]:
    days = []
    for before, period in zip([None, *periods], periods, strict=False):
        year += before is not None and period <= before
        try:
            days.append(_in_year(period, year))
        except ValueError:
            return []
    return days


def _from_year(periods: list[Yearless], year: int) -> list[date]:
    """Dates that run on from that year, left to right or right to left, whichever lie closer; or none, if not real."""
    ways = _rising(periods, year), _rising(periods[::-1], year)[::-1]
    return min(ways, key=lambda days: max(days) - min(days)) if all(ways) else []


def _span(days: Sequence[date]) -> str:
    ends = [f"{day:%B %Y}" if isinstance(day, Month) else dated(day) for day in (min(days), max(days))]
    return " to ".join(dict.fromkeys(ends))


def _as_months(texts: list[str]) -> list[date]:
    """`Nov 23` as November 2023."""
    months = [date_text.readings(text).get(date_text.DMY) for text in texts]
    return [month for month in months if month] if all(isinstance(month, Month) for month in months) else []


def _surely_months(months: list[date], days: list[date], today: date) -> bool:
    if not days:
        return True
    if len(months) == 1:
        return abs((today - months[0]).days) < 400
    steps = {abs((b - a).days) for a, b in pairwise(sorted(days))}
    # The next month has the same number, or in January the next. Days and weeks move on within a month.
    return not steps <= {1, 2, 3, 7, 14} and max(b - a for a, b in pairwise(sorted(months))) < timedelta(3 * 366)


def with_years(cells: Sequence[Any], answers: Mapping[str, str], today: date) -> list[date] | None:
    """The dates of headers that lack a year, or nothing if these do not."""
    texts = [as_text(cell) for cell in cells]
    periods = [period for text in texts if (period := _yearless(text))]
    if not periods or len(periods) < len(texts):
        return None
    years = range(today.year, today.year - 12, -1)
    past = {year: days for year in years if (days := _from_year(periods, year)) and max(days) <= today}
    latest, months = next(iter(past.values()), []), _as_months(texts)
    year, told = answers.get("year", ""), answers.get("periods", "")
    if months and ("months" in (told, year) or (told != "weeks" and _surely_months(months, latest, today))):
        return None
    if year.isdigit() and (days := _from_year(periods, int(year))):
        return days
    if year == "recent" or not past:
        return latest or None
    options = {"recent": f"the latest that is past, {_span(latest)}"}
    options |= {str(first): _span(days) for first, days in list(past.items())[1:3]}
    options |= {"months": f"months with a short year, {_span(months)}"} if months else {}
    raise Ambiguous(0, options, "year", "recent", "needs its year")
