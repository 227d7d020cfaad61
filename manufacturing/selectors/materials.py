"""What the shelf allows a work order, after other released orders have taken their share."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q

from common.methods.amounts import to_decimal
from inventory.models import Item, ItemLocation, Stock
from manufacturing.models import OrderPart, WorkOrder
from manufacturing.models.parts import Taker
from manufacturing.selectors.explosion import issue_list


@dataclass(frozen=True)
class Part:
    item: Item
    each: Decimal
    on_shelf: Decimal
    #: What other released work orders have yet to take.
    committed: Decimal

    @property
    def allows(self) -> Decimal:
        return max(self.on_shelf - self.committed, Decimal(0)) / self.each


def on_shelf(items: Collection[Item], location_id: int) -> dict[int, Decimal]:
    """By item id, without what is held."""
    stock = Stock.objects.filter(item_location__location=location_id, item_location__item__in=items)
    found = {
        item: on_hand - held for item, on_hand, held in stock.values_list("item_location__item", "on_hand", "held")
    }
    return defaultdict(Decimal, found)


def _by_their_bills(
    items: Collection[Item], location_id: int, day: date, apart_from: Taker | None
) -> dict[Item, Decimal]:
    inside = new = {item.pk for item in items}
    while new := set(Item.objects.filter(phantom=True, bill__component__in=new).values_list("pk", flat=True)) - inside:
        inside = inside | new
    rivals = WorkOrder.objects.filter(
        status=WorkOrder.Status.RELEASED,
        parts=None,
        item_location__location=location_id,
        item_location__item__bill__component__in=inside,
    )
    making: dict[Item, Decimal] = defaultdict(Decimal)
    for order in rivals.select_related("item_location__item").distinct():
        making[order.item_location.item] += order.open_quantity * (order != apart_from)
    taken = [(issue_list(item, day), quantity) for item, quantity in making.items()]
    return {item: sum((uses.get(item, 0) * n for uses, n in taken), Decimal(0)) for item in items}


def committed(
    items: Collection[Item], location_id: int, day: date, apart_from: Taker | None = None
) -> dict[Item, Decimal]:
    """What released work orders, and subcontractors who have been sent some, have yet to take of each item."""
    taken = _by_their_bills(items, location_id, day, apart_from)
    listed = OrderPart.objects.filter(
        Q(work_order__status=WorkOrder.Status.RELEASED) | Q(order_line__status="open"),
        item_location__in=ItemLocation.objects.filter(location=location_id, item__in=items),
    )
    for part in listed.select_related("work_order", "order_line", "item_location__item"):
        if part.order != apart_from:
            taken[part.item_location.item] += to_decimal(part.use_by(part.order).to_issue)
    return taken


def material_check(where: ItemLocation, day: date) -> list[Part]:
    needs = issue_list(where.item, day)
    free, taken = on_shelf(needs, where.location_id), committed(needs, where.location_id, day)
    return [Part(item, each, free[item.pk], taken[item]) for item, each in needs.items()]
