"""Pegging: which demands a supply is for, first come first served, level by level up to customer orders."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np

from common.methods.arrays import Floats
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue, load_catalogue
from inventory.selectors.positions import Dated, Positions, load_positions
from manufacturing.models import BomLine
from manufacturing.planning.mrp import BRANCH, FORECAST, PARENT, REBUILD
from manufacturing.selectors.inputs import days_from, links_load
from manufacturing.selectors.records import NO_RECORD, records_load

CUSTOMER, TRANSFER = 3, 4
STOCK, PURCHASE = 3, 4
DEMAND_NAMES = {
    FORECAST: "Forecast",
    BRANCH: "Branch need",
    PARENT: "Parent order",
    CUSTOMER: "Customer order",
    TRANSFER: "Transfer out",
    REBUILD: "For a rebuild",
}
SUPPLY_NAMES = ["Planned order", "Firm order", "Work order", "Stock", "On order"]


@dataclass(frozen=True)
class Peg:
    """A demand on catalogue `row`. `source` is a customer or transfer line's id, or the parent's row."""

    depth: int
    row: int
    day: date
    quantity: float
    kind: int
    source: int


def _by_row(dated: Dated, as_of: date) -> dict[int, Floats]:
    order = np.argsort(dated.row, kind="stable")
    table = np.column_stack([days_from(as_of, dated.day), dated.quantity, dated.line_id])[order]
    rows, starts = np.unique(dated.row[order], return_index=True)
    return defaultdict(lambda: np.zeros((0, 3)), zip(rows.tolist(), np.split(table, starts)[1:], strict=True))


def with_ancestors(item_id: int) -> set[int]:
    found = new = {item_id}
    while new := set(BomLine.objects.filter(component__in=new).values_list("parent", flat=True)) - found:
        found = found | new
    return found


class Pegging:
    def __init__(self, catalogue: Catalogue, positions: Positions, as_of: date) -> None:
        self.catalogue, self.positions, self.as_of = catalogue, positions, as_of
        self.records, self.links = records_load(catalogue, as_of), links_load(catalogue, as_of)
        self._sold, self._shipped, self._bought = (
            _by_row(one, as_of) for one in (positions.customer_orders, positions.shipments, positions.receipts)
        )
        self._uses: dict[int, list[int]] = defaultdict(list)
        for line, row in enumerate(self.links.component.tolist()):
            self._uses[row].append(line)
        self.demands, self.supplies = cache(self._demands), cache(self._supplies)

    @classmethod
    def around(cls, where: ItemLocation, as_of: date) -> tuple["Pegging", int]:
        catalogue = load_catalogue(with_ancestors(where.item_id))
        return cls(catalogue, load_positions(catalogue, as_of), as_of), int(catalogue.rows_of([where.pk])[0])

    def _supplies(self, row: int) -> Floats:
        """Rows of due day, start day, quantity, kind and id, in the order in which they are used."""
        orders, bought = self.records.get(row, NO_RECORD).orders, self._bought[row]
        stock = [-np.inf, 0, self.positions.on_hand[row] - self.positions.held[row], STOCK, 0]
        on_order = np.column_stack(
            [bought[:, 0], np.zeros(len(bought)), bought[:, 1], np.full(len(bought), PURCHASE), bought[:, 2]]
        )
        table = np.vstack([stock, on_order, np.column_stack([orders, np.zeros(len(orders))])])
        return table[np.argsort(table[:, 0], kind="stable")]

    def _demands(self, row: int) -> Floats:
        """Rows of day, quantity, kind and source, and for a parent's order its place among the parent's supplies."""
        stored = self.records.get(row, NO_RECORD).demands
        stored, links = stored[stored[:, 2] != PARENT], self.links
        parts = [np.column_stack([stored, np.zeros((len(stored), 2))])]
        for kind, lines in ((CUSTOMER, self._sold[row]), (TRANSFER, self._shipped[row])):
            parts.append(np.column_stack([lines[:, :2], np.full(len(lines), kind), lines[:, 2], np.zeros(len(lines))]))
        for line in self._uses[row]:
            supplies = self.supplies(int(links.parent[line]))
            start = np.maximum(supplies[:, 1], 0)
            at = np.flatnonzero((supplies[:, 3] < STOCK) & (start >= links.first[line]) & (start <= links.last[line]))
            parent = np.full((len(at), 2), [PARENT, links.parent[line]])
            parts.append(np.column_stack([start[at], supplies[at, 2] * links.usage[line], parent, at]))
        table = np.vstack(parts)
        return table[np.lexsort((table[:, 2] != CUSTOMER, table[:, 0]))]

    def covered_by(self, row: int, supply: int) -> tuple[Floats, Floats]:
        """The demands that one supply is for, and how much of each."""
        supplies, demands = self.supplies(row), self.demands(row)
        first, ends = supplies[:supply, 2].sum(), demands[:, 1].cumsum()
        share = np.minimum(ends, first + supplies[supply, 2]) - np.maximum(ends - demands[:, 1], first)
        return demands[share > 1e-6], share[share > 1e-6]

    def short(self, row: int) -> tuple[Floats, Floats]:
        """The demands that nothing will meet on their day, and by how much. No order can start before today."""
        supplies, demands = self.supplies(row), self.demands(row)
        arrives = np.where(supplies[:, 3] < 2, supplies[:, 0] - np.minimum(supplies[:, 1], 0), supplies[:, 0])
        order = np.argsort(arrives)
        there = supplies[order, 2].cumsum()[
            np.searchsorted(arrives[order], np.maximum(demands[:, 0], 0), side="right") - 1
        ]
        lack = np.minimum(demands[:, 1].cumsum() - there, demands[:, 1])
        return demands[lack > 1e-6], lack[lack > 1e-6]

    def upward(
        self, row: int, demands: Floats, amounts: Floats, depth: int = 0, seen: set[tuple[int, int]] | None = None
    ) -> Iterator[Peg]:
        """Each demand, followed by what its parent order is for. Stop reading when you have enough."""
        seen = set() if seen is None else seen
        for (day, _, kind, source, supply), amount in zip(demands.tolist(), amounts.tolist(), strict=True):
            yield Peg(depth, row, self.as_of + timedelta(int(day)), amount, int(kind), int(source))
            if kind == PARENT and (key := (int(source), int(supply))) not in seen:
                seen.add(key)
                yield from self.upward(key[0], *self.covered_by(*key), depth + 1, seen)
