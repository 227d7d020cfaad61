"""Where every item-location stands: its whole timeline, and what the rules would order."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from common.methods.arrays import Bools, Floats
from common.selectors.declared import from_above
from inventory.methods.projection import Projection, Running
from inventory.methods.timeline import COMMITTED_DEMAND, OPEN_SUPPLY, Dated, Events, Kind, Orders, Timeline
from inventory.models import Location, TimelineOptions
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.references import References
from replenishment.methods.advice import Action, Advice, advise
from replenishment.methods.claims import branch_shortfalls, left_after
from replenishment.methods.needs import Step
from replenishment.methods.policy import Policies
from replenishment.methods.reordering import Positions, Rule
from replenishment.planning.order_points import OrderPoints, Today
from replenishment.selectors.decisions import Decisions


@dataclass(frozen=True)
class Situation:
    catalogue: Catalogue
    policies: Policies
    options: TimelineOptions
    decisions: Decisions
    places: dict[int, Location]
    references: References
    #: With what parents and branches will draw.
    timeline: Timeline
    #: Planned and firm orders, and open work orders.
    orders: Orders
    order_points: OrderPoints
    #: What MRP keeps in stock.
    mrp_safety_stock: Floats
    #: Ordered by kanban cards or a rebuild schedule. Plans see their needs, but ask for nothing.
    pulled: Bools
    #: Work orders that a scheduler wants, whether or not anything needs them.
    firm_orders: list[int]
    #: The customer orders behind what parents and branches ask of a row before a day, which the bills can tell.
    orders_behind: Callable[[int, int], Sequence[Step]]

    @property
    def as_of(self) -> date:
        return self.timeline.as_of

    @property
    def rule(self) -> Rule:
        return self.order_points.rule

    @property
    def today(self) -> Today:
        return self.order_points.today

    @property
    def rate(self) -> Floats:
        """The forecast for the next 30 days, with any branches."""
        return self.order_points.rate

    @cached_property
    def projection(self) -> Projection:
        return Projection(self.timeline)

    @cached_property
    def positions(self) -> Positions:
        return Positions(self.projection, Events.of(), self.rule, self.order_points.branch_forecast)

    @cached_property
    def position(self) -> Floats:
        """MRP has no order point to hold a position against, so there it is just stock and open orders."""
        plain = self.timeline.unpromised + self.timeline.total(*OPEN_SUPPLY)
        return np.where(self.catalogue.by_mrp, plain, self.today.position)

    @cached_property
    def free(self) -> Floats:
        """What can leave the shelf today without failing an order that is due before more can come."""
        return self._left_after(self.timeline.events.of_kind(*COMMITTED_DEMAND))

    @cached_property
    def shortfalls(self) -> Dated:
        """What branches lack for their orders, as far as it must leave before their supplier can have more."""
        timeline, source, lead = self.timeline, self.catalogue.source_row, self.rule.lead_days
        there = timeline.free + timeline.total(*OPEN_SUPPLY, Kind.PROPOSED_IN)
        found = branch_shortfalls(there, timeline.events.of_kind(*COMMITTED_DEMAND), source, lead)
        return found.where(found.day < np.maximum(lead[source[found.row]], 1))

    @cached_property
    def unclaimed(self) -> Floats:
        """What is `free`, and is not needed for a branch's orders either."""
        lack = self.shortfalls
        claims = Dated(self.catalogue.source_row[lack.row], lack.day, lack.quantity)
        return self._left_after(Dated.joined([claims, self.timeline.events.of_kind(*COMMITTED_DEMAND)]))

    def _left_after(self, demand: Dated) -> Floats:
        left = left_after(self.timeline.free, self.projection.supply, demand, self.rule.lead_days)
        return np.minimum(self.timeline.unpromised, left)

    @cached_property
    def advice(self) -> Advice:
        firm = self.orders.where(self.orders.kind == Kind.FIRM)
        found = advise(
            self.projection,
            self.positions,
            self.position,
            self.catalogue.by_mrp,
            self.mrp_safety_stock,
            Dated.joined(
                [Dated(firm.row, firm.due, firm.quantity), self.timeline.events.of_kind(Kind.PLANNED_BY_PRODUCT)]
            ),
            self.options.expedite_days,
            self.options.defer_days,
        )
        wanted = (found.kind == Kind.WORK_ORDER) & np.isin(found.source, self.firm_orders)
        found = found.where((found.kind != Kind.BY_PRODUCT) & ~(wanted & (found.action != Action.EXPEDITE)))
        # What is in quarantine can only be inspected sooner.
        return found.where(~self.pulled[found.row] & ((found.source >= 0) | (found.action == Action.EXPEDITE)))

    @cached_property
    def item_rows(self) -> dict[int, list[int]]:
        rows = defaultdict(list)
        for row, item_id in enumerate(self.catalogue.item_id.tolist()):
            rows[item_id].append(row)
        return rows

    @cached_property
    def _relief(self) -> Running:
        new, proposed = (
            self.orders.where(self.orders.kind != Kind.WORK_ORDER),
            self.timeline.events.of_kind(Kind.PROPOSED_IN, Kind.PLANNED_BY_PRODUCT),
        )
        parts = [Dated(new.row, new.arrival, new.quantity), self.timeline.lost, proposed]
        return Running(Dated.joined(parts), len(self.catalogue))

    def balance_with_plan(self, rows: Any, day: Any) -> Floats:
        """Stock at the end of `day` if every planned order is placed in time, or else today."""
        return self.projection.balance(rows, day) + self._relief.before(rows, day + 1)

    def runs_out_on(self, row: int) -> date | None:
        day = self.projection.runs_out[row]
        return self.timeline.date_of(day) if day < self.timeline.days else None


def situation_of(items: Collection[int], as_of: date) -> Situation:
    """Some items as they stand this moment, at all their locations. To decide from it, call `lock_stock` first."""
    return from_above("situation")(as_of, items)
