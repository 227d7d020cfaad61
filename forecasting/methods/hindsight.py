"""The past, asked again: what would have been forecast on a day, and what then sold."""

from datetime import date, timedelta

import numpy as np

from common.methods.arrays import Bools, Floats, Ints
from forecasting.methods.dated import NEVER, WEEK, Sales, by_day, day_number, read_grain
from forecasting.methods.estimates import YEAR
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.inputs import Inputs
from forecasting.methods.near_term import statistical_on

#: Enough for a year's demand from any day of the first month.
HORIZON = 13
FORTNIGHT = 2 * WEEK
#: Earlier forecasts are kept for this many of the latest dates.
KEPT = 3


class Hindsight:
    """For the rows of `inputs.ids`, on any day up to `as_of`."""

    def __init__(self, inputs: Inputs, as_of: date) -> None:
        self.inputs, size, width = inputs, len(inputs.ids), inputs.history.shape[1]
        self._forecasts: dict[date, Forecasts] = {}
        self._months = inputs.calendar.edges(inputs.first - width, width).astype(np.int64)
        self.start, self.end = int(self._months[0]), day_number(as_of)
        selling = inputs.history > 0
        first_sold = np.where(selling.any(axis=1), self._months[selling.argmax(axis=1) + 1] - 1, NEVER)
        dated = inputs.dated
        grain, sales = read_grain(
            dated.sales if dated else Sales.of(),
            first_sold,
            dated.peers if dated else np.zeros(len(selling), bool),
            self.end,
        )
        self._grain, self._sales = grain.where(slice(size)), sales.where(sales.row < size)
        #: The rows that have days or weeks.
        self.by_date: Bools = self._grain.start < NEVER
        #: Days by which a span may overrun what is known, since months are not all of one length.
        self.slack = np.where(self.by_date, 0, 3)
        self._running: Floats | None = None

    def forecast(self, day: date) -> Forecasts:
        if day not in self._forecasts:
            self._forecasts = dict(list(self._forecasts.items())[1 - KEPT :])
            self._forecasts[day] = statistical_on(self.inputs, day, HORIZON).forecasts
        return self._forecasts[day]

    def sold(self, edges: Ints) -> Floats:
        """Between days, for all rows or each. A month's or a week's row is spread evenly over its days."""
        size = len(self.by_date)
        if self._running is None:
            lengths, days = np.diff(self._months), np.arange(self.start, self.end)
            daily = np.zeros((size, len(days) + 1))
            daily[:, 1 : 1 + lengths.sum()] = np.repeat(
                np.nan_to_num(self.inputs.history[:size]) / lengths, lengths, axis=1
            )
            if self.by_date.any():
                dated = days >= np.where(self._grain.after_months | ~self.by_date, self._grain.start, 0)[:, None]
                daily[:, 1:][dated] = by_day(self._sales, self._grain.weekly, self.start, self.end)[dated]
            self._running = np.cumsum(np.maximum(daily, 0), axis=1)
        at = np.broadcast_to((edges - self.start).clip(0, self.end - self.start), (size, edges.shape[-1]))
        return np.round(np.diff(np.take_along_axis(self._running, at, axis=1), axis=1), 6)

    def demand(self, day: date, days: Floats) -> Floats:
        """Each row's over its `days` from `day`. NaN if it was out of stock meanwhile, since demand is then unknown."""
        start = day_number(day)
        end = start + np.round(days).astype(np.int64)
        # A span of whole months ends with a month, whatever their lengths.
        nearest = self._months[np.abs(self._months - end[:, None]).argmin(axis=1)]
        end = np.where(np.abs(nearest - end) <= self.slack, nearest, end)
        found, out = self.sold(np.column_stack([np.full(len(end), start), end]))[:, 0], self.inputs.stockouts
        out = out.where(out.row < len(end))
        found[out.row[(out.first < end[out.row]) & (out.last >= start)]] = np.nan
        return found

    def began(self, step: str = "month") -> Ints:
        """Each row's first day that is on record by `step` or more finely, or `NEVER`."""
        if step != "month":
            return np.where(self._grain.weekly & (step == "day"), NEVER, self._grain.start)
        known = np.isfinite(self.inputs.history[: len(self.by_date)])
        by_month = np.where(known.any(axis=1), self._months[known.argmax(axis=1)], NEVER)
        return np.where(self.by_date & ~self._grain.after_months, self._grain.start, by_month)

    def week_start(self) -> int | None:
        """The day, modulo 7, on which most weekly rows start."""
        ends = self._grain.end[self._grain.weekly & self.by_date]
        return int(np.bincount(ends % WEEK).argmax()) if len(ends) else None

    def earlier(self, as_of: date, cover: float, fortnights: int, months: int) -> tuple[list[date], date]:
        """In order, the latest dates whose `cover` days were on record by `as_of`; and the day that the record ends.

        They are fixed in the calendar, so that plans on neighbouring days judge by the same ones.
        """
        today, calendar = day_number(as_of), self.inputs.calendar
        if self.by_date.mean() >= 0.5:
            phase = self.week_start()
            known = today if phase is None else today - (today - phase) % WEEK
            last = known - int(np.ceil(cover))
            days = (
                last
                - (last - (today if phase is None else phase) % WEEK) % FORTNIGHT
                - FORTNIGHT * np.arange(fortnights)
            )
            days = days[days >= self.began().min() + 8 * WEEK]
        else:
            known = int(calendar.starts(np.array([calendar.month_of(as_of)])).astype(np.int64)[0])
            days = self._months[YEAR:][self._months[YEAR:] + cover <= known + 3][::-1][:months]
        return [as_of + timedelta(day - today) for day in days[::-1].tolist()], as_of + timedelta(known - today)
