"""The items that must be planned together with some others."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from common.selectors.bulk import listed, raw_rows
from inventory.models import Item
from manufacturing.models import Alternate, BomLine, ByProduct, OrderPart, WorkOrder

PART = "item_location__item"


def _other_links() -> list[tuple[QuerySet[Any], str, str]]:
    """Beside the bills: tables with a field for the item above, and one for the item below."""
    return [
        (OrderPart.objects.filter(work_order__status__in=WorkOrder.OPEN), f"work_order__{PART}", PART),
        (OrderPart.objects.filter(order_line__status="open"), f"order_line__{PART}", PART),
        (ByProduct.objects.all(), "parent", "item"),
        (Alternate.objects.all(), "component", "alternate"),
        (Alternate.objects.all(), "alternate", "component"),
    ]


def every_link() -> list[tuple[int, int]]:
    """Each pair of items of which one follows from the other."""
    links = [(BomLine.objects.all(), "parent", "component"), *_other_links()]
    return [pair for rows, above, below in links for pair in raw_rows(rows.order_by().values_list(above, below))]


def _next_to(items: set[int], rows: QuerySet[Any], above: str, below: str, *, upward: bool) -> set[int]:
    known, wanted = (below, above) if upward else (above, below)
    return {pk for (pk,) in raw_rows(rows.filter(**{f"{known}__in": listed(items)}).order_by().values_list(wanted))}


def _reached(items: Collection[int], *, upward: bool) -> set[int]:
    found, new, links = set[int](), set(items), _other_links()
    while new:
        batch = new
        while new := _next_to(new, BomLine.objects.all(), "parent", "component", upward=upward) - found - batch:
            batch = batch | new
        found |= batch
        new = set().union(*(_next_to(batch, *link, upward=upward) for link in links)) - found
    return found


def with_ancestors(items: Collection[int]) -> set[int]:
    """These items, and all that draw on them, yield them or share their needs."""
    return _reached(items, upward=True)


def with_descendants(items: Collection[int]) -> set[int]:
    """These items, and all whose plan follows from theirs."""
    return _reached(items, upward=False)


def goes_into(part: Item, product: Item) -> bool:
    """At any level of the bills, or as the very same item."""
    found = new = {part.pk}
    while new := _next_to(new, BomLine.objects.all(), "parent", "component", upward=True) - found:
        found = found | new
    return product.pk in found
