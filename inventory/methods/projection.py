"""Projecting a timeline. Every position, balance and run-out date in Fillrate comes from here.

Nothing is laid out by day. Each function answers for any rows on any days, so a search for one day costs a few
evaluations. `before(rows, day)` is the total of all earlier days; the balance at the end of a day is `before(day + 1)`.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from common.methods.arrays import Floats, Ints
from inventory.methods.timeline import DATED_DEMAND, OPEN_SUPPLY, Dated, Kind, Timeline

#: More days than any timeline has.
SPAN = 2**18
#: Less than this is rounding, not a shortage.
DUST = 1e-4
#: A figure that never falls as the day grows, for some of the places in a search.
Rising = Callable[[Ints, Ints], Floats]


class Running:
    """Running totals of dated quantities, row by row. They are kept in whole millionths, so no row blurs another."""

    def __init__(self, dated: Dated, size: int) -> None:
        keys = dated.row * SPAN + np.clip(dated.day, 0, SPAN - 2)
        order = np.argsort(keys, kind="stable")
        millionths = np.round(np.minimum(dated.quantity[order], 9e12) * 1e6).astype(np.int64)
        self._keys, self._totals = keys[order], np.append(0, np.cumsum(millionths))
        self._opening = self._totals[np.searchsorted(self._keys, np.arange(size) * SPAN)]

    def before(self, rows: Any, day: Any) -> Floats:
        if not len(self._keys):
            return np.zeros(np.broadcast(rows, day).shape)
        at = np.searchsorted(self._keys, rows * SPAN + np.minimum(day, SPAN - 1))
        return (self._totals[at] - self._opening[rows]) / 1e6


def forerunners(dated: Dated) -> Floats:
    """For entries in order of row and day, the total of those before each one in its row."""
    place = np.arange(len(dated)) - np.searchsorted(dated.row, dated.row)
    by_place = Running(Dated(dated.row, place, dated.quantity), int(dated.row.max(initial=0)) + 1)
    return by_place.before(dated.row, place)


class Spread:
    """Running totals of monthly figures, spread evenly over each month's days. Past the last, its rate goes on.

    `uneven` is added to the days from the first edge on.
    """

    def __init__(self, edges: Ints, monthly: Floats, uneven: Floats | None = None) -> None:
        self._ahead = None
        if uneven is not None and (coming := uneven[:, max(-edges[0], 0) :]).size:
            self._ahead = np.zeros((len(coming), coming.shape[1] + 1))
            np.cumsum(coming, axis=1, out=self._ahead[:, 1:])
        self._starts, self._rate = np.maximum(edges[:-1], 0), monthly / np.diff(edges)
        whole = self._rate * np.diff(np.maximum(edges, 0))
        self._opening = np.cumsum(whole, axis=1) - whole
        self._month = np.maximum(np.searchsorted(edges[:-1], np.arange(max(edges[-1], 1)), side="right") - 1, 0)

    def before(self, rows: Any, day: Any) -> Floats:
        month = self._month.take(day, mode="clip")
        cell = rows * self._rate.shape[1] + month
        even = self._opening.take(cell) + self._rate.take(cell) * (day - self._starts[month])
        if self._ahead is None:
            return even
        width = self._ahead.shape[1]
        return even + self._ahead.take(rows * width + np.clip(day, 0, width - 1))


def first_day_short(needed: Rising, there: Rising, first: Ints, last: Ints) -> Ints:
    """For each place, the first day from `first` on which more is `needed` than is `there`; `last` if none before it.

    It finds the day on which what is there so far runs out, by halving. If more has come by then, it goes on.
    """
    found, places = first.copy(), np.flatnonzero(first < last)
    while len(places):
        had, low, high = there(places, found[places]), found[places], last[places].copy()
        lasts = needed(places, high - 1) <= had + DUST
        low[lasts] = high[lasts]
        while len(searching := np.flatnonzero(low < high)):
            middle = (low[searching] + high[searching]) // 2
            short = needed(places[searching], middle) > had[searching] + DUST
            high[searching[short]], low[searching[~short]] = middle[short], middle[~short] + 1
        found[places] = low
        places = places[~lasts][there(places[~lasts], low[~lasts]) > had[~lasts]]
    return found


class Projection:
    """A timeline with its open orders on their dates, and no new ones."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.free = timeline, timeline.free
        self.gross_forecast = Spread(timeline.edges, timeline.monthly, timeline.uneven)
        self.consumed, self.lost = Running(timeline.consumed, len(timeline)), Running(timeline.lost, len(timeline))

    def running(self, *kinds: Kind) -> Running:
        return Running(self.timeline.events.of_kind(*kinds), len(self.timeline))

    @cached_property
    def supply(self) -> Running:
        return self.running(*OPEN_SUPPLY)

    @cached_property
    def dated_demand(self) -> Running:
        return self.running(*DATED_DEMAND)

    def forecast(self, rows: Any, day: Any) -> Floats:
        """Before `day`, as far as orders have not used it up."""
        return self.gross_forecast.before(rows, day) - self.consumed.before(rows, day)

    def forecast_to_meet(self, rows: Any, day: Any) -> Floats:
        """The same, without what is lost."""
        return self.forecast(rows, day) - self.lost.before(rows, day)

    def demand(self, rows: Any, day: Any) -> Floats:
        return self.forecast(rows, day) + self.dated_demand.before(rows, day)

    def balance(self, rows: Any, day: Any) -> Floats:
        """Stock at the end of `day`: free stock + open orders due by then − demand by then."""
        return self.free[rows] + self.supply.before(rows, day + 1) - self.demand(rows, day + 1)

    @cached_property
    def runs_out(self) -> Ints:
        """The first day that each row ends below zero; `timeline.days` if none does."""
        size = len(self.timeline)
        return first_day_short(
            lambda rows, day: self.demand(rows, day + 1),
            lambda rows, day: self.free[rows] + self.supply.before(rows, day + 1),
            np.zeros(size, np.int64),
            np.full(size, self.timeline.days),
        )


def lost_forecast(projection: Projection, rows: Ints, lead_days: Ints) -> Dated:
    """The forecast that finds an empty shelf before an order placed today can arrive. Booked orders are never lost."""
    found = [Dated.of()]
    gone = np.zeros(len(projection.timeline))
    for day in range(min(lead_days[rows].max(initial=0), projection.timeline.days)):
        rows = rows[lead_days[rows] > day]
        asked = projection.forecast(rows, day + 1) - projection.forecast(rows, day)
        lost = np.clip(-(projection.balance(rows, day) + gone[rows]), 0, asked)
        gone[rows] += lost
        found.append(Dated.of(row=rows[lost > 0], day=day, quantity=lost[lost > 0]))
    return Dated.joined(found)
