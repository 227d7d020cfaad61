"""Which held lots are in a product. A bad lot is bad everywhere, so no one's locations limit this."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from common.selectors.bulk import listed
from inventory.models import Lot
from inventory.selectors.trace import Tracer


def held_for_cause() -> QuerySet[Lot]:
    """Not those that are held only for what they were made from."""
    return Lot.objects.filter(held_for=None).exclude(hold_reason="").select_related("item")


def held_parts(lot_ids: Collection[int]) -> dict[int, list[Lot]]:
    """By lot id, the held lots that went into it at any level. A lot that was cleared of one does not pass it on."""
    if not (lot_ids and (held := held_for_cause().in_bulk())):
        return {}
    cleared = set(Lot.cleared_of.through.objects.values_list("from_lot_id", "to_lot_id"))
    trace, reached = Tracer(None).walk(lot_ids, forward=False)
    products = defaultdict(set)
    for link in trace.links:
        if link.part_lot_id and link.product_lot_id:
            products[link.part_lot_id].add(link.product_lot_id)
    found = defaultdict(list)
    for source in sorted(reached & held.keys()):
        seen, frontier = {source}, {source}
        while frontier := {pk for part in frontier for pk in products[part] if (pk, source) not in cleared} - seen:
            seen |= frontier
        for pk in seen.intersection(lot_ids) - {source}:
            found[pk].append(held[source])
    return dict(found)


def held_parts_of_documents(documents: Collection[str]) -> dict[str, list[Lot]]:
    """The same by work order or subcontract, from what it has taken."""
    if not (documents and (held := held_for_cause().in_bulk())):
        return {}
    taken = Tracer(None).sums("reference", documents, inputs=True)
    parts = {document: sorted({pk for _, pk, _, _ in rows if pk}) for document, rows in taken.items()}
    deeper = held_parts({pk for own in parts.values() for pk in own})
    return {
        document: [lot for pk in own for lot in ([held[pk]] if pk in held else deeper.get(pk, []))]
        for document, own in parts.items()
    }


def made_from(lot: Lot) -> QuerySet[Lot]:
    return Lot.objects.filter(pk__in=listed(Tracer(None).walk([lot.pk], forward=True)[1] - {lot.pk}))


def free_products(lot: Lot) -> list[Lot]:
    """What was made from a held lot, and is neither held nor cleared of it."""
    free = made_from(lot).filter(hold_reason="").select_related("item").in_bulk()
    return [free[pk] for pk, parts in held_parts(free.keys()).items() if lot in parts]


def held_part_words(part: Lot) -> str:
    return f"lot {part} of {part.item}, which is on hold: {part.hold_reason.rstrip('.')}"


def held_part_warnings(lot_ids: Iterable[int | None]) -> list[str]:
    found = held_parts({pk for pk in lot_ids if pk})
    lots = Lot.objects.filter(pk__in=listed(found)).order_by("pk") if found else []
    return [f"Lot {lot} was made from {held_part_words(part)}." for lot in lots for part in found[lot.pk]]
