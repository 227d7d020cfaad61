"""Bringing the ledger into line with a file that lists the stock, by lot and bin or without."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.methods.wording import dated
from common.models import User
from common.selectors.bulk import listed
from common.services.bulk import history_record, insert_objects, update_objects
from inventory.methods.picking import Shelf
from inventory.models import Item, Lot, LotStock, Stock
from inventory.selectors.shelves import shelves

#: A lot's id, and a bin.
Key = tuple[int | None, str]


def lots_listed(frame: Frame, user: User | None) -> list[int | None]:
    """Each row's lot id. A date without a lot makes a lot of its own, and an item is kept by lot from its first."""
    blank = [None] * len(frame)
    codes, dates = (frame.columns.get(name, blank) for name in ("lot", "expires_on"))
    codes = [code or (day and f"EXP{day}") for code, day in zip(codes, dates, strict=True)]
    items = {item for item, code in zip(frame["sku"], codes, strict=True) if code}
    known = {
        (lot.item_id, lot.code.upper()): lot for batch in batches(items) for lot in Lot.objects.filter(item__in=batch)
    }
    first_time = items - {item for item, _ in known}
    told: dict[tuple[int, str], tuple[int, date]] = {}
    found: list[Lot | None] = []
    redated: list[Lot] = []
    for number, item, code, day in zip(frame.numbers, frame["sku"], codes, dates, strict=True):
        if not code:
            found.append(None)
            continue
        key = item, code.upper()
        lot = known.get(key) or known.setdefault(key, Lot(item_id=item, code=code, expires_on=day))
        found.append(lot)
        if day and (first := told.setdefault(key, (number, day)))[1] != day:
            frame.error(number, "expires_on", f"differs from row {first[0]}, which has the same lot")
        elif day and day != lot.expires_on:
            if lot.expires_on:
                frame.warn(number, "expires_on", f"replaces {dated(lot.expires_on)} as the expiry of lot {lot}")
            lot.expires_on = day
            redated += [lot] * bool(lot.pk)
    update_objects(redated, ["expires_on"])
    insert_objects([lot for lot in known.values() if not lot.pk])
    for batch in batches(first_time):
        ids = list(Item.objects.filter(pk__in=listed(batch), lot_tracked=False).values_list("pk", flat=True))
        Item.objects.filter(pk__in=listed(ids)).update(lot_tracked=True)
        history_record(Item, ids, user, "Its stock came with lots", update=True)
    return [lot.pk if lot else None for lot in found]


class StockTake:
    """A file is believed about what it has a column for. Where it has less than the ledger and does not say of
    which lot, the first to expire has gone.
    """

    def __init__(self, *, by_lot: bool, by_bin: bool) -> None:
        self.by_lot, self.by_bin = by_lot, by_bin
        self.stored: dict[int, Decimal] = dict(Stock.objects.values_list("pk", "on_hand"))
        self._shelves = shelves(LotStock.objects.values_list("item_location_id", flat=True))

    def differences(self, pk: int, counts: Mapping[Key, Decimal]) -> list[tuple[Key, Decimal]]:
        """What to post at an item-location whose whole stock is `counts`."""
        if (shelf := self._shelves.get(pk)) is None:
            bare: Key = None, ""
            changes = {**counts, bare: counts.get(bare, 0) - self.stored.get(pk, Decimal(0))}
            return [(key, change) for key, change in changes.items() if change]
        groups: dict[Key, Shelf] = defaultdict(lambda: Shelf(held=shelf.held))
        for parcel in shelf.parcels.values():
            groups[parcel.lot_id if self.by_lot else None, parcel.bin if self.by_bin else ""].add(parcel)
        found = []
        for key in dict.fromkeys([*counts, *groups]):
            change = counts.get(key, Decimal(0)) - sum(one.quantity for one in groups[key].parcels.values())
            for parcel in groups[key].pick(-change, usable_on=None) if change < 0 else []:
                found.append(((parcel.lot_id, parcel.bin), -parcel.quantity))
                change += parcel.quantity
            found += [(key, change)] * bool(change)
        return found
