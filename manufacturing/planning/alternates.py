"""Planning with alternate components, once all that draws on a level is known."""

from collections.abc import Iterator

import numpy as np

from common.methods.arrays import Floats, Ints, locate, sum_by
from inventory.methods.projection import Projection
from inventory.methods.timeline import Dated, Kind, Orders
from manufacturing.methods.alternates import Choice, stand_ins
from manufacturing.methods.mrp import Links
from manufacturing.selectors.alternates import Alternates
from manufacturing.selectors.facts import Facts


class Substitution:
    """Moves parents' needs from components to alternates, in `dependent`, which has a column for each of `inside`."""

    def __init__(self, facts: Facts, projection: Projection, inside: Ints, dependent: Floats, kept: Floats) -> None:
        """`kept` is the stock that each row may not give away as an alternate."""
        self.facts, self.projection, self.inside, self.dependent, self.kept = facts, projection, inside, dependent, kept
        self._swaps: list[tuple[int, int, float, int, int]] = []

    @property
    def links(self) -> Links:
        """What was moved, as bill lines that hold for one day: one below zero, and one for the alternate."""
        names = "parent", "component", "usage", "first", "last"
        return Links.of(**dict(zip(names, zip(*self._swaps, strict=True), strict=False)))

    def _balance(self, row: int, others: Dated) -> Floats:
        days, own = len(self.dependent), others.where((others.row == row) & (others.day < len(self.dependent)))
        drawn = self.dependent[:, locate(np.array([row]), self.inside)[0]] + sum_by(
            np.maximum(own.day, 0), own.quantity, days
        )
        return self.projection.balance(row, np.arange(days)) - drawn.cumsum() + self.facts.remainder[row]

    def _needs(self, component: int, orders: Orders) -> Iterator[tuple[int, int, float, float]]:
        """Each day on which a parent starts: that day, the parent, its quantity and what it takes of the component."""
        uses, days = self.facts.links.where(self.facts.links.component == component), len(self.dependent)
        for parent in np.unique(uses.parent).tolist():
            own, bill = orders.where((orders.row == parent) & (orders.start < days)), uses.where(uses.parent == parent)
            starting = sum_by(np.maximum(own.start, 0), own.quantity)
            for day in np.flatnonzero(starting).tolist():
                usage = bill.usage[(bill.first <= day) & (day <= bill.last)].sum()
                yield day, parent, starting[day], starting[day] * usage

    def apply(self, alternates: Alternates, orders: Orders, asked: Dated) -> None:
        """For one level. `orders` are all that follow their bills so far, and `asked` is what branches want."""
        firm, whole = orders.where(orders.kind == Kind.FIRM), self.facts.whole
        others = Dated.joined([Dated(firm.row, firm.due, -firm.quantity), asked])
        balance = {
            row: self._balance(row, others) for row in np.union1d(alternates.component, alternates.alternate).tolist()
        }
        orders = orders.where(
            np.isin(orders.row, self.facts.links.parent[np.isin(self.facts.links.component, alternates.component)])
        )
        for component in np.unique(alternates.component).tolist():
            own = list(
                alternates.where(alternates.component == component).records("parent", "alternate", "quantity", "use_up")
            )
            for part in {one[1] for one in own}:
                balance[part] -= self.kept[part]
            for day, parent, starting, need in sorted(self._needs(component, orders)):
                choices = [Choice(*one[1:]) for one in own if one[0] in (-1, parent)]
                for choice, taken, saved in stand_ins(component, day, need, choices, balance, bool(whole[component])):
                    for row, change in ((component, -saved), (choice.part, taken)):
                        cell = day, locate(np.array([row]), self.inside)[0]
                        self.dependent[cell] = max(round(self.dependent[cell] + change, 7), 0)
                        self._swaps.append((parent, row, change / starting, day, day))
            for part in {one[1] for one in own}:
                balance[part] += self.kept[part]
