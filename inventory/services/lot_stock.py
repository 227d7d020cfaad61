"""What follows from ledger entries that name a lot or a bin: its balance, and its holds."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.utils import timezone

from common.methods.batches import batches
from common.selectors.bulk import listed
from common.services.bulk import delete_rows, insert_objects, update_objects
from inventory.models import Hold, LedgerEntry, Lot, LotStock, Stock


def lot_stock_move(entries: Sequence[LedgerEntry], stock: Mapping[int, Stock]) -> None:
    """Move the balances, and `held` on the `stock` rows, which the caller saves."""
    entries = [entry for entry in entries if entry.lot_id or entry.bin]
    rows = {
        (row.item_location_id, row.lot_id, row.bin): row
        for batch in batches({entry.item_location_id for entry in entries})
        for row in LotStock.objects.filter(item_location_id__in=listed(batch))
    }
    moved: dict[tuple[int, int | None, str], LotStock] = {}
    gained: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for entry in entries:
        place, lot_id, bin = key = entry.item_location_id, entry.lot_id, entry.bin
        if key not in rows:
            rows[key] = LotStock(item_location_id=place, lot_id=lot_id, bin=bin, quantity=Decimal(0))
        rows[key].quantity += entry.quantity
        moved[key] = rows[key]
        if lot_id:
            gained[place, lot_id] += entry.quantity
    delete_rows(LotStock, [row.pk for row in moved.values() if row.pk and not row.quantity])
    update_objects([row for row in moved.values() if row.pk and row.quantity], ["quantity"])
    insert_objects([row for row in moved.values() if not row.pk and row.quantity])
    balances: dict[tuple[int, int | None], Decimal] = defaultdict(Decimal)
    for (place, lot_id, _), row in rows.items():
        balances[place, lot_id] += row.quantity
    if gained:
        _holds_follow(gained, balances, stock)


def _holds_follow(
    gained: Mapping[tuple[int, int], Decimal],
    balances: Mapping[tuple[int, int | None], Decimal],
    stock: Mapping[int, Stock],
) -> None:
    """What arrives of a lot that is on hold is held too. A hold shrinks when its stock is found to be gone."""
    holds = defaultdict(list)
    for hold in Hold.objects.filter(status=Hold.Status.HELD, held_lot__isnull=False):
        holds[hold.item_location_id, hold.held_lot_id].append(hold)
    stopped = {
        lot.pk: lot
        for batch in batches({lot_id for _, lot_id in gained})
        for lot in Lot.objects.filter(pk__in=listed(batch)).exclude(hold_reason="")
    }
    for (place, lot_id), gain in gained.items():
        free = max(balances[place, lot_id], Decimal(0)) - sum(hold.quantity for hold in holds[place, lot_id])
        if lot_id in stopped and min(gain, free) > 0:
            hold_more(stock[place], stopped[lot_id], min(gain, free))
        for hold in holds[place, lot_id]:
            if free < 0:
                free += hold_shrink(stock[place], hold, -free)


def hold_more(stock: Stock, lot: Lot, quantity: Decimal) -> Hold:
    """Add to what is held of a lot at one location. The caller saves `stock`."""
    own = {"item_location_id": stock.pk, "held_lot": lot, "status": Hold.Status.HELD, "receipt": None}
    hold = Hold.objects.filter(**own).first() or Hold(**own, lot=lot.code, quantity=0, reason=lot.hold_reason)
    hold.quantity += quantity
    hold.save()
    stock.held += quantity
    return hold


def hold_shrink(stock: Stock, hold: Hold, gone: Decimal) -> Decimal:
    """Take up to `gone` off a hold, and return how much. The caller saves `stock`."""
    gone = min(gone, hold.quantity)
    if gone == hold.quantity:
        hold.status, hold.closed_at = Hold.Status.GONE, timezone.now()
    else:
        hold.quantity -= gone
    hold.save()
    stock.held -= gone
    return gone
