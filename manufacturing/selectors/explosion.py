"""Walking bills downward and upward, and rolling costs up."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import islice

from common.methods.batches import batches
from inventory.models import Item
from inventory.selectors.prices import PriceList
from manufacturing.models import BomLine
from manufacturing.models.bills import valid_on

MOST_ROWS = 2000


@dataclass(frozen=True)
class Branch:
    depth: int
    item: Item
    line: BomLine
    #: For one of the item that the walk began at (downward), or of that item in one of this (upward).
    total: Decimal
    unit_cost: Decimal = Decimal(0)

    @property
    def cost(self) -> Decimal:
        return self.total * self.unit_cost


def _lines(item_id: int, day: date, by: str, to: str) -> dict[int, list[BomLine]]:
    found: dict[int, list[BomLine]] = defaultdict(list)
    new = {item_id}
    while new:
        lines = [
            line
            for part in batches(new)
            for line in BomLine.objects.filter(valid_on(day), **{f"{by}__in": part}).select_related(to)
        ]
        for line in lines:
            found[getattr(line, f"{by}_id")].append(line)
        new = {getattr(line, f"{to}_id") for line in lines} - found.keys()
    return found


def _walk(
    lines: dict[int, list[BomLine]], item_id: int, to: str, depth: int = 0, total: Decimal = Decimal(1)
) -> Iterator[Branch]:
    for line in lines.get(item_id, []):
        item = getattr(line, to)
        yield Branch(depth, item, line, total * line.usage)
        yield from _walk(lines, item.pk, to, depth + 1, total * line.usage)


def explode(item: Item, day: date) -> tuple[list[Branch], Decimal]:
    """The indented bill, and the cost of the bought material in one unit, scrap included."""
    lines = _lines(item.pk, day, "parent", "component")
    prices = PriceList([item.pk, *(line.component_id for group in lines.values() for line in group)])

    @cache
    def cost(part: Item) -> Decimal:
        if part.source == "make" and part.pk in lines:
            return sum((line.usage * cost(line.component) for line in lines[part.pk]), Decimal(0))
        return prices.stock_cost(part.pk) or Decimal(0)

    rows = islice(_walk(lines, item.pk, "component"), MOST_ROWS)
    return [Branch(row.depth, row.item, row.line, row.total, cost(row.item)) for row in rows], cost(item)


def where_used(item: Item, day: date) -> list[Branch]:
    return list(islice(_walk(_lines(item.pk, day, "component", "parent"), item.pk, "parent"), MOST_ROWS))


def issue_list(item: Item, day: date) -> dict[Item, Decimal]:
    """What is taken from stock for one unit: its components, and for a phantom, the phantom's."""
    needs: dict[Item, Decimal] = defaultdict(Decimal)
    for line in item.bill.filter(valid_on(day)).select_related("component"):
        inner = issue_list(line.component, day) if line.component.phantom else {}
        for part, each in (inner or {line.component: Decimal(1)}).items():
            needs[part] += line.usage * each
    return needs
