"""Pegging: which demands a supply is for, first come first served, level by level up to customer orders."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice

import numpy as np

from common.methods.amounts import figure
from common.methods.arrays import Bools, Floats, Ints
from common.methods.columns import Columns
from common.methods.grouping import Grouped
from common.methods.wording import dated
from inventory.methods.projection import Projection
from inventory.methods.timeline import DATED_DEMAND, OPEN_SUPPLY, Dated, Events, Kind, Orders
from manufacturing.methods.bills import matches
from manufacturing.methods.mrp import Links
from manufacturing.methods.parts import in_whole_pieces
from manufacturing.methods.weeks import weekly_forecast
from manufacturing.selectors.facts import Facts
from manufacturing.selectors.started import Draws, order_keys
from replenishment.methods.needs import Step

#: Stock is there before any order.
ALWAYS = -(10**9)
#: Demands that a line's working follows; the item's own page follows more.
MOST_PEGS = 24
MOST_NAMED = 8
NEW = Kind.PLANNED, Kind.FIRM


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


def by_the_bill(facts: Facts, supplies: Supplies) -> Bools:
    """The supplies that draw what their row's bill says. An order with a list of its own draws that instead."""
    at = facts.started.places_of(supplies.kind, supplies.source)
    drawing = (supplies.kind == Kind.PLANNED) | (supplies.kind == Kind.FIRM)
    drawing[at >= 0] = ~facts.started.listed[at[at >= 0]]
    return drawing


def from_lists(facts: Facts, draws: Draws, supplies: Supplies) -> Demands:
    """`draws` of the row whose supplies these are, as demands on the parts."""
    orders = facts.started.where(draws.order)
    at, place = matches(order_keys(orders.kind, orders.source), order_keys(supplies.kind, supplies.source))
    return Demands.of(
        day=draws.day[at], quantity=draws.quantity[at], kind=Kind.PARENT, source=draws.parent[at], supply=place
    )


def in_pieces(facts: Facts, row: int, drawn: Demands) -> Demands:
    """What bills draw of a row, whole if it is counted in pieces."""
    if facts.rounded[row]:
        drawn = drawn.sorted_by(drawn.day)
        drawn = replace(drawn, quantity=in_whole_pieces(drawn.quantity, facts.remainder[row]))
    return drawn.where(drawn.quantity > 1e-7)


class Pegging:
    def __init__(self, facts: Facts, projection: Projection, orders: Orders, mrp_forecast: Dated, swaps: Links) -> None:
        """`projection` is of the timeline before bills and branches have drawn on it."""
        self.facts, self.catalogue, self.projection = facts, facts.catalogue, projection
        self._all_orders, self._mrp_forecast, self._swaps = orders, mrp_forecast, swaps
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
        links = Links.joined([self.facts.links, self._swaps, transfers])
        return Grouped(links, links.component)

    @cached_property
    def _draws(self) -> Grouped[Draws]:
        return Grouped(self.facts.draws, self.facts.draws.row)

    def _supplies(self, row: int) -> Supplies:
        """In the order in which they are used."""
        events, orders = self._events[row], self._orders[row]
        stock = Supplies.of(
            row=[row], due=ALWAYS, start=0, quantity=self.projection.free[row], kind=Kind.STOCK, source=0
        )
        coming = events.of_kind(*OPEN_SUPPLY, Kind.PROPOSED_IN, Kind.PLANNED_BY_PRODUCT)
        at, start = self.facts.started.places_of(coming.kind, coming.source), np.zeros(len(coming), np.int64)
        start[at >= 0] = np.maximum(self.facts.started.start[at[at >= 0]], 0)
        placed = Supplies(coming.row, coming.day, start, coming.quantity, coming.kind, coming.source)
        new = Supplies.of(**vars(orders.where(orders.kind != Kind.WORK_ORDER)), source=0)
        found = Supplies.joined([stock, placed, new])
        return found.sorted_by(found.due)

    def _demands(self, row: int) -> Demands:
        """By day, and on one day customers first."""
        own, draws = self._events[row].of_kind(*DATED_DEMAND), self._draws[row]
        own = own.where(own.kind != Kind.PARENT)
        forecast = (
            self._forecast[row] if self.catalogue.by_mrp[row] else weekly_forecast(self.projection, np.array([row]))
        )
        parts = [
            Demands.of(day=forecast.day, quantity=forecast.quantity, kind=Kind.FORECAST, source=0, supply=0),
            Demands.of(day=own.day, quantity=own.quantity, kind=own.kind, source=own.source, supply=0),
        ]
        for parent in np.unique(draws.parent).tolist():
            parts.append(from_lists(self.facts, draws.where(draws.parent == parent), self.supplies(parent)))
        uses, billed = self._uses[row], [Demands.of()]
        for parent in np.unique(uses.parent).tolist():
            lines, supplies = uses.where(uses.parent == parent), self.supplies(parent)
            is_branch, start = self.catalogue.source_row[parent] == row, np.maximum(supplies.start, 0)
            usage = lines.usage @ ((start >= lines.first[:, None]) & (start <= lines.last[:, None]))
            at = np.flatnonzero(
                (np.isin(supplies.kind, NEW) if is_branch else by_the_bill(self.facts, supplies)) & (usage > 0)
            )
            kind, quantity = Kind.BRANCH if is_branch else Kind.PARENT, (supplies.quantity * usage)[at]
            (parts if is_branch else billed).append(
                Demands.of(day=start[at], quantity=quantity, kind=kind, source=parent, supply=at)
            )
        found = Demands.joined([*parts, in_pieces(self.facts, row, Demands.joined(billed))])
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
        if kind == Kind.PARENT_FORECAST:
            return f"For the forecast of {self.catalogue.sku[source]}"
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
        if not len(self._uses[row]) and not len(self._events[row].of_kind(Kind.REBUILD, Kind.PARENT)):
            return []
        demands = self.demands(row)
        demands = demands.where(
            (demands.day < before)
            & np.isin(demands.kind, [Kind.PARENT, Kind.BRANCH, Kind.REBUILD, Kind.PARENT_FORECAST])
        )
        pegs = []
        for at in range(min(len(demands), MOST_PEGS)):
            chain = list(islice(self.upward(row, demands.where(slice(at, at + 1))), MOST_PEGS))
            if chain[0].kind != Kind.BRANCH or any(peg.kind in (Kind.CUSTOMER, Kind.PARENT) for peg in chain):
                pegs += chain
        return self.steps_for(row, pegs)
