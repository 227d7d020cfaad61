"""Calendar months, each named by its first day."""

from datetime import date

DAYS_PER_MONTH = 365.25 / 12


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


def month_from_number(number: int) -> date:
    return date(number // 12, number % 12 + 1, 1)


def add_months(day: date, months: int) -> date:
    """The first day of the month that lies `months` after that of `day`."""
    return month_from_number(month_number(day) + months)


def is_current(as_of: date, today: date) -> bool:
    """Whether a plan made as of that day is today's. One that is long past or ahead is a trial, or was not renewed."""
    return 0 <= (today - as_of).days <= 31
