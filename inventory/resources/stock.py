from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Code, Column, Day, Number
from common.documents.tables.describing import ITEM_NAME, item_details
from common.documents.tables.frame import Cells, CodedFrame, Frame
from common.methods.amounts import LARGEST
from inventory.models import LedgerEntry, LotStock, Stock
from inventory.resources import parallel_rows, row_kinds, stock_lines
from inventory.resources.columns import LOCATION, SKU, item_location_ids
from inventory.resources.comparing import doubt_giant, doubt_twins
from inventory.resources.row_units import settle_units
from inventory.selectors.access import within
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.stock_takes import Key, StockTake, lots_listed


@register
class StockCounts(Table):
    name = "stock"
    description = "What is on hand now. The difference is posted to the ledger as a count."
    also_called = ["inventory", "on_hand", "balances"]
    after = ["item_locations"]
    leaves_traces = True
    adds_up = ("sku", "location")
    columns = [
        SKU,
        LOCATION,
        Column("on_hand", Number(), required=True),
        Column("lot", Code(), aliases=["batch number", "lot code", "lot id"]),
        Column(
            "expires_on",
            Day(),
            aliases=["expiry", "expiry date", "expiration date", "expires", "best before", "use by"],
        ),
        Column("bin", Code(), aliases=["bin code", "bin location", "bin number", "storage bin"]),
    ]
    also_reads = [ITEM_NAME]

    def described(self, cells: Cells) -> dict[str, dict[str, Any]]:
        return item_details(self, cells, "sku")

    def sift(self, cells: Cells) -> None:
        unstocked = cells.columns["on_hand"].where(lambda cell: str(cell).casefold() == "not stocked")
        cells.pass_over("the item is not stocked there", unstocked)
        row_kinds.pass_over_other_measures(self, cells)
        stock_lines.pass_over_shares(self, cells)
        parallel_rows.doubt_measures(self, cells, "on_hand")
        stock_lines.settle_snapshots(self, cells)
        stock_lines.settle_repeats(self, cells)
        stock_lines.doubt_unusable(self, cells)
        settle_units(self, cells, ["on_hand"])

    def review(self, frame: CodedFrame) -> None:
        doubt_giant(frame, "on_hand")
        doubt_twins(frame)

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_stock()
        by_lot, by_bin = "lot" in frame or "expires_on" in frame, "bin" in frame
        lots = lots_listed(frame, self.user) if by_lot else [None] * len(frame)
        bins = frame["bin"] if by_bin else [None] * len(frame)
        counts: dict[int, dict[Key, Decimal]] = defaultdict(dict)
        for number, pk, on_hand, lot_id, bin in zip(
            frame.numbers, item_location_ids(frame), frame["on_hand"], lots, bins, strict=True
        ):
            own, key = counts[pk], (lot_id, bin or "")
            own[key] = own.get(key, 0) + on_hand
            if abs(own[key]) > LARGEST:
                frame.error(number, "on_hand", f"adds up to more than the limit of {LARGEST:,}")
                return
            if on_hand < 0:
                frame.warn(number, "on_hand", "is negative")
        outcome, take = frame.outcome, StockTake(by_lot=by_lot, by_bin=by_bin)
        outcome.added_up("on_hand", len(frame) - sum(map(len, counts.values())), "item and location")
        changes = {pk: take.differences(pk, own) for pk, own in counts.items()}
        outcome.new = len(counts.keys() - take.stored.keys())
        outcome.unchanged = sum(pk in take.stored and not found for pk, found in changes.items())
        outcome.changed = len(counts) - outcome.new - outcome.unchanged
        if replace:
            absent = {pk: found for pk in take.stored.keys() - counts.keys() if (found := take.differences(pk, {}))}
            outcome.closed, changes = len(absent), changes | dict(sorted(absent.items()))
        stock_rows(pk for pk, found in changes.items() if not found and pk not in take.stored)
        same = {"kind": "count", "user": self.user, "reference": f"Import of {outcome.source}"[:200]}
        entries = [
            LedgerEntry(item_location_id=pk, lot_id=lot_id, bin=bin, quantity=change, **same)
            for pk, found in changes.items()
            for (lot_id, bin), change in found
        ]
        ledger_post(entries, imported=True, as_given=True)

    def rows(self) -> Iterable[Sequence[Any]]:
        parcels: dict[int, list[list[Any]]] = defaultdict(list)
        for pk, *row in within(LotStock.objects.order_by("lot__code", "bin"), self.user).values_list(
            "item_location_id", "quantity", "lot__code", "lot__expires_on", "bin"
        ):
            parcels[pk].append(row)
        names = "item_location__item__sku", "item_location__location__code"
        stock = within(self.narrowed(Stock.objects.order_by(*names)), self.user)
        for pk, sku, location, on_hand in stock.values_list("pk", *names, "on_hand").iterator(5000):
            own = parcels.get(pk, ())
            if (rest := on_hand - sum(row[0] for row in own)) or not own:
                yield sku, location, rest, None, None, None
            yield from ((sku, location, *row) for row in own)
