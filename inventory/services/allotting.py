"""Giving ledger entries their lots and bins, so that no caller of `ledger_post` has to."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from decimal import Decimal

from django.utils import timezone

from common.methods.amounts import exact
from common.methods.batches import batches
from common.methods.errors import Refused
from common.selectors.bulk import listed
from inventory.methods.picking import NOTHING, Parcel, Shelf
from inventory.models import ItemLocation, LedgerEntry, Lot
from inventory.selectors.shelves import shelves
from inventory.services.lots import lot_ensure

Kind = LedgerEntry.Kind
#: These put the record right, so they may take what is held or has expired.
CORRECTIONS = (Kind.COUNT, Kind.ADJUSTMENT, Kind.SCRAP, Kind.REVERSAL, Kind.VENDOR_RETURN, Kind.MOVE)
NEW_GOODS = (Kind.RECEIPT, Kind.PRODUCTION)


class Allotment:
    """What goes out is picked first to expire, first out. What is new gets a lot named after its document, if its
    item is kept by lot. Anything else that comes in is of the lots that went out under the same document.
    """

    def __init__(self, entries: Sequence[LedgerEntry]) -> None:
        self.today = timezone.localdate()
        self.shelves = shelves(entry.item_location_id for entry in entries if entry.quantity < 0)
        arriving = {e.item_location_id for e in entries if e.quantity > 0 and e.kind not in CORRECTIONS}
        self.places = {
            where.pk: where
            for batch in batches(arriving)
            for where in ItemLocation.objects.filter(pk__in=listed(batch)).select_related("item")
        }
        self.done: list[LedgerEntry] = []
        for entry in entries:
            self._allot(entry)

    def _allot(self, entry: LedgerEntry) -> None:
        shelf = self.shelves.get(entry.item_location_id)
        if entry.quantity < 0 and (shelf or entry.lot_id):
            parcels = self._taken(entry, shelf or Shelf())
        elif entry.lot_id is None and entry.quantity > 0 and entry.kind not in CORRECTIONS:
            parcels = self._arriving(entry)
        else:
            parcels = [Parcel(entry.lot_id, entry.bin, entry.quantity)]
        for at, parcel in enumerate(parcels):
            # An entry that is split stays as its caller made it.
            piece = entry if len(parcels) == 1 else copy(entry)
            piece.lot_id, piece.bin, piece.quantity = parcel.lot_id, parcel.bin, parcel.quantity
            if at:
                piece.reverses = None
            self.done.append(piece)
            if shelf and parcel.quantity < 0:
                shelf.add(parcel)

    def _taken(self, entry: LedgerEntry, shelf: Shelf) -> list[Parcel]:
        wanted, usable_on = -entry.quantity, None if entry.kind in CORRECTIONS else self.today
        parcels = shelf.pick(wanted, usable_on=usable_on, lot_id=entry.lot_id, bin=entry.bin)
        found = sum((one.quantity for one in parcels), NOTHING)
        if found < wanted:
            there = sum((one.quantity for one in shelf.in_turn() if entry.lot_id in (None, one.lot_id)), NOTHING)
            if entry.lot_id or there > found:
                what = f"Lot {entry.lot} of {entry.item_location}" if entry.lot_id else str(entry.item_location)
                why = f" Another {exact(there - found)} is held or has expired." * (there > found)
                raise Refused(f"{what} has {exact(found)} that can be used, not {exact(wanted)}.{why}")
            # The ledger lets stock go below zero, but never a lot.
            parcels.append(Parcel(None, "", wanted - found))
        return [Parcel(one.lot_id, one.bin, -one.quantity) for one in parcels]

    def _arriving(self, entry: LedgerEntry) -> list[Parcel]:
        item = self.places[entry.item_location_id].item
        if entry.kind in NEW_GOODS:
            lot = lot_ensure(item, self._code_for(entry)) if item.lot_tracked else None
            return [Parcel(lot.pk if lot else None, entry.bin, entry.quantity)]
        parcels, left = [], entry.quantity
        for lot_id, out in self._gone_out(entry, item.pk).items():
            if (back := min(left, out)) > 0:
                parcels.append(Parcel(lot_id, entry.bin, back))
                left -= back
        return parcels + [Parcel(None, entry.bin, left)] * (left > 0)

    def _code_for(self, entry: LedgerEntry) -> str:
        if entry.order_line:
            return f"{entry.order_line.order.number[:40]}-{entry.order_line.line[:12]}-{self.today:%y%m%d}"
        return entry.reference[:64] or f"{self.today:%y%m%d}"

    def _gone_out(self, entry: LedgerEntry, item_id: int) -> dict[int | None, Decimal]:
        """By lot, what is still out under the entry's document: a transfer arrives in the order in which it left,
        and of what is given back, the last to be taken comes first.
        """
        if not (entry.order_line_id or entry.reference) or not Lot.objects.filter(item_id=item_id).exists():
            return {}
        document = {"order_line_id": entry.order_line_id} if entry.order_line_id else {"reference": entry.reference}
        places = set(ItemLocation.objects.filter(item_id=item_id).values_list("pk", flat=True))
        stored = LedgerEntry.objects.filter(**document).order_by("pk")
        pending = [one for one in self.done if all(getattr(one, name) == value for name, value in document.items())]
        out: dict[int | None, Decimal] = defaultdict(Decimal)
        for one in [*stored, *pending]:
            if one.item_location_id in places and one.kind not in (*NEW_GOODS, *CORRECTIONS):
                out[one.lot_id] -= one.quantity
        return dict(reversed(out.items())) if entry.kind != Kind.TRANSFER_IN else out
