"""A sheet's control totals, and how its rows stand to those of other files in the same import."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from common.documents.tables.frame import Coded, CodedFrame
from common.methods.arrays import Ints
from common.methods.months import add_months
from common.methods.wording import counted

QUANTITIES, DATES = ("quantity", "on_hand"), ("date", "due_on", "taken_at")


def _days_of(value: Any) -> tuple[date, date]:
    """The first and the last day that a cell stands for."""
    day, whole_month = value if isinstance(value, tuple) else (value, False)
    day = date(day.year, day.month, day.day)
    return day, add_months(day, 1) - timedelta(1) if whole_month else day


def _held(column: Coded) -> list[tuple[Any, int]]:
    counts = np.bincount(column.codes, minlength=len(column.values)).tolist()
    return [(value, count) for value, count in zip(column.values, counts, strict=True) if count and value is not None]


def tally(frame: CodedFrame) -> None:
    totals = frame.outcome.totals
    totals.used = int(np.count_nonzero(np.diff(frame.numbers, prepend=-1)))
    if name := next((name for name in QUANTITIES if name in frame.columns), None):
        totals.quantity = sum((Decimal(value) * count for value, count in _held(frame.columns[name])), Decimal(0))
    name = next((name for name in DATES if name in frame.columns), None)
    if name and (spans := [_days_of(value) for value, _ in _held(frame.columns[name])]):
        totals.first, totals.last = min(first for first, _ in spans), max(last for _, last in spans)


def _keys(frames: Sequence[CodedFrame], names: Sequence[str]) -> list[Ints]:
    """For each frame, a number a row that is the same wherever those columns are."""
    key = np.zeros(sum(len(frame.numbers) for frame in frames), np.int64)
    for name in names:
        seen: dict[Any, int] = {}
        parts = []
        for frame in frames:
            column = frame.columns.get(name) or Coded([None], np.zeros(len(frame.numbers), np.int32))
            values = (value.casefold() if isinstance(value, str) else value for value in column.values)
            parts.append(column.spread([seen.setdefault(value, len(seen)) for value in values], np.int64))
        key = np.unique(key * len(seen) + np.concatenate(parts), return_inverse=True)[1]
    return np.split(key, np.cumsum([len(frame.numbers) for frame in frames])[:-1])


def with_earlier(frame: CodedFrame, earlier: Sequence[CodedFrame], names: Sequence[str]) -> CodedFrame:
    """The frame, and the rows of earlier files that are alike in `names`. The table then adds them up."""
    own, *others = _keys([frame, *earlier], names)
    columns, numbers = dict(frame.columns), frame.numbers
    figure = next(name for name in QUANTITIES if name in frame.columns)
    for other, key in zip(earlier, others, strict=True):
        if not (shared := np.isin(key, own)).any():
            continue
        count, here, source = int(shared.sum()), np.isin(own, key), other.outcome.source
        note = f"shares its {', '.join(names)} with {counted(count, 'row')} of {source}, and the two were added up"
        mine, theirs = (_held(one.columns[figure].only(rows)) for one, rows in ((frame, here), (other, shared)))
        if "date" not in names or (count > 2 and sorted(mine) == sorted(theirs)):
            frame.outcome.doubt(int(frame.numbers[here][0]), "", f"{note}; if one repeats the other, leave it out")
        else:
            frame.outcome.step("", note)
        for name, column in columns.items():
            more = other.columns[name].only(shared) if name in other.columns else Coded.of([None] * count)
            columns[name] = Coded(column.values + more.values, np.append(column.codes, more.codes + len(column.values)))
        numbers = np.append(numbers, other.numbers[shared])
    return CodedFrame(columns, numbers, frame.outcome)


def report_conflicts(frame: CodedFrame, earlier: Sequence[CodedFrame], names: Sequence[str]) -> None:
    """Where two files say different things of one record, the later would win for no better reason than its name."""
    own, *others = _keys([frame, *earlier], names)
    for other, key in zip(earlier, others, strict=True):
        both = [name for name in frame.columns if name in other.columns and name not in names]
        mine, theirs = _said(frame, own, np.isin(own, key), both), _said(other, key, np.isin(key, own), both)
        for record, (number, rows) in mine.items():
            if rows != theirs[record][1]:
                where = f"row {theirs[record][0]} of {other.outcome.source}"
                frame.outcome.error(number, "", f"names the same record as {where}, with other values")


def _said(frame: CodedFrame, key: Ints, rows: Any, names: list[str]) -> dict[int, tuple[int, set[Any]]]:
    """By record: its first row, and what its rows say."""
    cells = [frame.columns[name].spread(frame.columns[name].values, object)[rows] for name in names]
    first: dict[int, int] = {}
    said: dict[int, set[Any]] = defaultdict(set)
    for record, number, *values in zip(key[rows].tolist(), frame.numbers[rows].tolist(), *cells, strict=True):
        first.setdefault(record, number)
        said[record].add(tuple(values))
    return {record: (number, said[record]) for record, number in first.items()}
