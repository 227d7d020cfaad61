"""The stock ledger. Every change to on-hand stock goes through `ledger_post`."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db import transaction

from common.methods.batches import batches
from common.models.locks import serialize
from common.services.bulk import insert_objects, update_objects
from inventory.models import LedgerEntry, Stock
from inventory.selectors.ownership import require_own_stock
from inventory.services.allotting import Allotment
from inventory.services.lot_stock import lot_stock_move
from inventory.services.stopping import new_products_stop


def lock_stock() -> None:
    """Inside a transaction: make stock, orders and proposals hold still until it ends.

    One lock for all of them keeps a position from being read between an order and its receipt, and cannot deadlock.
    """
    serialize("stock")


def stock_rows(item_location_ids: Iterable[int]) -> dict[int, Stock]:
    """The stock rows to change, made where missing. Call `lock_stock` first."""
    wanted = set(item_location_ids)
    rows = {row.pk: row for batch in batches(wanted) for row in Stock.objects.filter(pk__in=batch)}
    new = [Stock(item_location_id=pk, on_hand=Decimal(0), held=Decimal(0)) for pk in sorted(wanted - rows.keys())]
    insert_objects(new)
    return rows | {row.pk: row for row in new}


@transaction.atomic
def ledger_post(entries: Sequence[LedgerEntry], *, imported: bool = False, as_given: bool = False) -> list[LedgerEntry]:
    """Save the entries and move on-hand with them. The calling service has checked the role.

    Unless they are to be posted `as_given`, entries get their lots and bins here, and one may become several: see
    `Allotment`. Those that were stored are returned.
    """
    lock_stock()
    if not imported:
        require_own_stock()
    rows = stock_rows(entry.item_location_id for entry in entries)
    stored = list(entries) if as_given else Allotment(entries).done
    for entry in stored:
        rows[entry.item_location_id].on_hand += entry.quantity
    insert_objects(stored)
    lot_stock_move(stored, rows)
    update_objects(list(rows.values()), ["on_hand", "held"])
    new_products_stop(stored)
    return stored
