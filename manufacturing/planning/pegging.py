"""Pegging: which demands a supply is for, first come first served, level by level up to customer orders."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice

import numpy as np

from common.methods.amounts import figure
from common.methods.arrays import Floats, Ints
from common.methods.columns import Columns
from common.methods.grouping import Grouped
from common.methods.wording import dated
from inventory.methods.projection import Projection
from inventory.methods.timeline import DATED_DEMAND, Dated, Events, Kind, Orders
from manufacturing.methods.mrp import Links
from manufacturing.planning.plant import weekly_forecast
from manufacturing.selectors.facts import Facts
from replenishment.methods.needs import Step

#: Stock is there before any order.
ALWAYS = -(10**9)
#: Demands that a line's working follows; the item's own page follows more.
MOST_PEGS = 24
MOST_NAMED = 8
STARTED = Kind.PLANNED, Kind.FIRM, Kind.WORK_ORDER


@dataclass(frozen=True)
class Supplies(Orders):
    source: Ints


@dataclass(frozen=True)
class Demands(Columns):
    day: Ints
    quantity: Floats
    kind: Ints
    #: An order line's id; or a parent's or a branch's row, with the place of its order among that row's supplies.
    source: Ints
    supply: Ints


@dataclass(frozen=True)
class Peg:
    """A demand on catalogue `row`, `depth` levels above the one that was asked about."""

    depth: int
    row: int
    day: int
    quantity: float
    kind: int
    source: int
    supply: int


class Pegging:
    def __init__(self, facts: Facts, projection: Projection, orders: Orders, mrp_forecast: Dated) -> None:
        """`projection` is of the timeline before parents and branches have drawn on it."""
        self.facts, self.catalogue, self.projection = facts, facts.catalogue, projection
        self._all_orders, self._mrp_forecast = orders, mrp_forecast
        self.demands, self.supplies = cache(self._demands), cache(self._supplies)

    @cached_property
    def _events(self) -> Grouped[Events]:
        events = self.projection.timeline.events
        return Grouped(events, events.row)

    @cached_property
    def _orders(self) -> Grouped[Orders]:
        return Grouped(self._all_orders, self._all_orders.row)

    @cached_property
    def _forecast(self) -> Grouped[Dated]:
        return Grouped(self._mrp_forecast, self._mrp_forecast.row)

    @cached_property
    def _uses(self) -> Grouped[Links]:
        """Bill lines, and a line of one for one from each branch to its supplier."""
        branches = np.flatnonzero(self.catalogue.source_row >= 0)
        transfers = Links.of(
            parent=branches, component=self.catalogue.source_row[branches], usage=1, first=ALWAYS, last=-ALWAYS
        )
        links = Links.joined([self.facts.links, transfers])
        return Grouped(links, links.component)

    def _supplies(self, row: int) -> Supplies:
        """In the order in which they are used."""
        events, orders = self._events[row], self._orders[row]
        stock = Supplies.of(
            row=[row], due=ALWAYS, start=0, quantity=self.projection.free[row], kind=Kind.STOCK, source=0
        )
        coming = events.of_kind(Kind.PURCHASE, Kind.TRANSFER_IN, Kind.PROPOSED_IN)
        bought = Supplies.of(
            row=coming.row, due=coming.day, start=0, quantity=coming.quantity, kind=coming.kind, source=coming.source
        )
        making, new = events.of_kind(Kind.WORK_ORDER), orders.where(orders.kind != Kind.WORK_ORDER)
        # Work orders are in the same order in both, where the plant has them at all.
        started = orders.where(orders.kind == Kind.WORK_ORDER)
        starts = started.start if len(started) else making.day
        made = Supplies(making.row, making.day, starts, making.quantity, making.kind, making.source)
        found = Supplies.joined([stock, bought, made, Supplies.of(**vars(new), source=0)])
        return found.sorted_by(found.due)

    def _demands(self, row: int) -> Demands:
        """By day, and on one day customers first."""
        own = self._events[row].of_kind(*DATED_DEMAND)
        forecast = (
            self._forecast[row] if self.catalogue.by_mrp[row] else weekly_forecast(self.projection, np.array([row]))
        )
        parts = [
            Demands.of(day=forecast.day, quantity=forecast.quantity, kind=Kind.FORECAST, source=0, supply=0),
            Demands.of(day=own.day, quantity=own.quantity, kind=own.kind, source=own.source, supply=0),
        ]
        for parent, usage, first, last in self._uses[row].records("parent", "usage", "first", "last"):
            supplies, is_branch = self.supplies(parent), self.catalogue.source_row[parent] == row
            start, drawing = (
                np.maximum(supplies.start, 0),
                np.isin(supplies.kind, STARTED[:2] if is_branch else STARTED),
            )
            at = np.flatnonzero(drawing & (start >= first) & (start <= last))
            kind = Kind.BRANCH if is_branch else Kind.PARENT
            parts.append(
                Demands.of(day=start[at], quantity=supplies.quantity[at] * usage, kind=kind, source=parent, supply=at)
            )
        found = Demands.joined(parts)
        return found.sorted_by(found.day, found.kind != Kind.CUSTOMER)

    def covered_by(self, row: int, supply: int) -> Demands:
        """The demands that one supply is for, each with the part of it that this covers."""
        supplies, demands = self.supplies(row), self.demands(row)
        first, ends = supplies.quantity[:supply].sum(), demands.quantity.cumsum()
        share = np.minimum(ends, first + supplies.quantity[supply]) - np.maximum(ends - demands.quantity, first)
        return replace(demands, quantity=share).where(share > 1e-6)

    def short(self, row: int) -> Demands:
        """The demands that nothing will meet on their day, each with what it lacks."""
        supplies, demands = self.supplies(row), self.demands(row)
        supplies = supplies.sorted_by(supplies.arrival)
        arrived = np.searchsorted(supplies.arrival, np.maximum(demands.day, 0), side="right") - 1
        lack = np.minimum(demands.quantity.cumsum() - supplies.quantity.cumsum()[arrived], demands.quantity)
        return replace(demands, quantity=lack).where(lack > 1e-6)

    def upward(
        self, row: int, demands: Demands, depth: int = 0, seen: set[tuple[int, int]] | None = None
    ) -> Iterator[Peg]:
        """Each demand, followed by what its parent's or branch's order is for. Stop reading when you have enough."""
        seen = set() if seen is None else seen
        for values in demands.records("day", "quantity", "kind", "source", "supply"):
            yield (peg := Peg(depth, row, *values))
            if peg.kind in (Kind.PARENT, Kind.BRANCH) and (key := (peg.source, peg.supply)) not in seen:
                seen.add(key)
                yield from self.upward(peg.source, self.covered_by(*key), depth + 1, seen)

    def words_for(self, kind: int, source: int, supply: int) -> str:
        """What a demand is, as a working or a list names it."""
        if kind == Kind.PARENT:
            order, sku = self.supplies(source).where(slice(supply, supply + 1)), self.catalogue.sku[source]
            number = self.facts.references.of(int(order.kind[0]), int(order.source[0]))
            return f"For {sku}, {number}" if number.number else f"For {sku}"
        if kind == Kind.BRANCH:
            return f"For {self.catalogue.location[source]}"
        name = {Kind.CUSTOMER: "Customer order", Kind.TRANSFER_OUT: "Transfer out", Kind.REBUILD: "For the rebuild"}
        if kind == Kind.EXPIRY:
            return f"Lot {self.facts.references.of(kind, source)} expires"
        if kind in name:
            return f"{name[Kind(kind)]} {self.facts.references.of(kind, source)}"
        return "Forecast" if kind == Kind.FORECAST else "Proposed transfer out"

    def steps_for(self, row: int, pegs: list[Peg]) -> list[Step]:
        """The nearest demands one by one, then the customer orders further up."""
        date_of, place = self.projection.timeline.date_of, self.catalogue.location_id
        steps = [
            Step(
                self.words_for(peg.kind, peg.source, peg.supply),
                figure(peg.quantity),
                f"Needed on {dated(date_of(peg.day))}.",
            )
            for peg in [peg for peg in pegs if peg.depth == 0][:MOST_NAMED]
        ]
        sold = [peg for peg in pegs if peg.kind == Kind.CUSTOMER and peg.depth]
        for where in sorted({int(place[peg.row]) for peg in sold}):
            numbers = {self.facts.references.of(peg.kind, peg.source).number for peg in sold if place[peg.row] == where}
            note = f"Among those that depend on it: {', '.join(sorted(numbers))}."
            steps.append(Step("Customer orders", "", note, (where,) * (where != int(place[row]))))
        return steps

    def orders_behind(self, row: int, before: int) -> list[Step]:
        """What parents and branches ask of a row before a day. A branch that only follows its forecast is left out."""
        if not len(self._uses[row]) and not len(self._events[row].of_kind(Kind.REBUILD)):
            return []
        demands = self.demands(row)
        demands = demands.where(
            (demands.day < before) & np.isin(demands.kind, [Kind.PARENT, Kind.BRANCH, Kind.REBUILD])
        )
        pegs = []
        for at in range(min(len(demands), MOST_PEGS)):
            chain = list(islice(self.upward(row, demands.where(slice(at, at + 1))), MOST_PEGS))
            if chain[0].kind != Kind.BRANCH or any(peg.kind in (Kind.CUSTOMER, Kind.PARENT) for peg in chain):
                pegs += chain
        return self.steps_for(row, pegs)
