"""The items that must be planned together with some others."""

from collections.abc import Callable, Collection
from typing import Any

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from common.selectors.bulk import listed, raw_rows
from common.selectors.prepared import prepared
from inventory.models import Item
from manufacturing.models import Alternate, BomLine, ByProduct, OrderPart, WorkOrder

PART = "item_location__item"


def _links() -> list[tuple[QuerySet[Any], str, str]]:
    """Tables with a field for the item above, and one for the item below."""
    return [
        (BomLine.objects.all(), "parent", "component"),
        (OrderPart.objects.filter(work_order__status__in=WorkOrder.OPEN), f"work_order__{PART}", PART),
        (OrderPart.objects.filter(order_line__status="open"), f"order_line__{PART}", PART),
        (ByProduct.objects.all(), "parent", "item"),
        (Alternate.objects.all(), "component", "alternate"),
        (Alternate.objects.all(), "alternate", "component"),
    ]


def every_link() -> list[tuple[int, int]]:
    """Each pair of items of which one follows from the other."""
    return [pair for rows, above, below in _links() for pair in raw_rows(rows.order_by().values_list(above, below))]


def _next_to(items: RawSQL, links: list[tuple[QuerySet[Any], str, str]]) -> QuerySet[Any, Any]:
    first, *rest = (rows.filter(**{f"{known}__in": items}).order_by().values_list(far) for rows, known, far in links)
    return first.union(*rest)


def _above(items: RawSQL) -> QuerySet[Any, Any]:
    return _next_to(items, [(rows, below, above) for rows, above, below in _links()])


def _below(items: RawSQL) -> QuerySet[Any, Any]:
    return _next_to(items, _links())


def _reached(items: Collection[int], step: Callable[[RawSQL], QuerySet[Any, Any]]) -> set[int]:
    found, new = set[int](), set(items)
    while new:
        found |= new
        new = set(prepared(step, listed(new)).raw_columns()[0]) - found
    return found


def with_ancestors(items: Collection[int]) -> set[int]:
    """These items, and all that draw on them, yield them or share their needs."""
    return _reached(items, _above)


def with_descendants(items: Collection[int]) -> set[int]:
    """These items, and all whose plan follows from theirs."""
    return _reached(items, _below)


def goes_into(part: Item, product: Item) -> bool:
    """At any level of the bills, or as the very same item."""
    found = _reached([part.pk], lambda ids: BomLine.objects.filter(component__in=ids).order_by().values_list("parent"))
    return product.pk in found
