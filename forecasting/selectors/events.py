"""Stock-outs and promotions, for some item-locations. A row is a place in `ids`."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.db.models import FloatField, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Cast, TruncDate

from common.methods.arrays import Ints, locate
from common.methods.batches import batches
from common.selectors.bulk import listed, raw_rows
from common.selectors.prepared import prepared
from forecasting.methods.dated import NEVER, Promotions, Spans
from forecasting.models import Promotion, Stockout
from inventory.models import LedgerEntry
from inventory.selectors.narrowing import FEW


def _days(dates: Any) -> Ints:
    return np.array(dates, "datetime64[D]").astype(np.int64)


def _rows(found: Any, ids: Ints) -> Ints:
    order = np.argsort(ids)
    return np.append(order, -1)[locate(np.array(found, np.int64), ids[order])]


def _few(ids: Ints) -> RawSQL | None:
    return listed(ids.tolist()) if len(ids) <= FEW else None


def _of(rows: QuerySet[Any], ids: RawSQL | None) -> QuerySet[Any]:
    return rows if ids is None else rows.filter(item_location_id__in=ids)


def _stockouts(ids: RawSQL | None) -> QuerySet[Any, Any]:
    return _of(Stockout.objects.all(), ids).values_list("item_location_id", "first_day", "last_day")


def _movements(ids: RawSQL | None) -> QuerySet[Any, Any]:
    issued = _of(LedgerEntry.objects.filter(quantity__lt=0), ids).values("item_location_id")
    entries = LedgerEntry.objects.filter(item_location_id__in=issued).order_by("item_location_id", "at", "pk")
    return entries.values_list("item_location_id", TruncDate("at"), Cast("quantity", FloatField()))


def stockouts_load(ids: Ints) -> Spans:
    """Those that were imported or typed."""
    pks, first, last = prepared(_stockouts, _few(ids)).raw_columns()
    found = Spans.of(row=_rows(pks, ids), first=_days(first), last=_days(last))
    return found.where(found.row >= 0)


def empty_shelves(ids: Ints) -> Spans:
    """The whole days on which the ledger shows no stock, after a time when there was some."""
    pks, days, moved = prepared(_movements, _few(ids)).raw_columns()
    if not pks:
        return Spans.of()
    pk, day, running = np.array(pks), _days(days), np.cumsum(moved)
    opens = np.diff(pk, prepend=-1) != 0
    balance = running - (running - moved)[opens][np.cumsum(opens) - 1]
    until = np.where(np.append(opens[1:], True), NEVER // 2, np.roll(day, -1))
    found = Spans.of(row=_rows(pk, ids), first=day + 1, last=until - 1)
    return found.where((balance < 1e-6) & (found.row >= 0) & (found.first <= found.last))


def any_promoted(items: Ints) -> bool:
    promoted = prepared(lambda: Promotion.objects.distinct().values_list("item_id", flat=True))
    return bool(np.isin(list(promoted), items).any())


def promotions_load(items: Ints, locations: Ints) -> Promotions:
    """Each promotion once for each row that it reaches. One for a single location comes last, and wins."""
    at: dict[int, list[int]] = defaultdict(list)
    for row, item in enumerate(items.tolist()):
        at[item].append(row)
    found, places = [], locations.tolist()
    for batch in batches(sorted(at)):
        stored = Promotion.objects.filter(item_id__in=batch).annotate(paid=Cast("price", FloatField()))
        for item, place, *rest in raw_rows(
            stored.values_list("item_id", "location_id", "first_day", "last_day", "pk", "paid", "name")
        ):
            found += [(place is not None, *rest, row) for row in at[item] if place in (None, places[row])]
    if not found:
        return Promotions.of()
    _, first, last, pks, price, names, rows = zip(*sorted(found, key=lambda one: one[:4]), strict=True)
    named = [name.casefold() for name in names]
    return Promotions.of(row=rows, first=_days(first), last=_days(last), price=price, name=named, id=pks)
