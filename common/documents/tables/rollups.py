"""Totals that look like records, since they name their item. Their figure gives them away."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.documents.tables.base import Table
from common.documents.tables.columns import BARE_TOTAL, as_text
from common.documents.tables.describing import rough_figures
from common.documents.tables.frame import Cells, Coded
from common.documents.tables.furniture import NAMED_TOTAL
from common.documents.tables.shaping import TOTALS
from common.documents.tables.tallying import QUANTITIES
from common.methods.arrays import Bools, Floats, Ints

#: A quick first look at all of a column's values together.
HINTS = ("total", "sum", "gesamt", "ergebnis", "result", "all", "*")
PLAIN = re.compile(
    r"\W*(total|(overall )?result|(gesamt)?ergebnis|alle?"
    r"|all (customer|bin|lot|channel|location|warehouse|store)s)\W*",
    re.IGNORECASE,
)
#: There are customers called All Saints and Total Tools too.
LOOSE = re.compile(r"all \w+", re.IGNORECASE)
#: In a longer sheet, a total is looked for only by its label.
MOST_UNLABELLED = 100_000
#: A smaller figure is too often the sum of two others by chance.
TELLING = 5
EMPTY = "is empty"
KEEP = "take the rows that look like totals as records"


def row_keys(cells: Cells, names: Iterable[str], more: Iterable[Coded] = ()) -> Ints:
    """A number for each row, from 0, that is the same wherever the text of those columns is."""
    key, size = np.zeros(len(cells.numbers), np.int64), 1
    for column in (*(cells.columns[name] for name in names if name in cells.columns), *more):
        seen: dict[str, int] = {}
        codes = column.spread([seen.setdefault(as_text(v).casefold(), len(seen)) for v in column.values], np.int64)
        if size * len(seen) > 2**62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key, size = key * len(seen) + codes, size * len(seen)
    return np.unique(key, return_inverse=True)[1]


def varies(keys: Ints, values: NDArray[Any]) -> Bools:
    """The rows whose key comes with more than one value."""
    some = np.zeros(keys.max(initial=0) + 1, values.dtype)
    some[keys] = values
    return np.isin(keys, keys[some[keys] != values])


def _labels(texts: Sequence[str]) -> dict[int, bool]:
    """By place, the values that may mark a total, and whether they plainly say so."""
    whole = "\n".join(texts).casefold()
    if not any(hint in whole for hint in HINTS):
        return {}
    found, known = {}, set(texts)
    for at, text in enumerate(texts):
        if len(text) < 80 and any(map(text.casefold().__contains__, HINTS)):
            named = NAMED_TOTAL.fullmatch(text)
            if BARE_TOTAL.fullmatch(text) or PLAIN.fullmatch(text) or (named and (named[1] or named[2]) in known):
                found[at] = True
            elif named or LOOSE.fullmatch(text):
                found[at] = False
    return found


def has_total_label(texts: Sequence[str]) -> bool:
    return any(_labels(texts).values())


def _telling(table: Table, cells: Cells) -> Iterator[tuple[str, str, Coded]]:
    """The columns that may tell the rows of one item apart: their name if they have one, header and text."""
    for name, column in cells.columns.items():
        if name in cells.labels and name != table.adds_up[0] and not table.readable[name].widget.topic:
            yield name, cells.labels[name], Coded([str(value) for value in column.values], column.codes)
    yield from (("", label, column) for label, column in cells.aside.items())


def _equal(one: Floats, other: NDArray[Any]) -> Bools:
    return np.isclose(one, other, rtol=1e-9, atol=1e-6)


def pass_over_rollups(table: Table, cells: Cells) -> None:
    name = next((name for name in QUANTITIES if name in cells.columns), "")
    if not name or table.answers.get("totals") == "keep" or not len(cells.numbers):
        return
    if cells.bare:
        _pass_over(cells, "totals, which hold only the sum of the rows above", _bare(table, cells, name))
    is_thorough = table.answers.get("totals") == "skip" or len(cells.numbers) <= MOST_UNLABELLED
    may_be_labelled = _labels if is_thorough else has_total_label
    for label in [label for _, label, column in _telling(table, cells) if may_be_labelled(column.values)]:
        _labelled(table, cells, name, label)
    if is_thorough:
        _unlabelled(table, cells, name)


def _pass_over(cells: Cells, reason: str, rows: Bools) -> None:
    if rows.any():
        cells.pass_over(reason, rows)
        cells.outcome.offer("totals", "keep", KEEP)


def _offer_both(cells: Cells) -> None:
    cells.outcome.offer("totals", "skip", "leave out the rows that look like totals")
    cells.outcome.offer("totals", "keep", KEEP)


def _bare(table: Table, cells: Cells, name: str) -> Bools:
    """Of the rows that were figures alone, those that sum up their item's rows or the whole sheet."""
    figures, items = rough_figures(table, cells, name).tolist(), row_keys(cells, table.adds_up[:1]).tolist()
    periods = cells.columns[cells.from_header].codes.tolist() if cells.from_header else [0] * len(items)
    bare, found, is_sure = set(cells.bare), np.zeros(len(items), bool), False
    # By period, and item or neither: the sum and the count of the rows so far.
    runs: dict[tuple[int, int, bool], list[float]] = defaultdict(lambda: [0.0, 0])
    for at, (number, figure) in enumerate(zip(cells.numbers.tolist(), figures, strict=True)):
        since_total = periods[at], items[at], True
        spans = [runs[key] for key in (since_total, (periods[at], items[at], False), (periods[at], -1, False))]
        counts = [size for total, size in spans if size and abs(total - figure) < 1e-6] if number in bare else []
        if counts:
            found[at], is_sure = True, is_sure or counts[0] > 1
            del runs[since_total]
            continue
        for span in spans:
            span[0], span[1] = span[0] + figure, span[1] + 1
    # Where most such rows are no sums, the few that are may be so by chance.
    is_usual = 2 * len({items[at] for at in np.flatnonzero(found).tolist()}) > len(set(items))
    return found & (is_sure and is_usual)


def _run_sums(figures: Floats, marked: Bools, order: Ints) -> Floats:
    """For each marked row, the sum of the rows since the last marked one, in that order."""
    ends = np.flatnonzero(marked[order])
    sums = np.zeros(len(figures))
    sums[order[ends]] = np.diff(np.cumsum((figures * ~marked)[order])[ends], prepend=0)
    return sums


def _labelled(table: Table, cells: Cells, name: str, label: str) -> None:
    own, column = next((own, column) for own, header, column in _telling(table, cells) if header == label)
    labels, figures = _labels(column.values), rough_figures(table, cells, name)
    marked, keys = np.isin(column.codes, list(labels)), row_keys(cells, [n for n in table.adds_up if n != own])
    if not marked.any():
        return
    rest = figures * ~marked
    fellows = np.bincount(keys, rest != 0)[keys]
    in_group = _equal(figures, np.bincount(keys, rest)[keys])
    is_sum = in_group | _equal(figures, np.full(len(rest), rest.sum()))
    for order in (np.argsort(keys, kind="stable"), np.arange(len(keys))):
        is_sum |= _equal(figures, _run_sums(figures, marked, order))

    def by_label(rows: Bools) -> Ints:
        return np.bincount(column.codes[rows & marked & (figures != 0)], minlength=len(column.values))

    every, beside, sums = by_label(marked), by_label(fellows > 0), by_label(is_sum)
    exact, several = by_label(in_group), by_label(in_group & (fellows > 1) & (np.abs(figures) >= TELLING))
    totals: list[int] = []
    unproved: list[int] = []
    for at, is_plain in labels.items():
        if is_plain:
            is_proved = 2 * sums[at] >= every[at] > 0 or (several[at] and exact[at] == beside[at])
            is_likely = 2 * beside[at] > every[at] and own not in table.adds_up
        else:
            is_likely = several[at] and exact[at] == every[at]
            is_proved = is_likely and every[at] > 1
        if is_proved or is_likely:
            (totals if is_proved else unproved).append(at)
    if table.answers.get("totals") == "skip":
        totals += unproved
    elif (rows := np.isin(column.codes, unproved) & (fellows > 0)).any():
        cause = f"{column.values[unproved[0]]!r} may mark a total, and was added to the other rows of its item"
        cells.outcome.doubt(cells.first(rows), label, cause)
        _offer_both(cells)
    _pass_over(cells, TOTALS, np.isin(column.codes, totals) & ((fellows > 0) | is_sum))


def _unlabelled(table: Table, cells: Cells, name: str) -> None:
    """One row is often the sum of its fellows by chance. It is a total if the rows that look like it are so too."""
    keys = row_keys(cells, table.adds_up)
    if len(keys) - keys.max(initial=0) < 3:
        return
    figures = rough_figures(table, cells, name)
    sizes = np.bincount(keys, figures != 0)
    beside, among_several = ((sizes[keys] > least) & (figures != 0) for least in (1, 2))
    is_sum = beside & _equal(2 * figures, np.bincount(keys, figures)[keys])
    if not is_sum.any():
        return
    for label, look, alike in _looks(table, cells, keys, is_sum & among_several):
        judged = alike & (beside if label else among_several)
        hits = judged & is_sum & among_several
        sums, with_pairs = np.unique(figures[hits]), np.unique(figures[judged & is_sum])
        if look == EMPTY:
            is_enough = len(sums) > 0 or len(with_pairs) > 2
        else:
            is_enough = len(sums) > (1 if label else 2) and 2 * hits.sum() > (sizes > 2).sum()
        is_rule = (judged & is_sum).sum() >= 0.8 * judged.sum()
        if not (is_enough and is_rule and np.abs(with_pairs).max() >= TELLING):
            continue
        rows = alike & is_sum
        if table.answers.get("totals") == "skip" or (label and len(sums) > 2 and is_sum[judged].all()):
            _pass_over(cells, f"totals: {label or 'the row'} {look}, and the figure is the sum of its fellows", rows)
        else:
            cause = f"{look}, and the figure is the sum of the other rows of its item and location"
            cells.outcome.doubt(cells.first(rows), label, f"{cause}; {cells.count(rows)} like that counted as well")
            _offer_both(cells)
        return


def _looks(table: Table, cells: Cells, keys: Ints, hits: Bools) -> Iterator[tuple[str, str, Bools]]:
    """What the rows that are sums most have in common: a column's header, that in words, and all rows like them."""
    for name, label, column in _telling(table, cells):
        commonest = [column.values[np.bincount(column.codes[hits]).argmax()]] if hits.any() else []
        for text in dict.fromkeys([*commonest, ""]) if name not in table.adds_up else ():
            alike = column.where(text.__eq__)
            # It must set a row apart from its fellows.
            if (alike := alike & (np.bincount(keys, alike)[keys] == 1)).any():
                yield label, f"is {text[:40]!r}" if text else EMPTY, alike
    for look, order in (("comes last", np.arange(len(keys))[::-1]), ("comes first", np.arange(len(keys)))):
        alike = np.zeros(len(keys), bool)
        alike[order[np.unique(keys[order], return_index=True)[1]]] = True
        yield "", look, alike
