"""The order-point rule, over the timeline.

An order placed on day t must last until the one after it can arrive: its window ends L days after the next working day
on which one can be placed. The position on day t is

    free stock + open orders − the demand that the timeline has up to the window's end + what the point already covers

A calculated point covers the forecast over the window, so with nothing booked this is the plain stock position. A
typed point is not known to cover anything, so booked orders count against it in full, and the forecast only as it
passes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.columns import Columns
from inventory.methods.projection import DUST, Projection, Running, first_day_short
from inventory.methods.timeline import DATED_DEMAND, OPEN_SUPPLY, Events, Kind, Orders

#: From this day on, a row that would order more often than weekly is planned a week at a time.
WEEKLY_FROM = 28


@dataclass(frozen=True)
class Rule(Columns):
    """How each row orders. A row without a policy has a point of NaN, and never does."""

    SHARED = ("next_open",)

    point: Floats
    level: Floats
    #: The point was calculated from the forecast: it is not typed, and the row keeps stock.
    calculated: Bools
    keeps_stock: Bools
    lead_days: Ints
    review_days: Ints
    #: It orders only every `review_days`, first on `next_review`, unless it would run out.
    periodic: Bools
    next_review: Ints
    #: A person has put its line off, so it orders nothing before this day.
    away_until: Ints
    #: What people have taken off its lines. Only a need beyond that is proposed today.
    forgone: Floats
    #: How much more than the level would still sell within the shelf life.
    fresh_room: Floats
    #: Orders are planned before this day.
    last_day: Ints
    #: The vendor's limits and the item's own, in stock units; 0 for none.
    step: Floats
    minimum: Floats
    maximum: Floats
    in_whole_lots: Bools
    job_quantity: Floats
    bin_maximum: Floats
    #: Its lines in `next_open`, which gives the first open day from each day on. See `Calendars`.
    calendar: Ints
    ordering: Ints
    vendor_line: Ints
    next_open: Ints

    def _next(self, line: Ints, day: Ints | int) -> Ints:
        latest = self.next_open.shape[1] - 1
        return np.maximum(self.next_open.take(line * (latest + 1) + np.minimum(day, latest)), day)

    @cached_property
    def has_vendor_days(self) -> bool:
        return bool((self.vendor_line >= 0).any())

    @cached_property
    def perishes(self) -> bool:
        return bool(np.isfinite(self.fresh_room).any())

    def goes_out(self, rows: Ints, day: Ints | int) -> Ints | int:
        """The first day from `day` on which the vendor takes an order."""
        if not self.has_vendor_days:
            return day
        line = self.vendor_line[rows]
        return np.where(line >= 0, self._next(line, day), day)

    def window_end(self, rows: Ints, day: Ints | int) -> Ints:
        """The day after the last that an order placed on `day` must cover."""
        return self._next(self.ordering[rows], self.goes_out(rows, day) + self.review_days[rows]) + self.lead_days[rows]

    def usual_window(self, rows: Ints, day: Ints | int = 0) -> Ints:
        """The same, if the vendor were always open. That is what an order point allows for."""
        return self._next(self.calendar[rows], day + self.review_days[rows]) + self.lead_days[rows]

    def is_near(self, rows: Ints) -> Bools:
        """Its vendor takes orders today, or by the next working day."""
        return self.goes_out(rows, 0) <= self._next(self.calendar[rows], 1)


class Positions:
    """Rows' positions on any day, before new orders. `needs` are the events that levels above have added."""

    def __init__(self, projection: Projection, needs: Events, rule: Rule, branch_forecast: Floats) -> None:
        """`branch_forecast` is what each row's branches will sell within today's window."""
        self.projection, self.rule, size = projection, rule, len(rule)
        self.events = Events.joined([projection.timeline.events, needs])
        supply = self.events.of_kind(*OPEN_SUPPLY, Kind.PROPOSED_IN)
        # An order that comes too late is brought forward before another is placed, so its date is left out.
        self._movable = projection.free + supply.where(~supply.fixed).totals(size)
        self._fixed = Running(supply.where(supply.fixed), size)
        self.dated = Running(self.events.of_kind(*DATED_DEMAND), size)
        self.window = rule.window_end(np.arange(size), 0)
        self._own_cover = (
            projection.gross_forecast.before(np.arange(size), rule.usual_window(np.arange(size))) * rule.calculated
        )
        self.branch_cover = np.round(branch_forecast) * rule.keeps_stock

    def there(self, rows: Ints, day: Ints | int) -> Floats:
        return self._movable[rows] + self._fixed.before(rows, self.rule.window_end(rows, day))

    def in_time(self, row: int, day: int) -> float:
        """Stock, and the supply that can be there before `day`."""
        return float(self._movable[row] + self._fixed.before(np.array([row]), day)[0])

    def forecast_beyond_cover(self, rows: Ints, day: Ints | int, end: Ints) -> Floats:
        """In whole units. Today it is that of the days on which the vendor is closed, less what is used up or lost."""
        until = end
        if not (calculated := self.rule.calculated[rows]).all():
            usual = self.rule.usual_window(rows, day) if self.rule.has_vendor_days else end
            until = np.where(calculated, end, day + np.maximum(end - usual, 0))
        beyond = self.projection.forecast_to_meet(rows, until) - self._own_cover[rows]
        return np.round(beyond - self.would_spoil(rows, day, end))

    def would_spoil(self, rows: Ints, day: Ints | int, end: Ints) -> Floats | float:
        """The part of a closure's forecast that cannot be bought ahead, since it would not keep."""
        if not (self.rule.has_vendor_days and self.rule.perishes):
            return 0
        forecast = self.projection.gross_forecast
        closed = forecast.before(rows, end) - forecast.before(rows, self.rule.usual_window(rows, day))
        return np.maximum(closed - self.rule.fresh_room[rows], 0)

    def taken(self, rows: Ints, day: Ints | int) -> Floats:
        end = self.rule.window_end(rows, day)
        return self.dated.before(rows, end) + self.forecast_beyond_cover(rows, day, end) - self.branch_cover[rows]

    def on(self, rows: Ints, day: Ints | int) -> Floats:
        return np.round(self.there(rows, day) - self.taken(rows, day), 6)

    def next_order_day(self, rows: Ints, added: Floats, first: Ints, last: Ints) -> Ints:
        """The first day on which the position, with `added`, is at or below the point; else `last`."""
        room = added - self.rule.point[rows] - 2 * DUST
        return first_day_short(
            lambda at, day: self.taken(rows[at], day), lambda at, day: self.there(rows[at], day) + room[at], first, last
        )


def _to_multiple(quantity: Floats, step: Floats, nudge: float) -> Floats:
    """`nudge` is 0.5 for the nearest multiple, just under 1 for the next, and just over 0 for the one below."""
    return np.where(step > 0, np.floor(ratio(quantity, step) + nudge) * step, quantity)


def order_size(rule: Rule, position: Floats, capped: Bools) -> Floats:
    """Up to the level, then whole lots, job sets, the vendor's limits and the bin.

    This is `constraints.constrain` and its neighbours for arrays, to plan ahead with. A proposal uses those, which are
    exact. Where the row is not `capped`, a need above the vendor's maximum takes several orders on one day.
    """
    nearest, up, down = 0.5 + 1e-9, 1 - 1e-9, 1e-9
    need, gap, lot = rule.level - position, np.maximum(rule.point - position, 0), rule.level - rule.point
    need = np.where(rule.in_whole_lots & (lot > 0), _to_multiple(gap, lot, down) + lot, need)
    job = rule.job_quantity
    sets = np.maximum(np.maximum(_to_multiple(need + position, job, nearest), job) - position, 0)
    need = np.where(job > 0, sets + job * (sets <= gap), need)
    quantity = _to_multiple(need, rule.step, nearest)
    quantity = np.where(quantity <= gap + 1e-9, _to_multiple(need, rule.step, up), quantity)
    least = _to_multiple(rule.minimum, rule.step, up)
    most = np.maximum(np.maximum(_to_multiple(rule.maximum, rule.step, down), least), rule.step)
    quantity = np.minimum(np.maximum(quantity, least), np.where(capped & (rule.maximum > 0), most, np.inf))
    room = _to_multiple(np.maximum(rule.bin_maximum - position, 0), rule.step, down)
    fits = np.where((rule.bin_maximum > 0) & (quantity > room), room * (room >= rule.minimum), quantity)
    return fits.round(6)


def reached_point(rule: Rule, position: Floats) -> Bools:
    """At or below the point. A row that keeps no stock orders for any shortfall, however small."""
    return ((position <= rule.point) | (~rule.keeps_stock & np.isfinite(rule.point))) & (position < rule.level)


def cannot_wait(positions: Positions, rows: Ints, position: Floats, monthly_rate: Floats) -> Bools:
    """Between reviews: the position does not cover the lead time, or what is booked before the next delivery."""
    rule = positions.rule
    until = rule.next_review[rows] + rule.lead_days[rows]
    booked = positions.dated.before(rows, until)
    left = (
        positions.there(rows, 0) - booked - positions.projection.forecast_to_meet(rows, until) * rule.keeps_stock[rows]
    )
    later = positions.dated.before(rows, positions.window[rows]) - booked
    return (position + later < monthly_rate * rule.lead_days[rows] / 30) | ((booked > 0) & (left < -DUST))


def future_orders(positions: Positions, rows: Ints, ordered_today: Floats) -> Orders:
    """The orders that the rule will place after today, if demand follows the timeline."""
    rule, found = positions.rule, [Orders.of()]
    ordered, day = ordered_today.copy(), np.maximum(rule.away_until[rows], 1)
    a_week = positions.projection.gross_forecast.before(rows, 7) + 7 * (positions.branch_cover / positions.window)[rows]
    frequent = np.maximum(rule.level - rule.point, np.maximum(rule.minimum, rule.step))[rows] < a_week
    while len(rows):
        day = positions.next_order_day(rows, ordered, np.minimum(day, rule.last_day[rows]), rule.last_day[rows])
        own = rule.where(rows)
        at_a_review = (
            own.next_review + np.ceil(np.maximum(day - own.next_review, 0) / own.review_days) * own.review_days
        )
        day = np.asarray(rule.goes_out(rows, np.where(own.periodic, at_a_review, day).astype(np.int64)))
        lasts = np.where(frequent & ~own.periodic & (day >= WEEKLY_FROM), 7, 1)
        position = positions.on(rows, day + lasts - 1) + ordered
        quantity = order_size(own, position, capped=np.zeros(len(rows), bool)) * (position < own.level)
        placed = (day < own.last_day) & (quantity > 0)
        found.append(
            Orders.of(row=rows, due=day + own.lead_days, start=day, quantity=quantity, kind=Kind.PLANNED).where(placed)
        )
        # A bin with no room for the vendor's minimum is looked at again a week later.
        ordered, day = ordered + quantity, day + np.where(quantity > 0, lasts, 7)
        going = day < own.last_day
        rows, ordered, day, frequent = rows[going], ordered[going], day[going], frequent[going]
    return Orders.joined(found)


def fading_levels(
    point: Floats, level: Floats, safety_stock: Floats, daily_before: Floats, ahead: Floats, days_ahead: Floats
) -> tuple[Floats, Floats]:
    """The point and level at the end of a season, for a row whose shortages are lost.

    A lot is meant to last `days_ahead` days. If what will sell in that time after it arrives, `ahead`, is under half
    the lot, that is the lot instead, and safety stock shrinks as the daily rate does.
    """
    fading = ahead < (level - point) / 2
    kept = np.minimum(ratio(ratio(ahead, days_ahead), daily_before, otherwise=1), 1)
    lower = point - np.floor(safety_stock * (1 - kept))
    return np.where(fading, lower, point), np.where(fading, lower + np.maximum(np.round(ahead), 1), level)
