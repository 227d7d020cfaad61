"""Rows that say the same thing twice, in words that are not known: as units and as money, or in two versions."""

import re

import numpy as np

from common.documents.tables.answers import answer_key
from common.documents.tables.aside import LATEST, listed, offer_all, offer_only, unanswered
from common.documents.tables.base import Table
from common.documents.tables.describing import rough_figures
from common.documents.tables.frame import Cells
from common.documents.tables.names import name_key
from common.documents.tables.periods import is_period
from common.documents.tables.rollups import MOST_UNLABELLED, row_keys, varies
from common.methods.arrays import Floats, Ints

VERSIONS = re.compile(r"version|(export|extract|run|load|snapshot)(ed)?(date|on|at|time)|snapshot|asof(date)?")
#: A report has no more measures than this.
MOST_MEASURES = 5


def doubt_versions(table: Table, cells: Cells) -> None:
    """Exports that were pasted one under another overlap."""
    for label, column in unanswered(table, cells):
        if VERSIONS.fullmatch(name_key(label)) and (rows := varies(row_keys(cells, table.adds_up), column.codes)).any():
            texts = column.only(rows).held()
            cause = f"holds {listed(texts)} for the same item, location and date, and all were added up"
            cells.outcome.doubt(cells.first(rows), label, cause)
            if all(map(is_period, texts[:20])):
                cells.outcome.offer(answer_key("only", label), LATEST, f"take only the latest {label} of each")
            else:
                for text in sorted(texts, reverse=True)[:MOST_MEASURES]:
                    offer_only(cells, label, [text])
            offer_all(cells, label)


def _is_money_of(units: Floats, money: Floats, items: Ints) -> bool:
    """Whether one series has cents where the other is whole, or is the other times each item's own price."""
    if not (units % 1).any() and 2 * np.count_nonzero(money % 1) > len(money):
        return True
    prices = (money / units).round(2)
    return bool((prices > 1).all() and varies(items, units).sum() > 3 and not varies(items, prices).any())


def doubt_measures(table: Table, cells: Cells, name: str) -> None:
    """Two channels also have a row each for every item and date, but their figures are not so bound together."""
    few = [(label, one) for label, one in unanswered(table, cells) if 1 < len(one.values) <= MOST_MEASURES]
    if not few or not 3 < len(cells.numbers) <= MOST_UNLABELLED:
        return
    keys, figures = row_keys(cells, table.adds_up), rough_figures(table, cells, name)
    items = np.zeros(keys.max() + 1, np.int64)
    items[keys] = row_keys(cells, ["sku"])
    for label, column in few:
        grid = np.zeros((len(column.values), len(items)))
        np.add.at(grid, (column.codes, keys), figures)
        held = (grid != 0).any(axis=0)
        series = {at: row for at, row in enumerate(grid[:, held]) if len(row) > 1 and row.all()}
        for at, units in series.items():
            if money := [other for other, row in series.items() if _is_money_of(units, row, items[held])]:
                texts = column.values[money[0]], column.values[at]
                cause = "has rows of {!r} that look like the value of those of {!r}, and the two were added up"
                cells.outcome.doubt(cells.first(column.codes == money[0]), label, cause.format(*texts))
                offer_only(cells, label, texts[1:])
                offer_all(cells, label)
                return
