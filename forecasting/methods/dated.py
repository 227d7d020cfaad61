"""Sales, stock-outs and promotions with their dates. A day is a count from 1 January 1970."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, Texts, ratio, sum_by
from common.methods.columns import Columns

WEEK = 7
NEVER = 10**6
#: A feed may lag this many days behind the plan. A longer silence is taken to be real.
LONGEST_LAG = 35
#: A company may be closed for this many days at a month's start. A longer gap after monthly rows is not on record.
LONG_WEEKEND = 3


def day_number(day: date) -> int:
    return int(np.datetime64(day, "D").astype(np.int64))


def day_of_month(days: Ints) -> Ints:
    """From 0."""
    dates = days.astype("datetime64[D]")
    return (dates - dates.astype("datetime64[M]")).astype(np.int64)


@dataclass(frozen=True)
class Sales(Columns):
    """In order of row, and then of day."""

    row: Ints
    day: Ints
    quantity: Floats

    def first_and_last(self, size: int) -> tuple[Ints, Ints]:
        """Each row's days; `NEVER` and its negative for a row that has none."""
        first, last = np.full(size, NEVER), np.full(size, -NEVER)
        np.minimum.at(first, self.row, self.day)
        np.maximum.at(last, self.row, self.day)
        return first, last

    def all_of_row(self, true: Bools, size: int) -> Bools:
        return np.bincount(self.row[~true], minlength=size) == 0


@dataclass(frozen=True)
class Spans(Columns):
    """Both days are included."""

    row: Ints
    first: Ints
    last: Ints

    def days_within(self, size: int, edges: Ints) -> Floats:
        """(rows, periods): how many days between each pair of edges a row's spans cover."""
        found = np.zeros((size, len(edges) - 1))
        rows, row = np.unique(self.row, return_inverse=True)
        covered = Spans(row, self.first, self.last).places(len(rows), int(edges[0]), int(edges[-1])) >= 0
        found[rows] = totals(covered, edges - edges[0])
        return found

    def places(self, size: int, start: int, end: int) -> Ints:
        """(rows, days from `start` to before `end`): the last span that covers each, or -1."""
        found = np.full((size, end - start), -1, np.int32)
        first = np.maximum(self.first, start)
        lengths = np.maximum(np.minimum(self.last + 1, end) - first, 0)
        span = np.repeat(np.arange(len(self)), lengths)
        found[self.row[span], np.arange(len(span)) + (first - start - np.cumsum(lengths) + lengths)[span]] = span
        return found  # type: ignore[return-value]


@dataclass(frozen=True)
class Promotions(Spans):
    #: NaN where it is not given.
    price: Floats
    name: Texts
    #: Of the stored promotion, which may reach several rows.
    id: Ints


@dataclass(frozen=True)
class Dated:
    """What is known by the day of the rows of an `Inputs`."""

    sales: Sales
    promotions: Promotions
    #: The rows that stand for the company. Whatever is pooled is learnt from them alone, so that a row's forecast
    #: does not depend on which others are forecast with it.
    peers: Bools
    category: Texts
    #: The usual selling price, or 0.
    price: Floats


@dataclass(frozen=True)
class Grain(Columns):
    """How each row's dated sales are to be read."""

    weekly: Bools
    #: The first day that is known by date, or `NEVER`, and the day after the last.
    start: Ints
    end: Ints
    #: Before `start` it was recorded by month.
    after_months: Bools


def totals(daily: Floats | Bools, edges: Ints) -> Floats:
    """Sums between `edges`, which are columns: one set for all rows, or a set for each."""
    running = np.zeros((len(daily), daily.shape[1] + 1))
    np.cumsum(daily, axis=1, out=running[:, 1:])
    at = np.broadcast_to(edges.clip(0, daily.shape[1]), (len(daily), edges.shape[-1]))
    return np.diff(np.take_along_axis(running, at, axis=1), axis=1)


def _feed_start(sales: Sales, opened: Ints, peers: Bools) -> Ints:
    """The day on which days took over from months, within each row's `opened` month.

    It is the first on which the row or any of the `peers` sold. A row dated the first may be the month so far.
    """
    first = sales.where(day_of_month(sales.day) > 0).first_and_last(len(opened))[0]
    months, month = np.unique(opened, return_inverse=True)
    earliest = np.full(len(months), NEVER)
    np.minimum.at(earliest, month[peers], first[peers])
    first = np.minimum(first, earliest[month])
    return np.where((first - opened > LONG_WEEKEND) & (first - opened < 31), first, opened)


def before_the_feed(grain: Grain, sales: Sales) -> Spans:
    """The days between a row's months and its dated rows, unless a row for the month so far covers them."""
    opened = grain.start - day_of_month(grain.start)
    missing = grain.after_months & (grain.start < NEVER) & (grain.start > opened)
    missing[sales.row[sales.day == opened[sales.row]]] = False
    return Spans.of(row=np.arange(len(grain)), first=opened, last=grain.start - 1).where(missing)


def read_grain(sales: Sales, first_sold: Ints, peers: Bools, today: int) -> tuple[Grain, Sales]:
    """The grain, and the sales before `today` that it covers. `first_sold` is the last day of the first month to sell.

    Rows that all lie whole weeks apart are weeks. Rows that all fall on one day of the month are months, and so are
    those on the first of a month that come before any other.
    """
    size, sales = len(peers), sales.where(sales.day < today)
    count, (first, _), date_in_month = (
        np.bincount(sales.row, minlength=size),
        sales.first_and_last(size),
        day_of_month(sales.day),
    )
    same_date = sales.all_of_row(date_in_month == day_of_month(first)[sales.row], size)
    month_ends = sales.all_of_row(day_of_month(sales.day + 1) == 0, size)
    by_days, _ = sales.where(date_in_month > 0).first_and_last(size)
    leading = np.bincount(sales.row[sales.day < by_days[sales.row]], minlength=size)
    since = np.where(leading > 2, by_days - day_of_month(by_days), -NEVER)
    sales = sales.where(
        ~((same_date | month_ends) & (count > 2) | (by_days == NEVER))[sales.row] & (sales.day >= since[sales.row])
    )

    first, last = sales.first_and_last(size)
    weekly = sales.all_of_row((sales.day - first[sales.row]) % WEEK == 0, size) & (last > first)
    opened = first - day_of_month(first)
    after_months = first_sold < opened
    start = np.where(
        after_months,
        np.where(weekly, first, _feed_start(sales, opened, after_months & peers)),
        sales.where(sales.quantity > 0).first_and_last(size)[0],
    )
    # Days after the company's last row have not been loaded yet, which is not to say that nothing sold.
    loaded = (last + np.where(weekly, WEEK, 1))[peers].max(initial=-NEVER)
    known = min(max(loaded, today - LONGEST_LAG), today) if loaded > 0 else today
    end = np.minimum(np.maximum(known, last + np.where(weekly, WEEK, 1)), today)
    end -= np.where(weekly, (end - first) % WEEK, 0)
    return Grain(weekly, np.where((first < NEVER) & (start < end), start, NEVER), end, after_months), sales


def by_day(sales: Sales, weekly: Bools, start: int, end: int) -> Floats:
    """(rows, days from `start` to before `end`). A week's row is spread over its seven days."""
    size, width = len(weekly), end - start + WEEK
    kept = sales.where((sales.day >= start - WEEK) & (sales.day < end))
    sold = sum_by(kept.row * width + kept.day - start + WEEK, kept.quantity, size * width).reshape(size, width)
    running = np.cumsum(sold[weekly], axis=1)
    sold[weekly, WEEK:] = (running[:, WEEK:] - running[:, :-WEEK]) / WEEK
    return sold[:, WEEK:]


def telling_silences(empty: Spans, sales: Sales, history: Floats) -> Spans:
    """Of the times with no stock, those in which sales stopped although the item sells often.

    Sales that went on were backordered, and so are demand already. A rare seller's silence says nothing.
    """
    size, sold = len(history), sales.where(sales.quantity > 0)
    key, (first, last) = sold.row * NEVER + sold.day, sold.first_and_last(size)
    within = np.searchsorted(key, empty.row * NEVER + empty.last, "right") - np.searchsorted(
        key, empty.row * NEVER + empty.first
    )
    count = np.bincount(sold.row, minlength=size)
    often = (
        ratio((count - 1).astype(float), (last - first).astype(float))[empty.row] * (empty.last + 1 - empty.first)
    ) >= 3
    monthly = (count == 0) & ((history > 0).sum(axis=1) >= 0.6 * np.isfinite(history).sum(axis=1))
    return empty.where((within == 0) & (often | monthly[empty.row]))


def net_of_credits(daily: Floats) -> Floats:
    """Take each credit off the largest sale of the four weeks before it, if that is large enough to be its cause.

    Otherwise a keying error would be pulled in as a spike while its credit still counted.
    """
    for row, day in np.argwhere(daily < 0).tolist():
        if len(before := daily[row, max(day - 4 * WEEK, 0) : day]) and before.max() >= -daily[row, day]:
            before[before.argmax()] += daily[row, day]
            daily[row, day] = 0
    return daily
