"""Which orders will be late, and what is at the root of it.

Only what is promised competes for stock here: customer orders, transfers, and the parts of open work orders and firm
weeks. Going down the levels, whatever stock and open orders do not cover becomes a new order, placed today. Coming back
up, an order arrives on its date, or its lead time after its last part does, and demands are served in order of date.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from common.methods.arrays import Ints, sum_by
from common.methods.columns import Columns
from common.methods.grouping import Grouped
from inventory.methods.expiry import unsold
from inventory.methods.timeline import OPEN_SUPPLY, Events, Kind
from manufacturing.planning.pegging import ALWAYS, Demands, Supplies
from manufacturing.planning.supply import Supply, levels_of
from manufacturing.selectors.progress import Progress

#: Roots that are no supply: a work centre's queue, whose `source` is the work order; and a firm week that is too small.
QUEUE, FIRM_WEEK = -1, -2
NEW = Kind.PLANNED, Kind.FIRM


@dataclass(frozen=True)
class Arrivals(Columns):
    """When each of some supplies or demands has its goods, and the supply at the root of that."""

    day: Ints
    root_row: Ints
    root_kind: Ints
    root_source: Ints
    root_day: Ints

    def held_up(self, at: Ints, by: "Arrivals") -> None:
        """Let the entries `at`, each named once, wait for `by` as well."""
        later = by.day > self.day[at]
        for name, column in vars(self).items():
            column[at[later]] = getattr(by, name)[later]


@dataclass(frozen=True)
class Dates:
    """By row: when each supply arrives, and when each demand is met."""

    arrives: dict[int, Arrivals]
    met: dict[int, Arrivals]


class Promises:
    def __init__(self, supply: Supply, progress: Mapping[int, Progress], moves: Events) -> None:
        """`moves` are proposed transfers of excess, which no rule has planned."""
        facts, self.supply, self.progress = supply.facts, supply, progress
        self.catalogue, self.timeline = facts.catalogue, facts.timeline
        self.lead = np.where(facts.phantom, 0, facts.catalogue.lead_time_days).astype(np.int64)
        promised = self.timeline.events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.REBUILD, *OPEN_SUPPLY)
        promised, firm = Events.joined([promised, moves]), supply.now.orders.where(supply.now.orders.kind == Kind.FIRM)
        self._events, self._firm = Grouped(promised, promised.row, promised.day), Grouped(firm, firm.row, firm.due)
        self._bills = Grouped(facts.links, facts.links.parent)
        self._firm_days: dict[int, set[int]] = defaultdict(set)
        for row, first, after in supply.plant.firm_weeks.tolist():
            self._firm_days[int(supply.plant_rows[row])] |= set(range(first, after))
        self._asked: dict[int, list[Demands]] = defaultdict(list)
        self.demands: dict[int, Demands] = {}
        self.supplies: dict[int, Supplies] = {}
        level = levels_of(facts.catalogue, facts.links)
        wanted = np.union1d(promised.of_kind(Kind.CUSTOMER, Kind.WORK_ORDER).row, firm.row)
        for depth in range(level.max(initial=-1) + 1):
            rows = np.union1d(wanted, list(self._asked)).astype(np.int64)
            for row in rows[level[rows] == depth].tolist():
                self._cover(row)

    def _expiring(self, row: int, demands: Demands) -> Demands:
        """What no promise takes of a lot in time is not there for later ones."""
        lots = self.timeline.lots.where(self.timeline.lots.row == row)
        left = unsold(lots, (demands.day <= lots.day[:, None]) @ demands.quantity)
        return Demands.of(day=left.day, quantity=left.quantity, kind=Kind.EXPIRY, source=left.source, supply=0)

    def _cover(self, row: int) -> None:
        """List the row's demands and supplies, and pass on what those supplies need."""
        events, asked = self._events[row], self._asked.pop(row, [])
        own = events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.REBUILD)
        # A transfer that a branch is waiting for is among what it has asked.
        own = own.where((own.kind != Kind.TRANSFER_OUT) | ~np.isin(own.source, self._followed_transfers(asked)))
        demands = Demands.joined(
            [Demands.of(day=own.day, quantity=own.quantity, kind=own.kind, source=own.source, supply=0), *asked]
        )
        demands = Demands.joined([demands, self._expiring(row, demands)]) if len(self.timeline.lots) else demands
        demands = self.demands[row] = demands.sorted_by(
            demands.day, demands.kind == Kind.EXPIRY, demands.kind != Kind.CUSTOMER
        )
        coming, firm, lead = events.of_kind(*OPEN_SUPPLY, Kind.PROPOSED_IN), self._firm[row], self.lead[row]
        free = self.timeline.on_hand[row] - self.timeline.held[row]
        firm_by_then = np.append(0, firm.quantity.cumsum())[
            np.searchsorted(firm.due, np.maximum(demands.day, 0), "right")
        ]
        uncovered = np.maximum(demands.quantity.cumsum() - free - coming.quantity.sum() - firm_by_then, 0)
        lacking = np.diff(np.maximum.accumulate(uncovered), prepend=0)
        days, day = np.unique(np.maximum(demands.day[lacking > 1e-6], 0), return_inverse=True)
        supplies = self.supplies[row] = Supplies.joined(
            [
                Supplies.of(row=[row], due=ALWAYS, start=0, quantity=free, kind=Kind.STOCK, source=0),
                Supplies(coming.row, coming.day, coming.day - lead, coming.quantity, coming.kind, coming.source),
                Supplies.of(**vars(firm), source=0),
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
        self._ask_parts(row, supplies)
        self._ask_supplier(row, supplies)

    def _followed_transfers(self, asked: list[Demands]) -> list[int]:
        of_branches = (one for one in asked if one.kind[0] == Kind.BRANCH)
        return [
            int(self.supplies[row].source[at]) for one in of_branches for row, at in one.records("source", "supply")
        ]

    def _ask_parts(self, row: int, supplies: Supplies) -> None:
        start, made = np.maximum(supplies.start, 0), np.isin(supplies.kind, [*NEW, Kind.WORK_ORDER])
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
        quantity = np.where(np.isin(supplies.kind, NEW), supplies.quantity, waiting)
        if len(at := np.flatnonzero(quantity > 0)):
            day = np.maximum(supplies.start[at], 0)
            self._asked[sender].append(
                Demands.of(day=day, quantity=quantity[at], kind=Kind.BRANCH, source=row, supply=at)
            )

    def dates(self, *, hurried: bool) -> Dates:
        """With open orders on their dates; or `hurried`, as if each were ordered anew today where that is sooner."""
        found, parts = Dates({}, {}), {row: self._not_waiting(row) for row in self.supplies}
        for row in reversed(self.supplies):
            arrives = found.arrives[row] = self._on_their_own(row, hurried)
            self._wait_for_parts(row, arrives, parts[row])
            demands, order = self.demands[row], np.argsort(arrives.day, kind="stable")
            there = np.maximum.accumulate(self.supplies[row].quantity[order].cumsum())
            completing = order.take(np.searchsorted(there, demands.quantity.cumsum() - 1e-5), mode="clip")
            met = found.met[row] = arrives.where(completing)
            # What is on the shelf holds nothing up, even if its parent should have started before.
            passed_on = np.isin(demands.kind, [Kind.PARENT, Kind.BRANCH]) & (met.day >= 0)
            for above in np.unique(demands.source[passed_on]).tolist():
                at = np.flatnonzero(passed_on & (demands.source == above))
                parts[above].held_up(demands.supply[at], met.where(at))
        return found

    def _not_waiting(self, row: int) -> Arrivals:
        always = np.full(len(self.supplies[row]), ALWAYS)
        return Arrivals.of(day=always, root_row=row, root_kind=Kind.STOCK, root_source=0, root_day=0)

    def _on_their_own(self, row: int, hurried: bool) -> Arrivals:
        """When each supply of the row arrives if it has all its parts."""
        supplies, lead = self.supplies[row], int(self.lead[row])
        own = replace(self._not_waiting(row), root_kind=supplies.kind.copy(), root_source=supplies.source.copy())
        for at, (kind, source, due) in enumerate(supplies.records("kind", "source", "due")):
            day, work = max(due, 0), self.progress.get(source) if kind == Kind.WORK_ORDER else None
            if kind == Kind.STOCK or (kind in NEW and self.supply.facts.phantom[row]):
                continue
            if kind == Kind.PLANNED and due >= lead and day in self._firm_days[row]:
                day, own.root_kind[at] = next(n for n in count(day) if n not in self._firm_days[row]), FIRM_WEEK
            elif kind in NEW:
                day = max(day * (kind == Kind.FIRM), lead)
            elif work and work.centre is None and work.began is not None:
                day = max(day, work.began + lead)
            own.root_day[at], own.day[at] = day if day > 0 else due, min(day, lead) if hurried else day
            if work and work.centre and work.finish > day:
                own.day[at], own.root_kind[at] = work.finish, QUEUE
        return own

    def _wait_for_parts(self, row: int, arrives: Arrivals, parts: Arrivals) -> None:
        """An order starts on the first working day with its last part, and takes its lead time or its hours."""
        if not len(held := np.flatnonzero(parts.day >= 0)):
            return
        calendars, sender, supplies = self.supply.facts.calendars, self.catalogue.source_row[row], self.supplies[row]
        working, waited, done = calendars.open_days(row if sender < 0 else sender), parts.where(held), []
        for ready, kind, source in zip(waited.day, supplies.kind[held], supplies.source[held], strict=True):
            left, work = working[working >= ready], self.progress.get(source) if kind == Kind.WORK_ORDER else None
            start = left[0] if ready and len(left) and not self.supply.facts.phantom[row] else ready
            days = work.working_days if work else 0
            done.append(max(start + self.lead[row], left[days - 1] if 0 < days <= len(left) else 0))
        arrives.held_up(held, replace(waited, day=np.array(done, np.int64)))
