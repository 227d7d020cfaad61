"""Where every item-location stands, once undecided lines and branches are allowed for."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

import numpy as np

from common.methods.amounts import exact, to_decimal
from common.methods.arrays import Floats
from inventory.models import Location
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.positions import load_positions, only
from replenishment.methods.echelon import branch_claims
from replenishment.methods.needs import Step
from replenishment.methods.policy import Policies
from replenishment.methods.projection import days_until_out
from replenishment.models import Proposal
from replenishment.selectors.policy_working import policy_working

FURTHEST_DAYS = 3650


class Situation:
    """To decide anything from it, build it after `lock_stock`."""

    def __init__(self, catalogue: Catalogue, policies: Policies, as_of: date, making: Floats | None = None) -> None:
        """`making` is what open work orders will still deliver to each row."""
        self.catalogue, self.policies, self.as_of = catalogue, policies, as_of
        self.stock = load_positions(catalogue, as_of)
        self.making = np.zeros(len(catalogue)) if making is None else making
        self.pending = list(only(Proposal.objects.filter(status__in=Proposal.PENDING), catalogue).defer("working"))
        #: Lines that a person has added, changed or escalated count as if they were ordered.
        self.pinned: dict[int, list[Proposal]] = defaultdict(list)
        self.pinned_in, self.pinned_out = np.zeros(len(catalogue)), np.zeros(len(catalogue))
        pinned = [line for line in self.pending if line.pinned]
        for row, line in zip(catalogue.rows_of([p.item_location_id for p in pinned]).tolist(), pinned, strict=True):
            if row >= 0:
                self.pinned[row].append(line)
                self.pinned_in[row] += float(line.quantity)
                if (sender := self.row_at(row, line.source_id)) is not None:
                    self.pinned_out[sender] += float(line.quantity)
        self.free = self.stock.free - self.pinned_out
        self.rate = np.nan_to_num(policies.monthly_forecast)
        #: What a branch will use during its supplier's lead time.
        self.credit = np.where(
            catalogue.source_row >= 0, self.rate * catalogue.lead_time_days[catalogue.source_row] / 30, 0
        )
        own = self.stock.position + self.making + self.pinned_in - self.pinned_out
        self.claims = branch_claims(own, policies.order_level, np.floor(self.credit), catalogue.source_row)
        self.position = np.round(own - self.claims, 6)

    @cached_property
    def places(self) -> dict[int, Location]:
        return Location.objects.in_bulk()

    @cached_property
    def item_rows(self) -> dict[int, list[int]]:
        rows = defaultdict(list)
        for row, item_id in enumerate(self.catalogue.item_id.tolist()):
            rows[item_id].append(row)
        return rows

    def row_at(self, row: int, location_id: int | None) -> int | None:
        """The row of the same item at another location."""
        if location_id is None:
            return None
        rows = self.item_rows[int(self.catalogue.item_id[row])]
        return next((other for other in rows if self.catalogue.location_id[other] == location_id), None)

    @cached_property
    def days_left(self) -> Floats:
        receipts = self.stock.receipts
        days = (receipts.day - np.datetime64(self.as_of)).astype(float)
        return days_until_out(self.stock.free, self.rate / 30, receipts.row, days, receipts.quantity)

    def runs_out_on(self, row: int) -> date | None:
        days = self.days_left[row]
        return self.as_of + timedelta(int(days)) if days < FURTHEST_DAYS else None

    def need(self, row: int) -> Decimal:
        return to_decimal(self.policies.order_level[row] - self.position[row])

    def gap(self, row: int) -> Decimal:
        """How far the position is below the order point."""
        return to_decimal(self.policies.order_point[row] - self.position[row])

    def position_step(self, row: int) -> Step:
        stock = self.stock
        parts = [
            (stock.held[row], "less {} held"),
            (stock.backordered[row], "less {} backordered"),
            (stock.to_ship[row] + self.pinned_out[row], "less {} promised to other locations"),
            (stock.on_order[row] + self.making[row], "plus {} on order"),
            (self.pinned_in[row], "plus {} on lines that await approval"),
            (max(self.claims[row], 0), "less {} that its branches lack"),
            (max(-self.claims[row], 0), "plus {} that its branches hold beyond their levels"),
        ]
        words = [f"{exact(stock.on_hand[row])} on hand", *(text.format(exact(n)) for n, text in parts if n)]
        return Step("Position", exact(self.position[row]), ", ".join(words) + ".")

    def working(self, row: int) -> list[Step]:
        """From the forecast to what the row lacks."""
        level, position = exact(self.policies.order_level[row]), exact(self.position[row])
        reached = "is at or below the order point" if self.gap(row) >= 0 else "is below the order level"
        return [
            *policy_working(self.catalogue, self.policies, row),
            self.position_step(row),
            Step(
                "Need",
                exact(self.need(row)),
                f"The position {reached}, so order up to the level: {level} − {position}.",
            ),
        ]
