"""Reading off the timeline what each line is judged by."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from inventory.methods.timeline import OPEN_SUPPLY, Kind
from inventory.selectors.last_purchases import last_purchases
from replenishment.methods.warnings import Grounds
from replenishment.models import Proposal
from replenishment.planning.order_points import YEAR
from replenishment.planning.situation import Situation
from replenishment.selectors.decisions import owed_to_customers

#: MRP's lines are held against the needs of their lead time and this many days more.
MRP_DAYS = 14


class Judge:
    """For the lines of some `rows`. A position counts the lines that people have pinned."""

    def __init__(self, now: Situation, rows: Collection[int]) -> None:
        catalogue, timeline, demand = now.catalogue, now.timeline, now.projection.demand
        at = np.array(sorted(rows), np.int64)
        by_mrp, lead = catalogue.by_mrp[at], now.rule.lead_days[at]
        there = (timeline.free + timeline.total(*OPEN_SUPPLY))[at]
        there += [float(sum(line.quantity for line in now.decisions.pinned.get(row, ()))) for row in at.tolist()]
        until = np.where(by_mrp, lead + MRP_DAYS, now.positions.window[at])
        yearly, life = demand(at, until + YEAR) - demand(at, until), catalogue.shelf_life_days[at].astype(np.int64)
        rate, oldest = np.where(by_mrp, 0, now.rate[at]), np.zeros(len(catalogue), np.int64)
        booked = timeline.events.of_kind(Kind.CUSTOMER)
        np.maximum.at(oldest, booked.row, -booked.day)
        fixed = timeline.events.where(timeline.events.fixed).of_kind(Kind.PURCHASE)
        overtaken = fixed.row[
            (now.projection.runs_out[fixed.row] < fixed.day) & (now.rule.lead_days[fixed.row] < fixed.day)
        ]
        columns = {
            "overtakes": np.isin(at, overtaken).astype(np.int64),
            "position": np.where(by_mrp, there - demand(at, until), now.position[at]),
            "monthly": np.where(rate > 0, rate, yearly / 12),
            "yearly": yearly,
            "level": np.nan_to_num(np.where(by_mrp, now.mrp_safety_stock[at], now.rule.level[at])),
            "fresh": np.where(life > 0, np.maximum(demand(at, lead + life) - there, 0), -1),
            "owed": owed_to_customers(timeline, catalogue)[at],
            "stranded": timeline.stranded.totals(len(catalogue))[at],
            "recalled": np.isin(at, list(now.decisions.recalled)).astype(np.int64),
            "overdue_days": oldest[at] * (oldest[at] > now.options.doubt_days),
        }
        facts = zip(*(column.round(3).tolist() for column in columns.values()), strict=True)
        self._grounds = {row: dict(zip(columns, one, strict=True)) for row, one in zip(at.tolist(), facts, strict=True)}
        self._item_id, self._last = catalogue.item_id, last_purchases(catalogue.item_id[at].tolist())

    def grounds(self, row: int, kind: str, ahead: float = 0) -> Grounds:
        """`ahead` is what other lines of the row bring first, less the line's own quantity if it is pinned."""
        facts = self._grounds[row]
        position, fresh = round(facts["position"] + ahead, 3), facts["fresh"]
        moved = {"position": position, "fresh": max(fresh - ahead, 0) if fresh >= 0 else -1}
        found = Grounds(**facts | moved, need=round(max(facts["level"] - position, 0), 3))
        if kind != Proposal.Kind.BUY or not (last := self._last.get(self._item_id[row])):
            return found
        return replace(found, last_price=last.price, last_currency=last.currency, last_cost=last.cost)

    def judge(self, row: int, line: Proposal, ahead: float = 0) -> None:
        """Call it before `reprice`."""
        first = line.judged_by
        found = replace(self.grounds(row, line.kind, ahead), first_need=first.first_need, fills_a_gap=first.fills_a_gap)
        line.grounds = found.stored()
