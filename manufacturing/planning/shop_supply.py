"""What the timeline gives the shop: planned orders, and when each order has its parts.

It is read with no regard to any schedule, so that one schedule's dates never push the next one's later.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np
from django.db.models import Max, Q

from common.methods.arrays import Ints
from common.methods.wording import dated
from inventory.methods.projection import DUST
from inventory.methods.timeline import Events, Kind
from manufacturing.models import BomLine, OrderPart, RoutingStep, WorkOrder
from manufacturing.planning.late_orders import FURTHEST
from manufacturing.planning.pegging import NEW, Demands, Supplies
from manufacturing.planning.promises import Promises
from manufacturing.planning.supply import Supply, supply_of
from manufacturing.selectors.progress import progress_unscheduled
from manufacturing.selectors.relatives import with_descendants
from manufacturing.selectors.shop_orders import Planned, Supplied, Waits, planned_key, work_order_key

#: A row, and the place of one of its supplies.
Source = tuple[int, int]


@dataclass(frozen=True)
class _Book:
    """Who competes for each row's supplies: only what is promised, or the whole plan."""

    supplies: Callable[[int], Supplies]
    demands: Callable[[int], Demands]
    arrival: Callable[[int], Ints]

    def sources(self, rows: list[int]) -> dict[Source, list[Source]]:
        """For each order that takes these parts, the supplies that it gets them from: first come, first served."""
        found = defaultdict[Source, list[Source]](list)
        for row in rows:
            demands, order = self.demands(row), np.argsort(self.arrival(row), kind="stable")
            there, until = np.maximum.accumulate(self.supplies(row).quantity[order].cumsum()), demands.quantity.cumsum()
            first, last = there.searchsorted(until - demands.quantity + DUST), there.searchsorted(until - DUST)
            for at in np.flatnonzero(demands.kind == Kind.PARENT).tolist():
                taker = int(demands.source[at]), int(demands.supply[at])
                found[taker] += [(row, place) for place in order[first[at] : last[at] + 1].tolist()]
        return found


class _Reading:
    def __init__(self, supply: Supply, horizon_days: int, can_run: Callable[[Supplied], set[str]]) -> None:
        self.supply, self.catalogue, self.on = supply, supply.facts.catalogue, supply.facts.timeline.date_of
        new = supply.now.orders.where(np.isin(supply.now.orders.kind, NEW))
        new = new.where(
            self.catalogue.made_here[new.row] & ~supply.facts.phantom[new.row] & ~supply.facts.pulled[new.row]
        )
        #: By row and due day.
        self.quantity, self.start = defaultdict[Source, float](float), dict[Source, int]()
        soon = new.where((np.maximum(new.start, 0) < horizon_days) & (new.quantity > DUST))
        for row, due, start, quantity in soon.records("row", "due", "start", "quantity"):
            self.quantity[row, due] += quantity
            self.start[row, due] = min(start, self.start.get((row, due), start))
        self.planned = [
            Planned(int(self.catalogue.ids[row]), str(self.on(due)), quantity)
            for (row, due), quantity in self.quantity.items()
        ]
        self.scheduled = can_run(Supplied(self.planned, {}, 2**62))
        self.ready: dict[str, tuple[int, str]] = {}
        self.makers: dict[str, set[str]] = defaultdict(set)
        self.unordered: dict[str, set[str]] = defaultdict(set)

    def key_of(self, row: int, kind: int, source: int, due: int) -> str:
        if kind == Kind.WORK_ORDER:
            return work_order_key(source)
        # What promises alone need of a row is part of the plan's order that is due by then.
        days = [day for day in range(due, due - 7, -1) if (row, day) in self.quantity] if kind in NEW else []
        return planned_key(int(self.catalogue.ids[row]), self.on(days[0])) if days else ""

    def read(self, book: _Book, rows: list[int], kinds: tuple[Kind, ...]) -> None:
        sources = book.sources(rows)

        def describe(row: int, at: int) -> tuple[int, int, int]:
            own = book.supplies(row)
            return int(own.kind[at]), int(own.source[at]), int(own.due[at])

        def parts(taker: Source) -> Iterator[Source]:
            for row, at in sources.get(taker, ()):
                # A phantom is never made: its own parts are what is waited for.
                passed_on = self.supply.facts.phantom[row] and describe(row, at)[0] in NEW
                yield from parts((row, at)) if passed_on else [(row, at)]

        for taker in sources:
            key = self.key_of(taker[0], *describe(*taker))
            if describe(*taker)[0] not in kinds or key not in self.scheduled:
                continue
            for row, at in parts(taker):
                kind, source, due = describe(row, at)
                if self.supply.level[row] <= self.supply.level[taker[0]] or kind == Kind.STOCK:
                    continue
                if (maker := self.key_of(row, kind, source, due)) in self.scheduled:
                    self.makers[key].add(maker)
                else:
                    day = min(int(book.arrival(row)[at]), FURTHEST)
                    self.wait(key, day, f"A part: {self._comes(row, kind, source, day)}.")
                    if kind in NEW and kinds != NEW:
                        self.unordered[key].add(self.catalogue.sku[row])

    def _comes(self, row: int, kind: int, source: int, day: int) -> str:
        sku, order = self.catalogue.sku[row], self.supply.facts.references.of(kind, source)
        if kind in NEW:
            return f"{sku} is not yet ordered, and the plan has it on {dated(self.on(day))}"
        return f"{sku} comes on {dated(self.on(day))}{f', on {order}' if order.number else ''}"

    def wait(self, key: str, day: int, why: str) -> None:
        if day > self.ready.get(key, (0, ""))[0]:
            self.ready[key] = day, why

    def waits(self) -> dict[str, Waits]:
        found = {key: Waits(str(self.on(day)), why) for key, (day, why) in self.ready.items()}
        for name, by_order in (("orders", self.makers), ("unordered", self.unordered)):
            for key, names in by_order.items():
                found[key] = found.get(key, Waits())._replace(**{name: tuple(sorted(names))})  # type: ignore[arg-type]
        return found


def _items_to_read(horizon_days: int) -> set[int]:
    """Those with a routing that can have planned orders; or else those whose open orders take parts."""
    if horizon_days:
        return set(RoutingStep.objects.order_by().values_list("item", flat=True).distinct())
    takes_parts = Q(item_location__item__in=BomLine.objects.values("parent")) | Q(
        pk__in=OrderPart.objects.exclude(work_order=None).values("work_order")
    )
    opened = WorkOrder.objects.filter(takes_parts, status__in=WorkOrder.OPEN).order_by()
    return set(opened.values_list("item_location__item", flat=True))


def supplied_read(as_of: date, horizon_days: int, can_run: Callable[[Supplied], set[str]]) -> Supplied:
    """`can_run` gives the keys of the orders that machines will date. Any other arrives when the timeline says."""
    last = WorkOrder.objects.aggregate(last=Max("pk", default=0))["last"]
    if not (items := _items_to_read(horizon_days)):
        return Supplied([], {}, last)
    supply = supply_of(as_of, with_descendants(items))
    reading, pegging = _Reading(supply, horizon_days, can_run), supply.pegging
    promises = Promises(supply, progress_unscheduled(as_of), Events.of())
    arrives = promises.dates(hurried=False).arrives

    @cache
    def promised(row: int) -> Ints:
        """What is not yet ordered comes when the plan will order it for, though it could come sooner."""
        own = promises.supplies[row]
        return np.where(np.isin(own.kind, NEW), np.maximum(arrives[row].day, own.due), arrives[row].day)

    firm = _Book(promises.supplies.__getitem__, promises.demands.__getitem__, promised)
    reading.read(firm, list(promises.demands), (Kind.WORK_ORDER,))
    if reading.planned:
        for (row, due), start in reading.start.items():
            why = f"Its release: the plan starts it on {dated(reading.on(start))}."
            reading.wait(reading.key_of(row, Kind.PLANNED, 0, due), start, why)

        @cache
        def planned(row: int) -> Ints:
            own = pegging.supplies(row)
            return np.where(own.kind == Kind.STOCK, own.due, own.arrival)

        reading.read(
            _Book(pegging.supplies, pegging.demands, planned), np.unique(supply.facts.links.component).tolist(), NEW
        )
    return Supplied([one for one in reading.planned if one.key in reading.scheduled], reading.waits(), last)
