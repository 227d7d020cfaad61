"""Storing demand history by the million rows, as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from django.db.models import FloatField
from django.db.models.functions import Cast, Coalesce

from common.documents.tables.frame import Outcome
from common.methods.amounts import PLACES, plain
from common.methods.arrays import Bools, Ints
from common.selectors.bulk import raw_chunks
from common.services.bulk import analyse, delete_rows, insert_rows
from inventory.models import Demand
from inventory.selectors.narrowing import FEW

#: Quantities are held as whole millionths, so that their sums are exact.
UNIT = 10**PLACES
NO_LINES = -1
#: A key is an item-location's id above these bits, and a day's ordinal in them.
DAY_BITS = 20
FIRST_ORDINAL = date(1970, 1, 1).toordinal()


@dataclass
class DemandRows:
    """In order of `key`, each key once."""

    key: Ints
    whole_month: Bools
    millionths: Ints
    #: `None` where the file has no such column: stored counts then stay.
    lines: Ints | None


def demand_key(item_location: Ints, ordinal: Ints) -> Ints:
    return item_location << DAY_BITS | ordinal


def month_keys(key: Ints) -> Ints:
    """The key of the first day of each key's month."""
    days = ((key & (2**DAY_BITS - 1)) - FIRST_ORDINAL).astype("datetime64[D]")
    return key - (days - days.astype("datetime64[M]")).astype(np.int64)


def demand_store(rows: DemandRows, outcome: Outcome, *, replace: bool) -> None:
    """Rows replace what is stored for their date; a month's row and that month's day rows replace each other."""
    size = len(rows.key)
    lines = np.full(size, NO_LINES) if rows.lines is None else rows.lines
    unchanged, stale = np.zeros(size, bool), [np.empty(0, np.int64)]
    for ids, key, whole, quantity, stored_lines in _stored(rows, everything=replace):
        if not size:
            stale.append(ids)
            continue
        at = np.searchsorted(rows.key, key).clip(max=size - 1)
        matched = (rows.key[at] == key) & (rows.whole_month[at] == whole)
        if rows.lines is None:
            lines[at[matched]] = stored_lines[matched]
        # SQLite keeps 15 digits of a decimal.
        equal = np.isclose(rows.millionths[at] / UNIT, quantity, rtol=1e-14, atol=0.1 / UNIT)
        same = matched & equal & (lines[at] == stored_lines)
        unchanged[at[same]] = True
        outcome.changed += int((matched & ~same).sum())
        month = month_keys(key)
        first = np.searchsorted(rows.key, month).clip(max=size - 1)
        other_grain = (month_keys(rows.key[first]) == month) & (rows.whole_month[first] != whole)
        stale.append(ids[~same & (matched | other_grain | replace)])
    gone = np.concatenate(stale)
    outcome.unchanged = int(unchanged.sum())
    outcome.new, outcome.closed = size - outcome.unchanged - outcome.changed, len(gone) - outcome.changed
    delete_rows(Demand, gone.tolist())
    fields = ["item_location", "date", "whole_month", "quantity", "lines"]
    insert_rows(Demand, fields, _plain_rows(rows, lines, np.flatnonzero(~unchanged)))
    analyse(Demand, outcome.new)


def _stored(rows: DemandRows, *, everything: bool) -> Iterator[tuple[Any, ...]]:
    """The stored rows that the new ones could touch, a chunk at a time."""
    stored = Demand.objects.all()
    if not everything:
        if not len(rows.key):
            return
        ordinals, places = rows.key & (2**DAY_BITS - 1), np.unique(rows.key >> DAY_BITS)
        first, last = date.fromordinal(ordinals.min()), date.fromordinal(ordinals.max() + 31)
        stored = stored.filter(date__range=(first.replace(day=1), last))
        stored = stored.filter(item_location__in=places.tolist()) if len(places) <= FEW else stored
    figures = Cast("quantity", FloatField()), Coalesce("lines", NO_LINES)
    for chunk in raw_chunks(stored.values_list("pk", "item_location", "date", "whole_month", *figures)):
        ids, place, day, whole, quantity, lines = zip(*chunk, strict=True)
        key = demand_key(np.array(place), np.fromiter(map(date.toordinal, day), np.int64))
        yield np.array(ids), key, np.array(whole, bool), np.array(quantity), np.array(lines)


def _plain_rows(rows: DemandRows, lines: Ints, chosen: Ints) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(chosen), 50_000):
        at = chosen[start : start + 50_000]
        days, day = np.unique(rows.key[at] & (2**DAY_BITS - 1), return_inverse=True)
        sizes, size = np.unique(rows.millionths[at], return_inverse=True)
        dates = np.array([date.fromordinal(ordinal).isoformat() for ordinal in days.tolist()], object)
        amounts = np.array(
            [plain(Decimal(n).scaleb(-PLACES)) if n % UNIT else n // UNIT for n in sizes.tolist()], object
        )
        counts = np.where(lines[at] == NO_LINES, None, lines[at])  # type: ignore[call-overload]
        columns = rows.key[at] >> DAY_BITS, dates[day], rows.whole_month[at], amounts[size], counts
        yield from zip(*(column.tolist() for column in columns), strict=True)
