"""Storing demand history by the million rows, as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
from django.db.models import FloatField
from django.db.models.functions import Cast, Coalesce

from common.documents.tables.frame import Outcome
from common.methods.amounts import PLACES, exact, figure, plain
from common.methods.arrays import Bools, Floats, Ints
from common.methods.batches import batches
from common.methods.wording import counted, dated
from common.selectors.bulk import raw_chunks
from common.services.bulk import analyse, delete_rows, insert_rows
from inventory.models import Demand, ItemLocation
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
    days = (_day(key) - FIRST_ORDINAL).astype("datetime64[D]")
    return key - (days - days.astype("datetime64[M]")).astype(np.int64)


def demand_store(rows: DemandRows, outcome: Outcome, *, replace: bool) -> None:
    """Rows replace what is stored for their date. With `replace`, so they do for item-locations that they lack.

    A month's row replaces that month's days. Days replace a month's row only where the file reaches back to the first
    of that month, or they add up to as much. Otherwise that row is kept as the sales so far, dated the first.
    """
    if not (size := len(rows.key)):
        return
    held = np.unique(_period(rows.key, rows.whole_month))
    outcome.until = date.fromordinal(held[-1] // 2)
    totals, carried = np.append(0, np.cumsum(rows.millionths / UNIT)), []
    lost: dict[int, float] = {}
    lowered, skipped = [], set()
    lines = np.full(size, NO_LINES) if rows.lines is None else rows.lines
    unchanged, stale = np.zeros(size, bool), [np.empty(0, np.int64)]
    for ids, key, whole, quantity, stored_lines in _stored(rows, everything=replace):
        at = np.searchsorted(rows.key, key).clip(max=size - 1)
        matched = (rows.key[at] == key) & (rows.whole_month[at] == whole)
        if rows.lines is None:
            lines[at[matched]] = stored_lines[matched]
        # SQLite keeps 15 digits of a decimal.
        equal = np.isclose(rows.millionths[at] / UNIT, quantity, rtol=1e-14, atol=0.1 / UNIT)
        same = matched & equal & (lines[at] == stored_lines)
        unchanged[at[same]] = True
        outcome.changed += int((matched & ~same).sum())
        if (lower := matched & ~equal & (rows.millionths[at] / UNIT < quantity)).any():
            lowered.append((at[lower], quantity[lower]))
        month = month_keys(key)
        first = np.searchsorted(rows.key, month).clip(max=size - 1)
        other_grain = (month_keys(rows.key[first]) == month) & (rows.whole_month[first] != whole)
        given = totals[np.searchsorted(rows.key, month_keys(month + 31))] - totals[np.searchsorted(rows.key, month)]
        so_far = other_grain & whole & (_day(month) < held[0] // 2) & (given < quantity)
        carried += ids[so_far].tolist()
        for at in np.flatnonzero(other_grain & ~so_far).tolist():
            lost[month[at]] = lost.get(month[at], -given[at]) + quantity[at]
        absent = replace & (np.isin(_period(key, whole), held) | np.isin(_period(month, True), held))
        if replace:
            within = (_period(key, whole) > held[0]) & (_period(key, whole) < held[-1]) & (quantity != 0)
            skipped.update(np.unique(_day(key[within & ~absent & ~other_grain])).tolist())
        stale.append(ids[~same & ~so_far & (matched | other_grain | absent)])
    _carry(carried, outcome)
    if lowered:
        at, before = map(np.concatenate, zip(*lowered, strict=True))
        _report_lowered(rows, at, before, outcome, brings_more=size > unchanged.sum() + outcome.changed)
    if skipped:
        example = dated(date.fromordinal(min(skipped)))
        cause = f"{counted(len(skipped), 'date')} between its first and last, such as {example}"
        outcome.warn(None, "date", f"has no row for {cause}. What is stored for them stays; a row of 0 clears it")
    if short := [month for month, less in lost.items() if less > 1e-6]:
        where, first_day = ItemLocation.objects.get(pk=short[0] >> DAY_BITS), date.fromordinal(_day(short[0]))
        cause = f"{where} had {figure(lost[short[0]])} more in {first_day:%Y-%m}"
        outcome.warn(
            None, "date", f"lowers {counted(len(short), 'month')} by changing between days and months: {cause}"
        )
    gone = np.concatenate(stale)
    outcome.unchanged = int(unchanged.sum())
    outcome.new, outcome.closed = size - outcome.unchanged - outcome.changed, len(gone) - outcome.changed
    delete_rows(Demand, gone.tolist())
    fields = ["item_location", "date", "whole_month", "quantity", "lines"]
    insert_rows(Demand, fields, chain.from_iterable(_plain_batches(rows, lines, np.flatnonzero(~unchanged))))
    analyse(Demand, outcome.new)


def _day(key: Any) -> Any:
    return key & (2**DAY_BITS - 1)


def _period(key: Ints, whole_month: Bools | bool) -> Ints:
    """One number for each day and each month, whatever the item-location."""
    return _day(key) * 2 + whole_month


def _report_lowered(rows: DemandRows, at: Ints, before: Floats, outcome: Outcome, *, brings_more: bool) -> None:
    """A file of new invoices alone, with one that is dated back, would put it in place of that day's sales."""
    after = rows.millionths[at] / UNIT
    worst = int(np.argmax(before - after))
    key = int(rows.key[at[worst]])
    where, day = ItemLocation.objects.get(pk=key >> DAY_BITS), date.fromordinal(_day(key))
    when = f"in {day:%Y-%m}" if rows.whole_month[at[worst]] else f"on {dated(day)}"
    cause = (
        f"lowers {counted(len(at), 'stored figure')}, such as {where} {when} from "
        f"{figure(before[worst])} to {figure(after[worst])}. A row replaces its date, so export that date in full"
    )
    # An overlap that is exported again brings each date's other sales with it.
    days = _day(rows.key)
    is_stray = any(
        rows.millionths[days == one].sum() / UNIT < before[days[at] == one].sum() / 2
        for one in np.unique(days[at])[:10].tolist()
    )
    outcome.warn(None, "quantity", cause, "doubt" if brings_more and is_stray else "")


def _carry(ids: list[int], outcome: Outcome) -> None:
    for batch in batches(ids):
        Demand.objects.filter(pk__in=batch).update(whole_month=False)
    if ids:
        row = Demand.objects.get(pk=ids[0])
        outcome.warn(
            None,
            "date",
            f"adds days to {counted(len(ids), 'month')} stored as one row, such as {exact(row.quantity)} of "
            f"{row.item_location} in {row.date:%Y-%m}. That row is kept as the sales before them, dated the first",
        )


def _stored(rows: DemandRows, *, everything: bool) -> Iterator[tuple[Any, ...]]:
    """The stored rows that the new ones could touch, a chunk at a time."""
    ordinals, places = _day(rows.key), np.unique(rows.key >> DAY_BITS)
    first, last = date.fromordinal(ordinals.min()), date.fromordinal(ordinals.max() + 31)
    stored = Demand.objects.filter(date__range=(first.replace(day=1), last))
    if not everything and len(places) <= FEW:
        stored = stored.filter(item_location__in=places.tolist())
    figures = Cast("quantity", FloatField()), Coalesce("lines", NO_LINES)
    for chunk in raw_chunks(stored.values_list("pk", "item_location", "date", "whole_month", *figures)):
        ids, place, day, whole, quantity, lines = zip(*chunk, strict=True)
        key = demand_key(np.array(place), np.fromiter(map(date.toordinal, day), np.int64))
        yield np.array(ids), key, np.array(whole, bool), np.array(quantity), np.array(lines)


def _plain_batches(rows: DemandRows, lines: Ints, chosen: Ints) -> Iterator[Iterator[tuple[Any, ...]]]:
    for start in range(0, len(chosen), 50_000):
        at = chosen[start : start + 50_000]
        days, day = np.unique(_day(rows.key[at]), return_inverse=True)
        sizes, size = np.unique(rows.millionths[at], return_inverse=True)
        dates = np.array([date.fromordinal(ordinal).isoformat() for ordinal in days.tolist()], object)
        amounts = np.array(
            [plain(Decimal(n).scaleb(-PLACES)) if n % UNIT else n // UNIT for n in sizes.tolist()], object
        )
        counts = np.where(lines[at] == NO_LINES, None, lines[at])  # type: ignore[call-overload]
        columns = rows.key[at] >> DAY_BITS, dates[day], rows.whole_month[at], amounts[size], counts
        yield zip(*(column.tolist() for column in columns), strict=True)
