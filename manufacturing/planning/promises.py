"""Which orders will be late, and what is at the root of it.

Only what is promised competes for stock here: customer orders, transfers, and the parts of open work orders and firm
weeks. Going down the levels, whatever stock and open orders do not cover becomes a new order, placed today. Coming back
up, an order arrives on its date, or its lead time after its last part does, and demands are served in order of date.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, sum_by
from common.methods.columns import Columns
from common.methods.grouping import Grouped
from inventory.methods.expiry import unsold
from inventory.methods.projection import DUST
from inventory.methods.timeline import OPEN_SUPPLY, Events, Kind
from manufacturing.planning.pegging import ALWAYS, NEW, Demands, Supplies, by_the_bill, from_lists, in_pieces
from manufacturing.planning.supply import Supply
from manufacturing.selectors.progress import Progress

#: Roots that are no supply: a centre's queue, whose `source` is a key of `progress`; and a firm week that is too small.
QUEUE, FIRM_WEEK = -1, -2


@dataclass(frozen=True)
class Arrivals(Columns):
    """When each of some supplies or demands has its goods, and the supply at the root of that."""

    day: Ints
    root_row: Ints
    root_kind: Ints
    root_source: Ints
    root_day: Ints

    def held_up(self, at: Ints, by: "Arrivals", blamed: Bools | bool = False) -> None:
        """Let the entries `at`, each named once, wait for `by` as well. Where it is `blamed`, a tie is its doing."""
        later = (by.day > self.day[at]) | (blamed & (by.day == self.day[at]))
        for name, column in vars(self).items():
            column[at[later]] = getattr(by, name)[later]


@dataclass(frozen=True)
class Dates:
    """By row: when each supply arrives, and when each demand is met."""

    arrives: dict[int, Arrivals]
    met: dict[int, Arrivals]


def _from_alternates(supply: Supply) -> Floats:
    """By row, what the plan meets from alternates. It counts as stock, since they are there or on order in time."""
    saved, size = supply.swaps.where(supply.swaps.usage < 0), len(supply.facts.catalogue)
    found = np.zeros(size)
    for row in np.unique(saved.component).tolist():
        for parent, usage, day in saved.where(saved.component == row).records("parent", "usage", "first"):
            orders = supply.pegging.supplies(parent)
            found[row] -= (
                usage * orders.quantity[by_the_bill(supply.facts, orders) & (np.maximum(orders.start, 0) == day)].sum()
            )
    return found


class Promises:
    def __init__(
        self, supply: Supply, progress: Mapping[int, Progress], moves: Events, also: Collection[int] = ()
    ) -> None:
        """`moves` are proposed lines that come sooner than the rules plan. Rows in `also` are always covered."""
        facts, self.supply, self.progress = supply.facts, supply, progress
        self.catalogue, self.timeline = facts.catalogue, facts.timeline
        self.facts, self.lead = facts, facts.lead
        #: By item-location: the due day and the key of each planned order on the shop schedule.
        self._scheduled: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for key, work in progress.items():
            if work.planned:
                insort(self._scheduled[work.planned[0]], (work.planned[1], key))
        promised = self.timeline.events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.REBUILD, *OPEN_SUPPLY)
        yielded = supply.now.timeline.events.of_kind(Kind.PLANNED_BY_PRODUCT)
        promised, firm = (
            Events.joined([promised, moves, yielded]),
            supply.now.orders.where(supply.now.orders.kind == Kind.FIRM),
        )
        self.events, self._firm = Grouped(promised, promised.row, promised.day), Grouped(firm, firm.row, firm.due)
        self._bills, level = Grouped(facts.links, facts.links.parent), supply.level
        # A rework order takes its own item, which cannot wait for itself.
        draws = facts.draws.where(level[facts.draws.row] > level[facts.draws.parent])
        self._draws, self._billed = Grouped(draws, draws.parent), defaultdict[int, list[Demands]](list)
        self._free = self.timeline.free + _from_alternates(supply)
        self._firm_days: dict[int, set[int]] = defaultdict(set)
        for row, first, after in supply.plant.firm_weeks.tolist():
            self._firm_days[int(supply.plant_rows[row])] |= set(range(first, after))
        self._asked: dict[int, list[Demands]] = defaultdict(list)
        self.demands: dict[int, Demands] = {}
        self.supplies: dict[int, Supplies] = {}
        wanted = np.concatenate([promised.of_kind(Kind.CUSTOMER).row, facts.started.row, firm.row, list(also)])
        for depth in range(level.max(initial=-1) + 1):
            rows = np.union1d(wanted, [*self._asked, *self._billed]).astype(np.int64)
            for row in rows[level[rows] == depth].tolist():
                self._cover(row)

    def _expiring(self, row: int, demands: Demands) -> Demands:
        """What no promise takes of a lot in time is not there for later ones."""
        lots = self.timeline.lots.where(self.timeline.lots.row == row)
        left = unsold(lots, (demands.day <= lots.day[:, None]) @ demands.quantity)
        return Demands.of(day=left.day, quantity=left.quantity, kind=Kind.EXPIRY, source=left.source, supply=0)

    def _cover(self, row: int) -> None:
        """List the row's demands and supplies, and pass on what those supplies need."""
        events, asked = self.events[row], self._asked.pop(row, [])
        own = events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, Kind.REBUILD)
        billed = (
            in_pieces(self.facts, row, Demands.joined(self._billed.pop(row))) if row in self._billed else Demands.of()
        )
        # A transfer that a branch is waiting for is among what it has asked.
        own = own.where((own.kind != Kind.TRANSFER_OUT) | ~np.isin(own.source, self._followed_transfers(asked)))
        demands = Demands.joined(
            [Demands.of(day=own.day, quantity=own.quantity, kind=own.kind, source=own.source, supply=0), *asked, billed]
        )
        demands = Demands.joined([demands, self._expiring(row, demands)]) if len(self.timeline.lots) else demands
        demands = self.demands[row] = demands.sorted_by(
            demands.day, demands.kind == Kind.EXPIRY, demands.kind != Kind.CUSTOMER
        )
        coming = events.of_kind(*OPEN_SUPPLY, Kind.PROPOSED_IN, Kind.PLANNED_BY_PRODUCT)
        firm, free = self._firm[row], self._free[row]
        firm_by_then = np.append(0, firm.quantity.cumsum())[
            np.searchsorted(firm.due, np.maximum(demands.day, 0), "right")
        ]
        uncovered = np.maximum(demands.quantity.cumsum() - free - coming.quantity.sum() - firm_by_then, 0)
        uncovered = (
            np.ceil(uncovered - DUST) if self.catalogue.whole[row] and not self.facts.phantom[row] else uncovered
        )
        lacking = np.diff(np.maximum.accumulate(uncovered), prepend=0)
        days, day = np.unique(np.maximum(demands.day[lacking > 1e-6], 0), return_inverse=True)
        new, starts = sum_by(day, lacking[lacking > 1e-6]), self._starts(row, coming.day, coming.quantity)
        supplies = self.supplies[row] = Supplies.joined(
            [
                Supplies.of(row=[row], due=ALWAYS, start=0, quantity=free, kind=Kind.STOCK, source=0),
                Supplies(coming.row, coming.day, starts, coming.quantity, coming.kind, coming.source),
                Supplies.of(**vars(firm), source=0),
                Supplies.of(
                    row=row, due=days, start=self._starts(row, days, new), quantity=new, kind=Kind.PLANNED, source=0
                ),
            ]
        )
        self._ask_parts(row, supplies)
        self._ask_supplier(row, supplies)

    def _starts(self, row: int, due: Ints, quantity: Floats) -> Ints:
        if np.isnan(self.lead.work_days[row]):
            return due - self.lead.days[row]
        return self.lead.start_of(np.full(len(due), row), due, quantity)

    def due_after(self, row: int, start: int, quantity: float) -> int:
        if np.isnan(self.lead.work_days[row]):
            return int(start + self.lead.days[row])
        return int(self.lead.due_after(np.array([row]), np.array([start]), quantity)[0])

    def is_firm(self, row: int, day: int) -> bool:
        return day in self._firm_days.get(row, ())

    def _followed_transfers(self, asked: list[Demands]) -> list[int]:
        of_branches = (one for one in asked if one.kind[0] == Kind.BRANCH)
        return [
            int(self.supplies[row].source[at]) for one in of_branches for row, at in one.records("source", "supply")
        ]

    def _ask_parts(self, row: int, supplies: Supplies) -> None:
        start, made, draws = np.maximum(supplies.start, 0), by_the_bill(self.facts, supplies), self._draws[row]
        for part in np.unique(draws.row).tolist():
            self._asked[part].append(from_lists(self.facts, draws.where(draws.row == part), supplies))
        for part, usage, first, last in self._bills[row].records("component", "usage", "first", "last"):
            if len(at := np.flatnonzero(made & (start >= first) & (start <= last))):
                self._billed[part].append(
                    Demands.of(
                        day=start[at], quantity=supplies.quantity[at] * usage, kind=Kind.PARENT, source=row, supply=at
                    )
                )

    def _ask_supplier(self, row: int, supplies: Supplies) -> None:
        """New transfers, and what has not yet left of the open ones."""
        if (sender := int(self.catalogue.source_row[row])) < 0:
            return
        unshipped = dict(self.events[sender].of_kind(Kind.TRANSFER_OUT).records("source", "quantity"))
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
            self._keep_their_turn(row, arrives)
            demands, order = self.demands[row], np.argsort(arrives.day, kind="stable")
            there = np.maximum.accumulate(self.supplies[row].quantity[order].cumsum())
            completing = order.take(np.searchsorted(there, demands.quantity.cumsum() - DUST), mode="clip")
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
        supplies = self.supplies[row]
        own = replace(self._not_waiting(row), root_kind=supplies.kind.copy(), root_source=supplies.source.copy())
        for at, (kind, source, due, quantity) in enumerate(supplies.records("kind", "source", "due", "quantity")):
            day, work = max(due, 0), self.progress.get(source) if kind == Kind.WORK_ORDER else None
            if kind == Kind.STOCK or (kind in NEW and self.supply.facts.phantom[row]):
                continue
            lead = self.due_after(row, 0, quantity)
            if kind == Kind.PLANNED and due >= lead and self.is_firm(row, day):
                day, own.root_kind[at] = next(n for n in count(day) if not self.is_firm(row, n)), FIRM_WEEK
            elif kind in NEW:
                day = max(day * (kind == Kind.FIRM), lead)
            elif work and work.centre is None and work.began is not None:
                day = max(day, self.due_after(row, work.began, quantity))
            own.root_day[at], own.day[at] = day if day > 0 else due, min(day, lead) if hurried else day
            if kind in NEW and (source := self._scheduled_for(row, due)):
                work = self.progress[source]
            if work and work.centre and work.finish > day:
                own.root_kind[at], own.root_source[at] = QUEUE, source
                # Were its parts hurried, the schedule would not have to wait for them.
                own.day[at] = own.day[at] if hurried and work.waits_for_parts else work.finish
            elif work and work.may_be_early:
                own.root_day[at], own.day[at] = work.finish, min(work.finish, own.day[at])
        return own

    def _keep_their_turn(self, row: int, arrives: Arrivals) -> None:
        """A new order needs the same machines, so it overtakes none that is on the schedule."""
        kinds, sources = self.supplies[row].kind, self.supplies[row].source
        if queued := [at for at in np.flatnonzero(kinds == Kind.WORK_ORDER) if self._is_scheduled(sources[at])]:
            new, last = np.flatnonzero(np.isin(kinds, NEW)), queued[arrives.day[queued].argmax()]
            arrives.held_up(new, arrives.where(np.full(len(new), last)))

    def _is_scheduled(self, key: int) -> bool:
        return key in self.progress and self.progress[key].starts is not None

    def _scheduled_for(self, row: int, due: int) -> int:
        """The key of the scheduled planned order that a new order is, or is part of; 0 if it lies beyond them."""
        planned = self._scheduled.get(int(self.catalogue.ids[row]), [])
        return next((key for day, key in reversed(planned) if day <= max(due, 0) < day + 7), 0)

    def _wait_for_parts(self, row: int, arrives: Arrivals, parts: Arrivals) -> None:
        """An order starts on the first working day with its last part, and takes its lead time or its hours."""
        if not len(held := np.flatnonzero(parts.day >= 0)):
            return
        calendars, sender, supplies = self.supply.facts.calendars, self.catalogue.source_row[row], self.supplies[row]
        working, waited, done = calendars.open_days(row if sender < 0 else sender), parts.where(held), []
        blamed = np.zeros(len(held), bool)
        for at, (kind, source, quantity) in enumerate(supplies.where(held).records("kind", "source", "quantity")):
            ready = waited.day[at]
            left, work = working[working >= ready], self.progress.get(source) if kind == Kind.WORK_ORDER else None
            start = left[0] if ready and len(left) and not self.supply.facts.phantom[row] else ready
            days = work.working_days if work else 0
            worked = left[days - 1] if 0 < days <= len(left) else ready
            if work and work.starts is not None:
                # The schedule has allowed for a part that comes by its start, and knows the hours better.
                blamed[at] = work.waits_for_parts or ready > work.starts
                sooner = ready < work.starts and arrives.day[held[at]] < work.finish
                made = waited.root_kind[at] in (QUEUE, Kind.WORK_ORDER) and self._is_scheduled(waited.root_source[at])
                if sooner and made:
                    # That part may be done only as its day ends.
                    worked = min([work.finish, *left[left > ready][max(days - 1, 0) :][:1]])
                done.append(max(worked, work.finish) if ready > work.starts else worked if sooner else work.finish)
            else:
                done.append(max(self.due_after(row, start, quantity), worked))
        arrives.held_up(held, replace(waited, day=np.array(done, np.int64)), blamed)
