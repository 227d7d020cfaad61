"""Calendar or fiscal months. Either way a month is named by its number, as `month_number` gives it."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints
from common.methods.months import DAYS_PER_MONTH, month_number

Days = NDArray[np.datetime64]
EPOCH = 1970 * 12


def calendar_months(days: Days) -> Ints:
    numbers = days.view(np.int64)
    if days.size > 1000 and days.dtype == "M8[D]" and int(numbers.max()) - int(first := numbers.min()) < days.size // 2:
        # Far fewer days are spanned than are given, so each is converted once.
        return calendar_months(np.arange(days.min(), days.max() + 1))[numbers - first]
    return days.astype("datetime64[M]").astype(np.int64) + EPOCH


@dataclass(frozen=True)
class Calendar:
    """`weeks` is empty for calendar months, else the weeks in the months of a quarter, such as "445".

    A fiscal year starts on the `week_start` (Monday is 0) nearest to 1 January. A 53rd week goes into December.
    """

    weeks: str = ""
    week_start: int = 0

    def starts(self, months: Ints) -> Days:
        if not self.weeks:
            return (months - EPOCH).astype("datetime64[M]").astype("datetime64[D]")
        new_year = (months // 12 - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)
        # Day 0 was a Thursday.
        first = new_year + (self.week_start - new_year) % 7 - 3
        return (first + 7 * np.cumsum([0, *map(int, self.weeks * 4)])[months % 12]).astype("datetime64[D]")

    def edges(self, first: int, months: int) -> Days:
        return self.starts(np.arange(first, first + months + 1))

    def months_of(self, days: Days) -> Ints:
        named = calendar_months(days)
        return named - (days < self.starts(named)) + (days >= self.starts(named + 1)) if self.weeks else named

    def month_of(self, day: date) -> int:
        return int(self.months_of(np.array([day], "datetime64[D]"))[0]) if self.weeks else month_number(day)

    def sizes(self, first: int, months: int) -> Floats:
        """Each fiscal month's length over an average month's. Calendar months count as equal."""
        return np.diff(self.edges(first, months)).astype(float) / DAYS_PER_MONTH if self.weeks else np.ones(months)
