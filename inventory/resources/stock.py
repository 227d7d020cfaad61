from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column, Number
from common.documents.tables.frame import Frame
from common.methods.amounts import LARGEST
from inventory.models import LedgerEntry, Stock
from inventory.resources.columns import LOCATION, SKU, item_location_ids
from inventory.selectors.access import within
from inventory.services.ledger import ledger_post, lock_stock, stock_rows


@register
class StockCounts(Table):
    name = "stock"
    description = "What is on hand now. The difference is posted to the ledger as a count."
    also_called = ["inventory", "on_hand", "balances"]
    after = ["item_locations"]
    adds_up = ("sku", "location")
    columns = [SKU, LOCATION, Column("on_hand", Number(), required=True)]

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_stock()
        counts: dict[int, Decimal] = {}
        for number, pk, on_hand in zip(frame.numbers, item_location_ids(frame), frame["on_hand"], strict=True):
            counts[pk] = counts.get(pk, 0) + on_hand
            if abs(counts[pk]) > LARGEST:
                frame.error(number, "on_hand", f"adds up to more than the limit of {LARGEST:,}")
                return
            if on_hand < 0:
                frame.warn(number, "on_hand", "is negative")
        stored = dict(Stock.objects.values_list("pk", "on_hand"))
        outcome = frame.outcome
        outcome.added_up("on_hand", len(frame) - len(counts), "item and location")
        outcome.new = len(counts.keys() - stored.keys())
        outcome.unchanged = sum(stored.get(pk) == count for pk, count in counts.items())
        outcome.changed = len(counts) - outcome.new - outcome.unchanged
        if replace:
            absent = {pk: Decimal(0) for pk, on_hand in stored.items() if on_hand and pk not in counts}
            outcome.closed, counts = len(absent), counts | absent
        stock_rows(pk for pk, count in counts.items() if not count)
        reference = f"Import of {outcome.source}"[:200]
        ledger_post(
            [
                LedgerEntry(item_location_id=pk, kind="count", quantity=change, user=self.user, reference=reference)
                for pk, count in counts.items()
                if (change := count - stored.get(pk, 0))
            ],
            imported=True,
        )

    def rows(self) -> Iterable[Sequence[Any]]:
        names = "item_location__item__sku", "item_location__location__code"
        return (
            within(self.narrowed(Stock.objects.order_by(*names)), self.user)
            .values_list(*names, "on_hand")
            .iterator(5000)
        )
