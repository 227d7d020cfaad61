"""Working days, as tables to look days up in. Day 0 is the as-of date."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Bools, Ints

#: A calendar reaches this far back, for starts that are past due.
PAST_DAYS = 4000
#: An order that missed the last day before a closure would wait for all of it, so this many are not counted on.
SPARE_DAYS = 2


def counted_on(working: Bools, closures: list[tuple[int, int]]) -> Bools:
    """The `working` days but for the closures, and the `SPARE_DAYS` before each."""
    found = working.copy()
    for first, last in closures:
        found[max(PAST_DAYS + first - SPARE_DAYS, 0) : PAST_DAYS + last + 1] = False
    return found


@dataclass(frozen=True)
class Calendars:
    #: For each item-location, its line in `is_open`.
    line: Ints
    #: (lines, days), from -PAST_DAYS on.
    is_open: Bools
    #: The line of days on which each one's orders can be counted on to go out, and of those on which its vendor takes
    #: any. They are its own line and -1 unless the vendor has order days or closures.
    ordering: Ints
    vendor_line: Ints

    def next_open_days(self) -> Ints:
        """(lines, days) from day 0: the first open day from each on, or the day itself if none follows."""
        ahead = self.is_open[:, PAST_DAYS:]
        days = np.arange(ahead.shape[1])
        found = np.minimum.accumulate(np.where(ahead, days, len(days))[:, ::-1], axis=1)[:, ::-1]
        return np.where(found < len(days), found, days)

    def open_days(self, row: int) -> Ints:
        """One item-location's working days, from day 0 on."""
        return np.flatnonzero(self.is_open[self.line[row], PAST_DAYS:])

    def last_open_day(self, rows: Ints, day: Ints) -> Ints:
        """The last working day up to each day that lies ahead, but none before day 0."""
        ahead = self.is_open[:, PAST_DAYS:]
        found = np.maximum.accumulate(ahead * np.arange(ahead.shape[1]), axis=1)
        return np.where(
            (day > 0) & (day < ahead.shape[1]), found[self.line[rows], day.clip(0, ahead.shape[1] - 1)], day
        )
