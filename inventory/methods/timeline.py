"""One dated list of what will come and go, for every item-location. Day 0 is the as-of date."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from enum import IntEnum

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, sum_by
from common.methods.columns import Columns

#: Every timeline reaches at least this far, whatever the forecast's horizon: a year of orders and their lead times.
SHORTEST_DAYS = 511


class Kind(IntEnum):
    """An event's `source` is the id of its order line or order, unless the kind says otherwise."""

    #: A new order that a rule plans, and one that a scheduler has fixed.
    PLANNED = 0
    FIRM = 1
    WORK_ORDER = 2
    #: A receipt in quarantine is still a purchase to wait for. Its source is its hold's id, below zero.
    PURCHASE = 3
    TRANSFER_IN = 4
    #: A proposal that a person has added or changed, which counts as if it were ordered.
    PROPOSED_IN = 5
    STOCK = 6
    #: What an open work order yields beside its product. For a planned order, the source is the product's row.
    BY_PRODUCT = 8
    PLANNED_BY_PRODUCT = 9
    CUSTOMER = 10
    TRANSFER_OUT = 11
    PROPOSED_OUT = 12
    #: What parents' orders draw.
    PARENT = 13
    #: A planned transfer, on the day it must leave. Its source is the branch's row.
    BRANCH = 14
    REBUILD = 15
    FORECAST = 16
    #: A long-lead part for the forecast of an item that is made to order, whose row is its source.
    PARENT_FORECAST = 17
    #: What is left of a lot at the end of its last day. Its source is the lot's id.
    EXPIRY = 20


OPEN_SUPPLY = Kind.WORK_ORDER, Kind.PURCHASE, Kind.TRANSFER_IN, Kind.BY_PRODUCT
#: Demand that stands for someone's order, not for a branch's or a parent's forecast.
COMMITTED_DEMAND = Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.PROPOSED_OUT, Kind.PARENT, Kind.REBUILD
DATED_DEMAND = *COMMITTED_DEMAND, Kind.BRANCH, Kind.PARENT_FORECAST, Kind.EXPIRY


@dataclass(frozen=True)
class Dated(Columns):
    row: Ints
    day: Ints
    quantity: Floats

    def totals(self, size: int, before: int | None = None) -> Floats:
        return sum_by(self.row, self.quantity if before is None else self.quantity * (self.day < before), size)


@dataclass(frozen=True)
class Events(Dated):
    """Quantities are above zero. What is overdue keeps its own day, and counts from day 0."""

    kind: Ints
    source: Ints
    #: Supply that cannot be brought forward, so it covers nothing before its day.
    fixed: Bools

    def of_kind(self, *kinds: Kind) -> "Events":
        return self.where(np.isin(self.kind, kinds))


@dataclass(frozen=True)
class Orders(Columns):
    """Orders with the day on which each starts: is released, is placed, or leaves its sender."""

    row: Ints
    due: Ints
    start: Ints
    quantity: Floats
    kind: Ints

    @property
    def arrival(self) -> Ints:
        """A new order whose start has passed can only start today, and is that much later."""
        return np.where(self.kind == Kind.WORK_ORDER, self.due, self.due - np.minimum(self.start, 0))


@dataclass(frozen=True)
class Timeline:
    as_of: date
    on_hand: Floats
    #: On the shelf, but not to be used today: on hold, in quarantine or expired.
    held: Floats
    events: Events
    #: Lines so long overdue that they are not counted on.
    doubted: Events
    #: The first day of each forecast month, and last the day after the horizon.
    edges: Ints
    #: (rows, months): the forecast, which each of a month's days has an equal share of.
    monthly: Floats
    #: (rows, days from the first edge): how far the first months' days lie above that share; `None` if none does.
    uneven: Floats | None = None
    #: The forecast that booked and shipped orders have used up.
    consumed: Dated = field(default_factory=Dated.of)
    #: The forecast that will find no stock before an order can arrive, where such customers do not wait.
    lost: Dated = field(default_factory=Dated.of)
    #: A predecessor's stock that is to be sold first, in this row's units.
    inherited: Dated = field(default_factory=Dated.of)
    #: More of it, which is not counted, since the row's branches need the row's own item.
    stranded: Dated = field(default_factory=Dated.of)
    #: The usable lots that have a date, as they would expire if nothing were taken.
    lots: Events = field(default_factory=Events.of)
    #: The part of `held` that is past its date.
    expired: Dated = field(default_factory=Dated.of)

    def __len__(self) -> int:
        return len(self.on_hand)

    @property
    def quarantined(self) -> Floats:
        """The part of `held` that is also supply, on the day that its inspection is to end."""
        waiting = self.events.where((self.events.kind == Kind.PURCHASE) & (self.events.source < 0))
        return waiting.totals(len(self))

    @property
    def on_order(self) -> Floats:
        return self.total(*OPEN_SUPPLY) - self.quarantined

    @property
    def days(self) -> int:
        return max(int(self.edges[-1]), SHORTEST_DAYS)

    @property
    def free(self) -> Floats:
        return self.on_hand - self.held + self.inherited.totals(len(self))

    @property
    def backordered(self) -> Floats:
        return self.total(Kind.CUSTOMER, before=0)

    @property
    def unpromised(self) -> Floats:
        """On the shelf, and owed neither to a customer who is waiting nor to another location."""
        return np.round(
            self.on_hand - self.held - self.backordered - self.total(Kind.TRANSFER_OUT, Kind.PROPOSED_OUT), 6
        )

    def total(self, *kinds: Kind, before: int | None = None) -> Floats:
        return self.events.of_kind(*kinds).totals(len(self), before)

    def plus(self, *events: Events) -> "Timeline":
        return replace(self, events=Events.joined([self.events, *events]))

    def date_of(self, day: int | np.integer) -> date:
        return self.as_of + timedelta(int(day))
