"""An order's parts as they stand: its own list, or the one that its bill would give it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.db.models import Q
from django.utils import timezone

from common.methods.amounts import LARGEST, to_decimal
from common.methods.errors import Refused
from inventory.models import CustomerOrderLine, Item, ItemLocation, OrderLine
from inventory.selectors.catalogue import load_catalogue
from manufacturing.methods.alternates import Choice, stand_ins
from manufacturing.methods.parts import whole
from manufacturing.models import Alternate, BomLine, OrderPart, PartRemainder, WorkOrder
from manufacturing.models.parts import Taker, units_of
from manufacturing.selectors.lead_times import start_on
from manufacturing.selectors.materials import committed, on_shelf
from manufacturing.selectors.records import plan_date

#: An item's bill lines, of any date.
Bills = Callable[[Item], Iterable[BomLine]]
NOTHING = Decimal(0)


def stored_bill(item: Item) -> Iterable[BomLine]:
    return item.bill.select_related("component")


def alternates_for(parent: Item, components: Sequence[Item]) -> list[Alternate]:
    """In the order of trying."""
    found = Alternate.objects.filter(
        Q(parent=None) | Q(parent=parent), component__in=components, alternate__active=True
    )
    return list(found.select_related("alternate"))


def is_subcontracted(where: ItemLocation) -> bool:
    if not where.item.bill.exists():
        return False
    catalogue = load_catalogue([where.item_id])
    row = catalogue.rows_of([where.pk])[0]
    return bool(row >= 0 and catalogue.subcontracted[row] and catalogue.takes_parts[row])


def order_start(order: Taker) -> date:
    return start_on(
        order.item_location, order.due_on if isinstance(order, WorkOrder) else order.arrives_on, order.open_quantity
    )


class _Explosion:
    """A bill for a quantity. A phantom's own stock goes first, and alternates stand in as MRP assumes."""

    def __init__(self, order: Taker, day: date, bills: Bills) -> None:
        self.order, self.place, self.day, self.bills = order, order.item_location.location_id, day, bills
        self.parts: dict[Item, OrderPart] = {}

    def _add(self, item: Item, quantity: Decimal, stands_for: Item | None = None, ratio: Decimal = Decimal(1)) -> None:
        if quantity > 0:
            part = self.parts.setdefault(item, OrderPart(quantity=NOTHING, stands_for=stands_for, ratio=ratio))
            part.quantity += quantity

    def _spare(self, item: Item) -> Decimal:
        own = self.parts[item].quantity if item in self.parts else 0
        return on_shelf([item], self.place)[item.pk] - committed([item], self.place, self.day, self.order)[item] - own

    def _by_the_start(self, item: Item) -> float:
        """With what is due by then, and without what customers have ordered."""
        here, day = (
            Q(item_location__item=item, item_location__location=self.place),
            max(self.day, plan_date(timezone.localdate())),
        )
        coming = [
            line.open_quantity for line in OrderLine.objects.filter(here, status="open") if line.arrives_on <= day
        ]
        coming += [
            one.open_quantity for one in WorkOrder.objects.filter(here, status__in=WorkOrder.OPEN, due_on__lte=day)
        ]
        sold = sum(line.open_quantity for line in CustomerOrderLine.objects.filter(here, status="open"))
        left_over = PartRemainder.objects.filter(here).values_list("quantity", flat=True)
        return float(self._spare(item) + sum(coming) + sum(left_over) - sold)

    def _with_alternates(self, item: Item, need: Decimal, alternates: list[Alternate]) -> None:
        by_id = {one.alternate_id: one for one in alternates}
        kept = dict(
            ItemLocation.objects.filter(item__in=by_id, location=self.place).values_list("item", "safety_stock")
        )
        balance = {
            pk: np.array([self._by_the_start(one.alternate) - float(kept.get(pk) or 0)]) for pk, one in by_id.items()
        }
        balance[item.pk] = np.array([self._by_the_start(item) - float(need)])
        choices = [Choice(pk, float(one.quantity), one.use_up) for pk, one in by_id.items()]
        for choice, taken, saved in stand_ins(item.pk, 0, float(need), choices, balance, item.in_pieces):
            self._add(by_id[choice.part].alternate, to_decimal(taken), item, by_id[choice.part].quantity)
            need -= to_decimal(saved)
        self._add(item, to_decimal(need))

    def lines(self, parent: Item) -> list[BomLine]:
        return [
            one for one in self.bills(parent) if (one.valid_from or self.day) <= self.day <= (one.valid_to or self.day)
        ]

    def take(self, parent: Item, count: Decimal) -> None:
        lines = self.lines(parent)
        alternates = alternates_for(parent, [line.component for line in lines]) if lines else []
        for line in lines:
            part, need = line.component, line.usage * count
            if part.phantom and self.lines(part):
                self._add(part, stocked := min(need, max(self._spare(part), NOTHING)))
                self.take(part, need - stocked)
            elif own := [one for one in alternates if one.component_id == part.pk]:
                self._with_alternates(part, need, own)
            else:
                self._add(part, need)


def in_place_of(order: Taker, part: OrderPart, quantity: Decimal) -> dict[Item, Decimal]:
    """The bill's own parts for so much of an alternate or of a phantom's stock, of which no more is to be had."""
    if part.stands_for:
        return {part.stands_for: quantity / part.ratio}
    if not part.item_location.item.phantom:
        return {}
    explosion = _Explosion(order, plan_date(timezone.localdate()), stored_bill)
    explosion.take(part.item_location.item, quantity)
    return {item: one.quantity for item, one in explosion.parts.items()}


def size_part(part: OrderPart, left: Decimal, remainder: Decimal) -> None:
    """Give it `left` beyond what is used. Pieces are rounded up, less the fraction that earlier orders have left."""
    if left > LARGEST:
        raise Refused(f"That would take more of {part} than can be stored. Check the quantity and the bill.")
    rounded = whole(left - remainder) if part.item_location.item.in_pieces else to_decimal(left)
    part.quantity, part.rounding = part.used_quantity + rounded, to_decimal(rounded - left)


def remainders(parts: Sequence[OrderPart]) -> dict[int, Decimal]:
    stored = PartRemainder.objects.filter(pk__in=[part.item_location.pk or 0 for part in parts])
    return dict(stored.values_list("pk", "quantity"))


def parts_by_the_bill(order: Taker, bills: Bills = stored_bill, *, as_of_today: bool = False) -> list[OrderPart]:
    """Unsaved. A released order takes the bill of its start, and any other that of today, if its start has passed."""
    where, (still_open, done) = order.item_location, units_of(order)
    if not still_open or not any(bills(where.item)) or (isinstance(order, OrderLine) and not is_subcontracted(where)):
        return []
    started = order.pk and order.status == WorkOrder.Status.RELEASED and not as_of_today
    explosion = _Explosion(
        order, max(order_start(order), date.min if started else plan_date(timezone.localdate())), bills
    )
    explosion.take(where.item, still_open)
    here = ItemLocation.objects.filter(item__in=explosion.parts, location=where.location_id).select_related("item")
    places, parts = {one.item: one for one in here}, list(explosion.parts.values())
    for item, part in explosion.parts.items():
        part.item_location = places.get(item) or ItemLocation(item=item, location_id=where.location_id)
    left_over = remainders(parts)
    for part in parts:
        part.issued_quantity = part.used_quantity = part.rounded(part.quantity * done / still_open)
        part.units_open, part.units_done = still_open, done
        size_part(part, part.quantity, left_over.get(part.item_location.pk, NOTHING))
    return parts


def parts_of(order: Taker) -> list[OrderPart]:
    """Up to date, and not saved so."""
    parts = list(order.parts.select_related("item_location__item", "stands_for"))
    for part in parts:
        part.catch_up(order)
    return parts or parts_by_the_bill(order)


@dataclass(frozen=True)
class Pick:
    """A part, and how the shelf stands for it."""

    part: OrderPart
    on_shelf: Decimal
    #: What other orders have yet to take.
    committed: Decimal
    alternates: list[Alternate]

    @property
    def item(self) -> Item:
        return self.part.item_location.item

    @property
    def short(self) -> Decimal:
        return max(self.part.to_issue - max(self.on_shelf - self.committed, NOTHING), NOTHING)

    @property
    def can_issue(self) -> Decimal:
        there = max(self.on_shelf, NOTHING)
        return min(self.part.to_issue, there // 1 if self.item.in_pieces else there)


def picks(order: Taker, parts: Sequence[OrderPart] | None = None) -> list[Pick]:
    parts, where = parts_of(order) if parts is None else parts, order.item_location
    if not (items := [part.item_location.item for part in parts]):
        return []
    free, taken = on_shelf(items, where.location_id), committed(items, where.location_id, timezone.localdate(), order)
    alternates = alternates_for(where.item, items)
    return [
        Pick(part, free[item.pk], taken[item], [one for one in alternates if one.component_id == item.pk])
        for part, item in zip(parts, items, strict=True)
    ]
