"""Stock and open orders as columns that line up with a catalogue."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from django.db.models import BigIntegerField, F, OuterRef, QuerySet
from django.db.models.functions import Coalesce
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints
from common.methods.columns import Columns
from common.selectors.bulk import listed, raw_columns
from inventory.models import CustomerOrderLine, ItemLocation, OrderLine, Stock
from inventory.selectors.catalogue import Catalogue

# Up to this many item-locations are asked for by id; beyond it, reading every row is quicker.
FEW = 12_000


@dataclass(frozen=True)
class Dated(Columns):
    """Open order lines: the line's id, the catalogue row that it affects, its day and what is still open."""

    line_id: Ints
    row: Ints
    day: NDArray[np.datetime64]
    quantity: Floats

    def totals(self, size: int, before: date | None = None) -> Floats:
        counted = self.quantity if before is None else self.quantity * (self.day < np.datetime64(before))
        return np.bincount(self.row, counted, size).astype(float)


@dataclass(frozen=True)
class Positions:
    on_hand: Floats
    held: Floats
    #: Open customer orders that were due before the as-of date.
    backordered: Floats
    on_order: Floats
    #: Approved transfers that have not left yet.
    to_ship: Floats
    receipts: Dated
    shipments: Dated
    customer_orders: Dated

    @property
    def free(self) -> Floats:
        """On the shelf and promised to no one."""
        return np.round(self.on_hand - self.held - self.backordered - self.to_ship, 6)

    @property
    def position(self) -> Floats:
        return np.round(self.free + self.on_order, 6)


def only(rows: QuerySet[Any], catalogue: Catalogue, field: str = "item_location_id") -> QuerySet[Any]:
    """Narrow a query to a small catalogue. For a large one, `rows_of` drops the strangers afterwards."""
    ids = catalogue.ids
    if len(ids) > FEW:
        return rows
    if len(ids) > 500 and ids[-1] - ids[0] < 2 * len(ids):
        return rows.filter(**{f"{field}__gte": int(ids[0]), f"{field}__lte": int(ids[-1])})
    return rows.filter(**{f"{field}__in": listed(ids.tolist())})


def as_days(dates: Sequence[date | str]) -> NDArray[np.datetime64]:
    """A column of dates. NumPy is slow to convert them, and most are repeats."""
    places: dict[date | str, int] = {}
    at = [places.setdefault(day, len(places)) for day in dates]
    return np.array(list(places), "datetime64[D]")[at]


def _dated(catalogue: Catalogue, ids: Any, item_locations: Any, days: Any, ordered: Any, done: Any) -> Dated:
    row = catalogue.rows_of(item_locations)
    quantity = np.round(np.array(ordered, float) - np.array(done, float), 6)
    keep = (row >= 0) & (quantity > 0)
    return Dated(np.array(ids, np.int64)[keep], row[keep], as_days(days)[keep], quantity[keep])


def _shipments(catalogue: Catalogue) -> Dated:
    lines = OrderLine.objects.filter(status="open", order__kind="transfer", shipped_quantity__lt=F("quantity"))
    if len(catalogue) <= FEW // 10:
        lines = lines.filter(item_location__item_id__in=set(catalogue.item_id.tolist()))
    sender = ItemLocation.objects.filter(
        item=OuterRef("item_location__item"), location=OuterRef("order__source")
    ).values("pk")
    columns = raw_columns(
        lines.annotate(
            sender=Coalesce(sender, 0, output_field=BigIntegerField()), day=Coalesce("ordered_on", "due_on")
        ),
        *("id", "sender", "day", "quantity", "shipped_quantity"),
    )
    return _dated(catalogue, *columns)


def load_positions(catalogue: Catalogue, as_of: date) -> Positions:
    """For figures that agree with each other, call this after `lock_stock`."""
    size = len(catalogue)
    ids, on_hand, held = raw_columns(only(Stock.objects.all(), catalogue), "item_location_id", "on_hand", "held")
    row = catalogue.rows_of(ids)

    def spread(values: Any) -> Floats:
        return np.bincount(row[row >= 0], np.array(values, float)[row >= 0], size).astype(float)

    lines = only(OrderLine.objects.filter(status="open"), catalogue).annotate(day=Coalesce("expected_on", "due_on"))
    receipts = _dated(catalogue, *raw_columns(lines, "id", "item_location_id", "day", "quantity", "received_quantity"))
    booked = only(CustomerOrderLine.objects.filter(status="open"), catalogue)
    sold = _dated(catalogue, *raw_columns(booked, "id", "item_location_id", "due_on", "quantity", "shipped_quantity"))
    shipments = _shipments(catalogue)
    return Positions(
        on_hand=spread(on_hand),
        held=spread(held),
        backordered=sold.totals(size, before=as_of),
        on_order=receipts.totals(size),
        to_ship=shipments.totals(size),
        receipts=receipts,
        shipments=shipments,
        customer_orders=sold,
    )
