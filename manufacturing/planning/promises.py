"""Which orders will be late, and what is at the root of it.

Only what is promised competes for stock here: customer orders, transfers, and the parts of open work orders. Going
down the levels, whatever stock and open orders do not cover becomes a new order, placed today. Coming back up, an
order arrives on its date, or its lead time after its last part does, and demands are served in order of date.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from common.methods.arrays import Ints, sum_by
from common.methods.columns import Columns
from common.methods.grouping import Grouped
from inventory.methods.timeline import OPEN_SUPPLY, Kind
from inventory.models import WorkCenter
from manufacturing.planning.pegging import ALWAYS, Demands, Supplies
from manufacturing.planning.supply import Supply, levels_of

#: The `kind` of a root that is a work centre's queue. Its `source` is the work order.
QUEUE = -1
#: By work order: the day on which the shop will finish it, and the centre that keeps it longest.
Finishes = Mapping[int, tuple[int, WorkCenter]]


@dataclass(frozen=True)
class Arrivals(Columns):
    """When each of some supplies or demands has its goods, and the supply at the root of that."""

    #: With open orders on their dates.
    day: Ints
    #: If a new order is placed today wherever that is sooner.
    soonest: Ints
    root_row: Ints
    root_kind: Ints
    root_source: Ints
    root_day: Ints

    def held_up(self, at: Ints, by: "Arrivals") -> None:
        """Let the entries `at`, each named once, wait for `by` as well."""
        later, soonest = by.day > self.day[at], np.maximum(self.soonest[at], by.soonest)
        for name, column in vars(self).items():
            column[at[later]] = getattr(by, name)[later]
        self.soonest[at] = soonest


class Promises:
    def __init__(self, supply: Supply, finishes: Finishes) -> None:
        facts, self.supply, self.finishes = supply.facts, supply, finishes
        self.catalogue, self.timeline = facts.catalogue, facts.timeline
        self.lead = np.where(facts.phantom, 0, facts.catalogue.lead_time_days).astype(np.int64)
        promised = self.timeline.events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.REBUILD, *OPEN_SUPPLY)
        self._events, self._bills = (
            Grouped(promised, promised.row, promised.day),
            Grouped(facts.links, facts.links.parent),
        )
        self._asked: dict[int, list[Demands]] = defaultdict(list)
        self.demands: dict[int, Demands] = {}
        self.supplies: dict[int, Supplies] = {}
        #: For each supply, when its last part is there; for each demand, when it is met.
        self._parts: dict[int, Arrivals] = {}
        self.arrives: dict[int, Arrivals] = {}
        self.met: dict[int, Arrivals] = {}
        level, wanted = levels_of(facts.catalogue, facts.links), promised.of_kind(Kind.CUSTOMER, Kind.WORK_ORDER).row
        for depth in range(level.max(initial=-1) + 1):
            rows = np.union1d(wanted, list(self._asked)).astype(np.int64)
            for row in rows[level[rows] == depth].tolist():
                self._cover(row)
        for row in reversed(self.supplies):
            self._arrive(row)

    def _cover(self, row: int) -> None:
        """List the row's demands and supplies, and pass on what those supplies need."""
        events, asked = self._events[row], self._asked.pop(row, [])
        own = events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.REBUILD)
        # A transfer that a branch is waiting for is among what it has asked.
        own = own.where((own.kind != Kind.TRANSFER_OUT) | ~np.isin(own.source, self._followed_transfers(asked)))
        demands = Demands.joined(
            [Demands.of(day=own.day, quantity=own.quantity, kind=own.kind, source=own.source, supply=0), *asked]
        )
        demands = self.demands[row] = demands.sorted_by(demands.day, demands.kind != Kind.CUSTOMER)
        coming, free, lead = (
            events.of_kind(*OPEN_SUPPLY),
            self.timeline.on_hand[row] - self.timeline.held[row],
            self.lead[row],
        )
        lacking = np.diff(np.maximum(demands.quantity.cumsum() - free - coming.quantity.sum(), 0), prepend=0)
        days, day = np.unique(np.maximum(demands.day[lacking > 1e-6], 0), return_inverse=True)
        supplies = self.supplies[row] = Supplies.joined(
            [
                Supplies.of(row=[row], due=ALWAYS, start=0, quantity=free, kind=Kind.STOCK, source=0),
                Supplies(coming.row, coming.day, coming.day - lead, coming.quantity, coming.kind, coming.source),
                Supplies.of(
                    row=row,
                    due=days,
                    start=days - lead,
                    quantity=sum_by(day, lacking[lacking > 1e-6]),
                    kind=Kind.PLANNED,
                    source=0,
                ),
            ]
        )
        self._parts[row] = Arrivals.of(
            day=np.full(len(supplies), ALWAYS),
            soonest=ALWAYS,
            root_row=row,
            root_kind=Kind.STOCK,
            root_source=0,
            root_day=0,
        )
        self._ask_parts(row, supplies)
        self._ask_supplier(row, supplies)

    def _followed_transfers(self, asked: list[Demands]) -> list[int]:
        of_branches = (one for one in asked if one.kind[0] == Kind.BRANCH)
        return [
            int(self.supplies[row].source[at]) for one in of_branches for row, at in one.records("source", "supply")
        ]

    def _ask_parts(self, row: int, supplies: Supplies) -> None:
        start, made = np.maximum(supplies.start, 0), np.isin(supplies.kind, [Kind.PLANNED, Kind.WORK_ORDER])
        for part, usage, first, last in self._bills[row].records("component", "usage", "first", "last"):
            if len(at := np.flatnonzero(made & (start >= first) & (start <= last))):
                self._asked[part].append(
                    Demands.of(
                        day=start[at], quantity=supplies.quantity[at] * usage, kind=Kind.PARENT, source=row, supply=at
                    )
                )

    def _ask_supplier(self, row: int, supplies: Supplies) -> None:
        """New transfers, and what has not yet left of the open ones."""
        if (sender := int(self.catalogue.source_row[row])) < 0:
            return
        unshipped = dict(self._events[sender].of_kind(Kind.TRANSFER_OUT).records("source", "quantity"))
        waiting = [
            unshipped.get(source, 0) * (kind == Kind.TRANSFER_IN) for kind, source in supplies.records("kind", "source")
        ]
        quantity = np.where(supplies.kind == Kind.PLANNED, supplies.quantity, waiting)
        if len(at := np.flatnonzero(quantity > 0)):
            day = np.maximum(supplies.start[at], 0)
            self._asked[sender].append(
                Demands.of(day=day, quantity=quantity[at], kind=Kind.BRANCH, source=row, supply=at)
            )

    def _arrivals(self, row: int) -> Arrivals:
        """When each supply of the row arrives, now that its parts' days are known."""
        supplies, parts, lead = self.supplies[row], self._parts[row], self.lead[row]
        new, stock = supplies.kind == Kind.PLANNED, supplies.kind == Kind.STOCK
        own_day = np.where(stock, ALWAYS, np.where(new, lead, np.maximum(supplies.due, 0)))
        own = Arrivals(
            own_day,
            own_day.copy(),
            supplies.row.copy(),
            supplies.kind.copy(),
            supplies.source.copy(),
            supplies.due.copy(),
        )
        for at in np.flatnonzero(supplies.kind == Kind.WORK_ORDER).tolist():
            finish, _ = self.finishes.get(int(supplies.source[at]), (ALWAYS, None))
            if finish > own.day[at]:
                own.day[at], own.soonest[at], own.root_kind[at] = finish, finish, QUEUE
        hurried = ~stock & (own.root_kind != QUEUE)
        own.soonest[hurried] = np.minimum(own.soonest, lead)[hurried]
        # Parts that are there today hold nothing up, even if the order should have started before.
        held = np.flatnonzero(parts.day > 0)
        waited = parts.where(held)
        own.held_up(
            held, replace(waited, day=waited.day + lead, soonest=np.where(waited.soonest > 0, waited.soonest + lead, 0))
        )
        return own

    def _arrive(self, row: int) -> None:
        arrives, demands, quantity = self._arrivals(row), self.demands[row], self.supplies[row].quantity
        self.arrives[row], wanted = arrives, demands.quantity.cumsum() - 1e-5

        def completing(days: Ints) -> Ints:
            """The supply that completes each demand."""
            order = np.argsort(days, kind="stable")
            return order.take(np.searchsorted(np.maximum.accumulate(quantity[order].cumsum()), wanted), mode="clip")

        met = self.met[row] = replace(
            arrives.where(completing(arrives.day)), soonest=arrives.soonest[completing(arrives.soonest)]
        )
        passed_on = np.isin(demands.kind, [Kind.PARENT, Kind.BRANCH]) & (met.day > 0)
        for above in np.unique(demands.source[passed_on]).tolist():
            at = np.flatnonzero(passed_on & (demands.source == above))
            self._parts[above].held_up(demands.supply[at], met.where(at))
