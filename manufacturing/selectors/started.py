"""Open orders that take parts, with their starts and what their own lists still need."""

from dataclasses import dataclass, replace

import numpy as np
from django.db.models import F

from common.methods.arrays import Bools, Floats, Ints, locate
from common.methods.columns import Columns
from common.methods.grouping import Grouped
from common.selectors.bulk import read_columns
from inventory.methods.timeline import Dated, Events, Kind, Orders
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from manufacturing.methods.bills import matches
from manufacturing.methods.lead_times import LeadTimes
from manufacturing.methods.mrp import Links
from manufacturing.methods.parts import in_whole_pieces, part_use
from manufacturing.models import OrderPart, PartRemainder, WorkOrder
from manufacturing.selectors.plant import FOR_EVER


def order_keys(kind: Ints | int, source: Ints) -> Ints:
    return source * 32 + kind


@dataclass(frozen=True)
class Started(Orders):
    """Work orders, and purchases from subcontractors, in order of `order_keys`."""

    source: Ints
    #: Its parts are among the `Draws`. The others follow the bill, as planned orders do.
    listed: Bools

    def places_of(self, kind: Ints, source: Ints) -> Ints:
        """Where each of some supplies is in this table, or -1."""
        return locate(order_keys(kind, source), order_keys(self.kind, self.source))


@dataclass(frozen=True)
class Draws(Dated):
    """What an open order has yet to take of a part. `order` is its place in `Started`, and `parent` its row."""

    order: Ints
    parent: Ints


@dataclass(frozen=True)
class _Listed(Columns):
    #: Its order's id as read, and then its `order_keys`.
    order: Ints
    item_location_id: Ints
    quantity: Floats
    issued_quantity: Floats
    used_quantity: Floats
    units_open: Floats
    units_done: Floats
    done_now: Floats


def _lists(catalogue: Catalogue, orders: Events) -> _Listed:
    found = [_Listed.of()]
    for kind, owner, statuses, done in (
        (
            Kind.WORK_ORDER,
            "work_order",
            WorkOrder.OPEN,
            F("work_order__completed_quantity") + F("work_order__scrapped_quantity"),
        ),
        (Kind.PURCHASE, "order_line", ["open"], F("order_line__received_quantity")),
    ):
        if (orders.kind == kind).any():
            stored = only(
                OrderPart.objects.filter(**{f"{owner}__status__in": statuses}), catalogue, f"{owner}__item_location_id"
            )
            parts = read_columns(_Listed, stored, order=f"{owner}_id", done_now=done)
            found.append(replace(parts, order=order_keys(kind, parts.order)))
    return _Listed.joined(found)


def _held_to_their_bills(started: Started, links: Links) -> Bools:
    """Released orders without a list, whose bill may have changed by date since they started."""
    dated = links.parent[(links.first > -FOR_EVER) | (links.last < FOR_EVER)]
    held = ~started.listed & (started.kind == Kind.WORK_ORDER) & (started.start < 0) & np.isin(started.row, dated)
    if not held.any():
        return held
    return held & np.isin(
        started.source, list(WorkOrder.objects.filter(status="released").values_list("pk", flat=True))
    )


def _in_pieces(draws: Draws, whole: Bools) -> Draws:
    draws = draws.sorted_by(draws.row, draws.day)
    quantity, places = (
        draws.quantity.copy(),
        Grouped(Dated.of(row=draws.row, day=np.arange(len(draws)), quantity=0), draws.row),
    )
    for row in np.unique(draws.row[whole[draws.row] & (quantity % 1 > 0)]).tolist():
        quantity[places[row].day] = in_whole_pieces(quantity[places[row].day])
    return replace(draws, quantity=quantity).where(quantity > 0)


def started_load(
    catalogue: Catalogue, events: Events, links: Links, lead: LeadTimes, whole: Bools
) -> tuple[Started, Draws]:
    """`events` has the open orders, and `whole` the rows whose parts come in whole pieces."""
    parts = _lists(catalogue, orders := events.of_kind(Kind.WORK_ORDER, Kind.PURCHASE))
    keys = order_keys(orders.kind, orders.source)
    listed = np.isin(keys, parts.order)
    subcontract = catalogue.subcontracted[orders.row] & np.isin(orders.row, links.parent) & (orders.source > 0)
    start = lead.start_of(orders.row, orders.day, orders.quantity)
    started = Started(orders.row, orders.day, start, orders.quantity, orders.kind, orders.source, listed)
    started = started.where(chosen := (orders.kind == Kind.WORK_ORDER) | subcontract | listed).sorted_by(keys[chosen])

    at = locate(parts.order, order_keys(started.kind, started.source))
    parts, at = parts.where(at >= 0), at[at >= 0]
    stored = parts.quantity, parts.issued_quantity, parts.used_quantity, parts.units_open, parts.units_done
    left = part_use(*stored, started.quantity[at], parts.done_now).to_issue

    held = np.flatnonzero(is_held := _held_to_their_bills(started, links))
    place, line = matches(started.row[held], links.parent)
    of, bill = held[place], links.where(line)
    then = started.quantity[of] * bill.usage * ((bill.first <= started.start[of]) & (started.start[of] <= bill.last))

    order, row = np.append(at, of), np.append(catalogue.rows_of(parts.item_location_id), bill.component)
    draws = Draws(row, np.maximum(started.start[order], 0), np.append(left, then).round(6), order, started.row[order])
    return replace(started, listed=started.listed | is_held), _in_pieces(draws.where(row >= 0), whole)


def remainders_load(catalogue: Catalogue) -> Floats:
    stored = dict(only(PartRemainder.objects.filter(quantity__gt=0), catalogue).values_list("pk", "quantity"))
    remainder = np.zeros(len(catalogue) + 1)
    remainder[catalogue.rows_of(list(stored))] = np.array(list(stored.values()), float)
    return remainder[:-1]
