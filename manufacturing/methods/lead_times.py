"""Between the day on which an order starts and the day on which it is due. Day 0 is the as-of date."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from common.methods.arrays import Floats, Ints
from inventory.methods.calendar import PAST_DAYS


@dataclass(frozen=True)
class LeadTimes:
    """By row. An order takes `work_days + unit_days × quantity` working days, rounded up, or else calendar `days`."""

    days: Ints
    #: The line of `open_day` to use: for each day from -PAST_DAYS on, the last open day up to it.
    calendar: Ints
    open_day: Ints
    #: NaN where the lead time is in calendar days.
    work_days: Floats
    unit_days: Floats

    def take(self, rows: Ints) -> "LeadTimes":
        own: dict[str, Any] = {
            name: getattr(self, name)[rows] for name in ("days", "calendar", "work_days", "unit_days")
        }
        return replace(self, **own)

    @cached_property
    def _any_working(self) -> bool:
        return bool(np.isfinite(self.work_days).any())

    @cached_property
    def _open_cells(self) -> Ints:
        """The open days of every calendar, as places in the flattened `open_day`."""
        return np.flatnonzero(self.open_day == np.arange(self.open_day.shape[1]) - PAST_DAYS)

    def _working_day(self, row: Ints, day: Ints, steps: Ints) -> Ints:
        """So many working days on from the first that is not before `day`; back, if below zero."""
        width = self.open_day.shape[1]
        first = self.calendar[row] * width
        at = np.searchsorted(self._open_cells, first + np.clip(day + PAST_DAYS, 0, width - 1)) + steps
        return np.clip(self._open_cells.take(at, mode="clip") - first, 0, width - 1) - PAST_DAYS

    def working_days(self, row: Any, quantity: Any) -> Floats:
        return np.minimum(np.ceil(self.work_days[row] + self.unit_days[row] * quantity - 1e-9), PAST_DAYS)

    def start_of(self, row: Ints, due: Ints, quantity: Any = 0) -> Ints:
        """The last working day that leaves the lead time before the due day begins."""
        if not self._any_working:
            return self._last_open(row, due - self.days[row])
        days = self.working_days(row, quantity)
        start, at = self._last_open(row, due - self.days[row] * np.isnan(days)), np.flatnonzero(days > 0)
        start[at] = self._working_day(row[at], due[at], -days[at].astype(np.int64))
        return start

    def _last_open(self, row: Ints, day: Ints) -> Ints:
        return self.open_day[self.calendar[row], np.clip(day + PAST_DAYS, 0, self.open_day.shape[1] - 1)]

    def due_after(self, row: Ints, start: Ints, quantity: Any = 0) -> Ints:
        """When an order that may begin on `start` is there: after its last working day, if it counts those."""
        if not self._any_working:
            return start + self.days[row]
        days = self.working_days(row, quantity)
        due, at = start + self.days[row] * np.isnan(days), np.flatnonzero(days > 0)
        due[at] = self._working_day(row[at], start[at], days[at].astype(np.int64) - 1) + 1
        return due
