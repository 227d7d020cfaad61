"""The stock that has a date of its own: lots that expire, and receipts that await inspection."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.db.models import QuerySet, Sum

from common.methods.amounts import LARGEST, to_decimal
from common.methods.days import days_from
from inventory.methods.timeline import Dated, Events, Kind, Timeline
from inventory.models import Hold, LotStock, Spoilage
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue


def _holds() -> QuerySet[Any, Any]:
    holds = Hold.objects.filter(status=Hold.Status.HELD).exclude(held_lot=None, receipt=None)
    return holds.values_list(
        "pk", "item_location_id", "held_lot_id", "quantity", "ready_on", "held_lot__hold_reason", "held_lot__expires_on"
    )


def _dated_lots() -> QuerySet[Any, Any]:
    dated = LotStock.objects.filter(lot__expires_on__isnull=False).order_by()
    return dated.values_list("item_location_id", "lot_id", "lot__expires_on").annotate(Sum("quantity"))


def with_dated_stock(timeline: Timeline, catalogue: Catalogue) -> Timeline:
    as_of = timeline.as_of
    stopped: dict[tuple[int, int | None], float] = {}
    waiting = []
    for pk, place, lot_id, quantity, ready_on, reason, expires_on in about(catalogue, _holds):
        if ready_on and not reason and not (expires_on and expires_on < max(ready_on, as_of)):
            waiting.append((place, max((ready_on - as_of).days, 0), float(quantity), -pk))
        else:
            stopped[place, lot_id] = stopped.get((place, lot_id), 0) + float(quantity)
    if waiting:
        ids, day, amount, source = (np.array(column) for column in zip(*waiting, strict=True))
        row = catalogue.rows_of(ids)
        coming = Events.of(row=row, day=day, quantity=amount, kind=Kind.PURCHASE, source=source, fixed=False)
        timeline = timeline.plus(coming.where(row >= 0))

    if not (rows := about(catalogue, _dated_lots).raw_rows()):
        return timeline
    places, lot_ids, dates, quantities = zip(*rows, strict=True)
    usable = np.array(quantities, float) - [stopped.get(key, 0) for key in zip(places, lot_ids, strict=True)]
    lots = Events.of(
        row=catalogue.rows_of(places),
        day=days_from(as_of, dates),
        quantity=np.round(usable, 6),
        kind=Kind.EXPIRY,
        source=lot_ids,
        fixed=False,
    )
    lots = lots.where((lots.row >= 0) & (lots.quantity > 0))
    lots = lots.sorted_by(lots.row, lots.day, lots.source)
    expired = Dated(lots.row, lots.day, lots.quantity).where(lots.day < 0)
    held = timeline.held + expired.totals(len(timeline))
    return replace(timeline, held=held, expired=expired, lots=lots.where(lots.day >= 0))


def spoilage_of(timeline: Timeline, catalogue: Catalogue) -> list[Spoilage]:
    """What a planned timeline expects to expire unsold, ready to store."""
    return [
        Spoilage(
            item_location_id=int(catalogue.ids[row]),
            lot_id=lot_id,
            quantity=to_decimal(quantity),
            value=to_decimal(min(quantity * catalogue.unit_cost[row], float(LARGEST))),
        )
        for row, lot_id, quantity in timeline.events.of_kind(Kind.EXPIRY).records("row", "source", "quantity")
    ]
