"""What the shelf allows a work order, after other released orders have taken their share."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from common.methods.amounts import LARGEST, to_decimal
from inventory.models import Item, ItemLocation, Stock
from manufacturing.models import WorkOrder
from manufacturing.models.bills import valid_on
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


def committed(
    items: Collection[Item], location_id: int, day: date, apart_from: WorkOrder | None = None
) -> dict[Item, Decimal]:
    """What released work orders have yet to take of each item."""
    inside = new = {item.pk for item in items}
    while new := set(Item.objects.filter(phantom=True, bill__component__in=new).values_list("pk", flat=True)) - inside:
        inside = inside | new
    rivals = WorkOrder.objects.filter(
        status=WorkOrder.Status.RELEASED,
        item_location__location=location_id,
        item_location__item__bill__component__in=inside,
    ).exclude(pk=apart_from.pk if apart_from else 0)
    making: dict[Item, Decimal] = defaultdict(Decimal)
    for order in rivals.select_related("item_location__item").distinct():
        making[order.item_location.item] += order.open_quantity
    taken = [(issue_list(item, day), quantity) for item, quantity in making.items()]
    return {item: sum((uses.get(item, 0) * n for uses, n in taken), Decimal(0)) for item in items}


def material_check(where: ItemLocation, day: date, apart_from: WorkOrder | None = None) -> list[Part]:
    needs = issue_list(where.item, day)
    stock = Stock.objects.filter(item_location__location=where.location_id, item_location__item__in=needs)
    free = {item: on_hand - held for item, on_hand, held in stock.values_list("item_location__item", "on_hand", "held")}
    taken = committed(needs, where.location_id, day, apart_from)
    return [Part(item, each, free.get(item.pk, Decimal(0)), taken[item]) for item, each in needs.items()]


def issues(where: ItemLocation, quantity: Decimal, day: date) -> dict[Item, tuple[Decimal, Decimal]]:
    """What `quantity` takes of each item, and what is free. A phantom's own stock goes first, as MRP assumes."""
    taken: dict[Item, Decimal] = defaultdict(Decimal)

    @cache
    def free(item: Item) -> Decimal:
        stock = Stock.objects.filter(item_location__item=item, item_location__location=where.location_id).first()
        return stock.on_hand - stock.held if stock else Decimal(0)

    def take(parent: Item, count: Decimal) -> bool:
        lines = list(parent.bill.filter(valid_on(day)).select_related("component"))
        for line in lines:
            part, need = line.component, line.usage * count
            stocked = min(need, max(free(part) - taken[part], Decimal(0)))
            taken[part] += stocked if part.phantom and take(part, need - stocked) else need
        return bool(lines)

    take(where.item, quantity)
    return {item: (to_decimal(min(used, LARGEST)), free(item)) for item, used in taken.items() if used}
