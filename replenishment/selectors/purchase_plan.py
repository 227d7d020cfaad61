"""Twelve months of buys and transfers: the lines that await approval, and what the last plan sees after them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import BigIntegerField, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from common.methods.arrays import Floats, Ints, Texts, sum_by
from common.methods.columns import Columns
from common.methods.days import days_from
from common.methods.months import add_months
from common.models import User
from common.selectors.bulk import read_columns
from inventory.models import Location, Vendor
from inventory.selectors.access import within
from replenishment.models import Outlook, Proposal
from replenishment.selectors.outlook import outlook_date

COLUMNS = ["sku", "location", "kind", "source", "order_on", "due_on", "quantity", "value", "category", "proposed"]
ITEM = {
    **{name: f"item_location__item__{name}" for name in ("sku", "name", "unit", "category")},
    "location": "item_location__location__code",
}


@dataclass(frozen=True)
class _Bought(Columns):
    sku: Texts
    name: Texts
    unit: Texts
    category: Texts
    location: Texts
    #: 0 for none. A transfer has a source, which is a location.
    vendor_id: Ints
    source_id: Ints
    unit_cost: Floats


@dataclass(frozen=True)
class _Stored(_Bought):
    orders: Texts


@dataclass(frozen=True)
class _Proposed(_Bought):
    due_on: Texts
    lead_time_days: Ints
    quantity: Floats


@dataclass(frozen=True)
class _Lines(Columns):
    #: Its place in the plan's `items`.
    row: Ints
    start: Ints
    due: Ints
    quantity: Floats


@dataclass(frozen=True)
class Totals:
    """A group's figures for each month, and in all."""

    key: Any
    quantity: list[float]
    value: list[float]

    @property
    def whole_quantity(self) -> float:
        return sum(self.quantity)

    @property
    def whole_value(self) -> float:
        return sum(self.value)


class PurchasePlan:
    """`chosen` narrows it by fields of the item-location; `vendor` to one vendor's buys."""

    def __init__(
        self, user: User | None, chosen: Q | None = None, vendor: Vendor | None = None, kind: str = ""
    ) -> None:
        self.made_on = outlook_date()
        self.as_of = self.made_on or timezone.localdate()
        wanted = (chosen or Q()) & (Q(vendor_id=vendor.pk) if vendor else Q())
        stored = read_columns(_Stored, within(Outlook.objects.filter(wanted).exclude(orders=b""), user), **ITEM)
        pending = within(Proposal.objects.filter(wanted, status__in=Proposal.PENDING).exclude(kind="make"), user)
        ids = {name: Coalesce(name, 0, output_field=BigIntegerField()) for name in ("vendor_id", "source_id")}
        proposed = read_columns(_Proposed, pending, **ITEM, **ids)

        due, self._first_proposed = np.maximum(days_from(self.as_of, proposed.due_on), 0), len(stored)
        now = _Lines(len(stored) + np.arange(len(proposed)), due - proposed.lead_time_days, due, proposed.quantity)
        later = _Lines.from_cells(range(len(stored)), stored.orders.tolist(), *Outlook.ORDER_COLUMNS)
        self.items, lines = _Bought.joined([_Bought.of(), stored, proposed]), _Lines.joined([now, later])
        lines.start[lines.start < 0] = 0
        is_transfer = self.items.source_id[lines.row] > 0
        self.lines = lines.where(is_transfer == (kind == "transfer")) if kind else lines
        self.value = np.round(self.lines.quantity * np.nan_to_num(self.items.unit_cost)[self.lines.row], 2)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, chosen: slice) -> list[tuple[Any, ...]]:
        """Rows of `COLUMNS`, in order of the day to order."""
        return list(self.rows(chosen))

    def rows(self, chosen: slice = slice(None)) -> Iterator[tuple[Any, ...]]:
        by_name = np.argsort(np.lexsort((self.items.location.astype(str), self.items.sku.astype(str))))
        order = np.lexsort((self.lines.due, by_name[self.lines.row], self.lines.start))[chosen]
        lines, items = (
            self.lines.where(order),
            list(self.items.records("sku", "location", "category", "vendor_id", "source_id")),
        )
        vendors, places = (dict(model.objects.values_list("pk", "code")) for model in (Vendor, Location))
        for (row, start, due, quantity), value in zip(
            lines.records("row", "start", "due", "quantity"), self.value[order].tolist(), strict=True
        ):
            sku, location, category, vendor, source = items[row]
            kind, origin = ("transfer", places.get(source, "")) if source else ("buy", vendors.get(vendor, ""))
            dates = self.as_of + timedelta(start), self.as_of + timedelta(due)
            yield sku, location, kind, origin, *dates, quantity, value, category, row >= self._first_proposed

    def by_month(self, column: str, *, by_delivery: bool = False) -> tuple[list[date], list[Totals]]:
        """For each value of a column of `items`, by the month of ordering or delivery, the most money first."""
        days = self.lines.due if by_delivery else self.lines.start
        month = ((np.datetime64(self.as_of) + days).astype("datetime64[M]") - np.datetime64(self.as_of, "M")).astype(
            int
        )
        months = max(int(month.max(initial=0)) + 1, 12)
        keys, key = np.unique(getattr(self.items, column), return_inverse=True)
        cell, size = key[self.lines.row] * months + month, len(keys) * months
        quantity, value = (
            sum_by(cell, figures, size).reshape(-1, months) for figures in (self.lines.quantity, self.value)
        )
        order = [at for at in np.argsort(-value.sum(axis=1), kind="stable").tolist() if quantity[at].any()]
        names = keys.tolist()
        return [add_months(self.as_of, at) for at in range(months)], [
            Totals(names[at], quantity[at].round(6).tolist(), value[at].round(2).tolist()) for at in order
        ]
