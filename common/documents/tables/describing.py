"""What the rows of another table say of the items that they name."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import median_low
from typing import Any

import numpy as np

from common.documents.tables.base import Table
from common.documents.tables.columns import Column, Number, Raw, Reference, as_text
from common.documents.tables.conventions import DECIMAL, Ambiguous, interpret
from common.documents.tables.frame import Cells
from common.documents.tables.marks import ERRORS, UNSAVED

ITEM_NAME = Column(
    "item_name",
    Raw(),
    aliases=[
        *("product name", "item description", "material description", "product title", "product description"),
        *("description", "memo/description", "memo", "name"),
    ],
)
ITEM_PRICE = Column("item_price", Raw(), aliases=["unit price", "sales price", "selling price", "price", "rate"])
ITEM_COST = Column("item_cost", Raw(), aliases=["unit cost", "cost price", "cost each", "valuation rate"])
ITEM_CATEGORY = Column("item_category", Raw(), aliases=["category", "item group", "product category", "product type"])


def _pairs(cells: Cells, key: str, name: str) -> Iterator[tuple[int, int, int]]:
    """The places of each two values that share a row, and in how many rows."""
    if name in cells.columns:
        both = cells.columns[key].codes.astype(np.int64) << 32 | cells.columns[name].codes
        pairs, counts = np.unique(both, return_counts=True)
        yield from zip((pairs >> 32).tolist(), (pairs & (2**32 - 1)).tolist(), counts.tolist(), strict=True)


def commonest(cells: Cells, key: str, name: str) -> dict[int, str]:
    """By the place of each value of `key`, the text that `name` most often has beside it."""
    found = {}
    for code, at, _ in sorted(_pairs(cells, key, name), key=lambda pair: pair[2]):
        if (text := as_text(cells.columns[name].values[at])) and text not in {*ERRORS, UNSAVED}:
            found[code] = text
    return found


def amounts(table: Table, cells: Cells, name: str) -> list[Decimal | None]:
    """A column's distinct values, as far as they are surely numbers."""
    raw, answer = cells.columns[name].values, table.answers.get(DECIMAL, "")
    try:
        values = interpret(DECIMAL, raw, answer, comma_separated=cells.comma_separated)
    except Ambiguous as doubt:
        cells.outcome.warn(None, cells.labels[name], f"was not used, since {raw[doubt.at]!r} is ambiguous")
        return [None] * len(raw)
    read: list[Decimal | None] = []
    for value in values:
        try:
            read.append(Number().clean(value))
        except ValueError:
            read.append(None)
    return read


def _usual_amounts(table: Table, cells: Cells, key: str, name: str) -> dict[int, Decimal]:
    """The median, so that samples and offers do not count."""
    values = amounts(table, cells, name) if name in cells.columns else []
    seen: dict[int, list[Decimal]] = {}
    for code, at, count in _pairs(cells, key, name):
        if (value := values[at]) and value > 0:
            seen.setdefault(code, []).extend([value] * count)
    return {code: median_low(prices) for code, prices in seen.items()}


def item_details(table: Table, cells: Cells, key: str) -> dict[str, dict[str, Any]]:
    """As `Table.described`, for the items in one column."""
    facts: dict[str, dict[int, Any]] = {
        "name": commonest(cells, key, ITEM_NAME.name),
        "category": commonest(cells, key, ITEM_CATEGORY.name),
        "unit_price": _usual_amounts(table, cells, key, ITEM_PRICE.name),
        "unit_cost": _usual_amounts(table, cells, key, ITEM_COST.name),
    }
    widget, found = table.readable[key].widget, {}
    assert isinstance(widget, Reference)
    for code, value in enumerate(cells.columns[key].values):
        sku, title = widget.parts(as_text(value).removeprefix("'"))
        said = {name: values[code] for name, values in facts.items() if code in values}
        found[sku.casefold()] = said | ({"name": title} if title else {})
    return found
