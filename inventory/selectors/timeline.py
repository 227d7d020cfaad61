"""Reading stock and orders into a timeline that lines up with a catalogue."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from django.db.models import BigIntegerField, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce

from common.methods.arrays import Bools, Floats, Ints, Texts, sum_by
from common.methods.columns import Columns
from common.methods.days import days_from
from common.selectors.bulk import columns_of
from common.selectors.prepared import prepared
from inventory.methods.timeline import Events, Kind, Timeline
from inventory.models import CustomerOrderLine, OrderLine, Stock, TimelineOptions
from inventory.selectors.about import about, few_items
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.dated_stock import with_dated_stock


@dataclass(frozen=True)
class _Booked(Columns):
    id: Ints
    item_location_id: Ints
    due_on: Texts
    quantity: Floats
    shipped_quantity: Floats


@dataclass(frozen=True)
class _Ordered(_Booked):
    received_quantity: Floats
    date_fixed: Bools
    ordered_on: Texts
    item_id: Ints
    #: The sending location, or 0 for a purchase.
    sender_id: Ints


def events_of(kind: Any, row: Ints, day: Ints, quantity: Floats, source: Any, fixed: Any = False) -> Events:
    """Those that are for a row of the catalogue, and have something left."""
    events = Events.of(row=row, day=day, quantity=np.round(quantity, 6), kind=kind, source=source, fixed=fixed)
    return events.where((events.row >= 0) & (events.quantity > 0))


def _customer_orders(catalogue: Catalogue, as_of: date) -> Events:
    found = about(
        catalogue, lambda: columns_of(_Booked, CustomerOrderLine.objects.filter(status="open").order_by("pk"))
    )
    lines = found.table(_Booked)
    row, left = catalogue.rows_of(lines.item_location_id), lines.quantity - lines.shipped_quantity
    return events_of(Kind.CUSTOMER, row, days_from(as_of, lines.due_on), left, lines.id)


def _open_lines(items: RawSQL | None) -> QuerySet[Any, Any]:
    found = OrderLine.objects.filter(status="open")
    return columns_of(
        _Ordered,
        found if items is None else found.filter(item_location__item_id__in=items),
        due_on=Coalesce("expected_on", "due_on"),
        item_id="item_location__item_id",
        sender_id=Coalesce("order__source_id", 0, output_field=BigIntegerField()),
    )


def _order_lines(catalogue: Catalogue, as_of: date, doubt_days: int) -> tuple[Events, Events]:
    """Both ends of every open purchase and transfer, and apart from them the lines that are doubted."""
    lines = prepared(_open_lines, few_items(catalogue)).table(_Ordered)
    row, due = catalogue.rows_of(lines.item_location_id), days_from(as_of, lines.due_on)
    kind = np.where(lines.sender_id > 0, Kind.TRANSFER_IN, Kind.PURCHASE)
    # A purchase can be used once it is inspected. One that is overdue keeps its day, and with it its advice.
    usable = due + np.append(catalogue.inspection_days, 0)[row] * ((kind == Kind.PURCHASE) & (due >= 0))
    coming = events_of(kind, row, usable, lines.quantity - lines.received_quantity, lines.id, lines.date_fixed)
    # A planned transfer leaves as late as its days on the road allow. Any other leaves at once.
    usual = np.append(catalogue.source_id, -1)[row] == lines.sender_id
    latest = due - np.append(catalogue.lead_time_days, 0)[row].astype(np.int64)
    leaves = np.where(usual, latest, np.minimum(days_from(as_of, lines.ordered_on), 0))
    sender = np.where(due < -doubt_days, -1, catalogue.rows_at(lines.item_id, lines.sender_id))
    going = events_of(Kind.TRANSFER_OUT, sender, leaves, lines.quantity - lines.shipped_quantity, lines.id)
    doubted = coming.day < -doubt_days
    return Events.joined([coming.where(~doubted), going]), coming.where(doubted)


def timeline_load(catalogue: Catalogue, as_of: date, options: TimelineOptions | None = None) -> Timeline:
    """Stock, purchases, transfers and customer orders. Higher apps add the forecast, work orders and parents' needs."""
    shelf = about(catalogue, lambda: Stock.objects.values_list("item_location_id", "on_hand", "held")).numbers()
    row = catalogue.rows_of(shelf[0])
    (_, on_hand, held), row = shelf[:, row >= 0], row[row >= 0]
    ordered, doubted = _order_lines(catalogue, as_of, (options or TimelineOptions.current()).doubt_days)
    timeline = Timeline(
        as_of=as_of,
        on_hand=sum_by(row, on_hand, len(catalogue)),
        held=sum_by(row, held, len(catalogue)),
        events=Events.joined([ordered, _customer_orders(catalogue, as_of)]),
        doubted=doubted,
        edges=np.array([0, 1]),
        monthly=np.zeros((len(catalogue), 1)),
    )
    return with_dated_stock(timeline, catalogue)
