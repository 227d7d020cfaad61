"""Stock by lot and bin."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from common.methods.batches import batches
from common.methods.errors import Refused
from common.selectors.bulk import listed
from inventory.methods.picking import Parcel, Shelf
from inventory.models import Hold, Item, Lot, LotStock, Stock


def shelves(item_location_ids: Iterable[int]) -> dict[int, Shelf]:
    """Of those that have stock in a lot or a bin. The others' stock is one figure, and they are left out."""
    found: dict[int, Shelf] = defaultdict(Shelf)
    for batch in batches(set(item_location_ids)):
        rows = LotStock.objects.filter(item_location_id__in=listed(batch))
        for pk, lot_id, bin, quantity, code, expires_on in rows.values_list(
            "item_location_id", "lot_id", "bin", "quantity", "lot__code", "lot__expires_on"
        ):
            found[pk].add(Parcel(lot_id, bin, quantity, code or "", expires_on))
    for batch in batches(found):
        for pk, on_hand in Stock.objects.filter(pk__in=listed(batch)).values_list("pk", "on_hand"):
            found[pk].add(Parcel(None, "", on_hand - sum(one.quantity for one in found[pk].parcels.values())))
        holds = Hold.objects.filter(item_location_id__in=listed(batch), status=Hold.Status.HELD)
        for pk, lot_id, quantity in holds.values_list("item_location_id", "held_lot_id", "quantity"):
            found[pk].held[lot_id] = found[pk].held.get(lot_id, Decimal(0)) + quantity
    return dict(found)


def shelf_of(item_location_id: int) -> Shelf:
    if shelf := shelves([item_location_id]).get(item_location_id):
        return shelf
    stock = Stock.objects.filter(pk=item_location_id).first() or Stock(on_hand=Decimal(0), held=Decimal(0))
    return Shelf({(None, ""): Parcel(None, "", stock.on_hand)}, {None: stock.held})


def lot_if_any(item: Item, code: str) -> Lot | None:
    code = code.strip()
    return (item.lots.filter(code=code).first() or item.lots.filter(code__iexact=code).first()) if code else None


def lot_named(item: Item, code: str) -> Lot:
    if (lot := lot_if_any(item, code)) is None:
        raise Refused(f"{item} has no lot {code.strip()!r}.")
    return lot
