"""What the rows of another table say of the items that they name."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from common.documents.tables.answers import answer_key, answer_to
from common.documents.tables.base import Table
from common.documents.tables.columns import Column, Number, Raw, Reference, as_text
from common.documents.tables.conventions import DECIMAL, Ambiguous, interpret
from common.documents.tables.frame import Cells, Question
from common.documents.tables.interpreting import is_number, mark_of_sheet
from common.documents.tables.marks import ERRORS, UNSAVED
from common.documents.tables.units import cell_unit, units_of
from common.methods.amounts import LARGEST, to_decimal
from common.methods.arrays import Floats, Ints
from common.methods.number_text import POINT

ITEM_NAME = Column(
    "item_name",
    Raw(),
    aliases=[
        *("product name", "item description", "material description", "product title", "product description"),
        *("description", "memo/description", "memo", "name"),
    ],
)
ITEM_PRICE = Column(
    "item_price", Raw(), aliases=["unit price", "sales price", "selling price", "unit amount", "price", "rate"]
)
LINE_VALUE = Column("item_total", Raw(), aliases=["line amount", "line total", "gross sales", "net sales", "amount"])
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
    raw, answer = cells.columns[name].values, answer_to(table.answers, DECIMAL, cells.labels[name], name)
    try:
        values = interpret(DECIMAL, raw, answer, comma_separated=cells.comma_separated)
    except Ambiguous as doubt:
        cells.outcome.warn(None, cells.labels[name], f"gave new items no figure, since {raw[doubt.at]!r} is ambiguous")
        return [None] * len(raw)
    read: list[Decimal | None] = []
    for value in values:
        try:
            read.append(Number().clean(value))
        except ValueError:
            read.append(None)
    return read


def rough_figures(table: Table, cells: Cells, name: str) -> Floats:
    """By row, for comparing rows before their cells are checked. Zero where there is no number."""
    column, units = cells.columns[name], units_of(table.readable[name])
    raw = [cell_unit(value, units)[0] if isinstance(value, str) else value for value in column.values]
    answer = answer_to(table.answers, DECIMAL, cells.labels.get(name, name), name) or POINT
    values = interpret(DECIMAL, raw, answer, comma_separated=cells.comma_separated)
    return column.spread([value if is_number(value) else 0 for value in values], float)


def figures_alike(table: Table, cells: Cells, names: Sequence[str]) -> list[Floats] | None:
    """By row, for columns that share the first one's decimal mark. NaN where there is no number.

    If the mark is open, there is nothing but a question.
    """
    units, columns = units_of(table.readable[names[0]]), [cells.columns[name] for name in names]
    raw = [cell_unit(v, units)[0] if isinstance(v, str) else v for column in columns for v in column.values]
    raw, label = ["0" if value in ("-", "–") else value for value in raw], cells.labels.get(names[0], names[0])
    answer = answer_to(table.answers, DECIMAL, label, names[0]) or mark_of_sheet(table, cells)
    try:
        values = iter(interpret(DECIMAL, raw, answer, comma_separated=cells.comma_separated))
    except Ambiguous as doubt:
        # The first column asks for itself.
        if doubt.at >= len(columns[0].values):
            outcome, key = cells.outcome, answer_key(DECIMAL, label)
            question = Question(outcome.source, cells.header_row, label, DECIMAL, raw[doubt.at], doubt.options, key)
            outcome.questions.append(question)
        return None
    return [
        column.spread([value if is_number(value) else np.nan for value in islice(values, len(column.values))], float)
        for column in columns
    ]


def _by_row(table: Table, cells: Cells, name: str) -> Floats:
    """Zero where there is no number."""
    if name not in cells.columns:
        return np.zeros(len(cells.numbers))
    return cells.columns[name].spread([value or 0 for value in amounts(table, cells, name)], float)


def _medians(items: Ints, figures: Floats) -> dict[int, Decimal]:
    """By item, over the figures above zero. Samples and offers then do not count."""
    order = np.lexsort((figures, items))
    order = order[figures[order] > 0]
    codes, starts, counts = np.unique(items[order], return_index=True, return_counts=True)
    middle = figures[order[starts + (counts - 1) // 2]].clip(max=float(LARGEST))
    return dict(zip(codes.tolist(), map(to_decimal, middle.tolist()), strict=True))


def _unit_prices(table: Table, cells: Cells, items: Ints) -> Floats:
    """Some systems call a line's value its price. A real price is steadier than itself over the quantity."""
    name = next((column.name for column in (ITEM_PRICE, LINE_VALUE) if column.name in cells.columns), "")
    given = _by_row(table, cells, name)
    if not name or "quantity" not in cells.labels:
        return given * (name == ITEM_PRICE.name)
    quantities = _by_row(table, cells, "quantity")
    each = np.abs(np.divide(given, quantities, out=np.zeros(len(given)), where=quantities != 0)).round(4)
    kinds = [len(np.unique(items + 1j * prices)) for prices in (each, given)]
    return each if name == LINE_VALUE.name or kinds[0] < kinds[1] else given


def item_details(table: Table, cells: Cells, key: str) -> dict[str, dict[str, Any]]:
    """As `Table.described`, for the items in one column."""
    items = cells.columns[key].codes.astype(np.int64)
    facts: dict[str, dict[int, Any]] = {
        "name": commonest(cells, key, ITEM_NAME.name),
        "category": commonest(cells, key, ITEM_CATEGORY.name),
        "unit_price": _medians(items, _unit_prices(table, cells, items)),
        "unit_cost": _medians(items, _by_row(table, cells, ITEM_COST.name)),
    }
    widget, found = table.readable[key].widget, {}
    assert isinstance(widget, Reference)
    for code, value in enumerate(cells.columns[key].values):
        sku, title = widget.parts(as_text(value).removeprefix("'"))
        said = {name: values[code] for name, values in facts.items() if code in values}
        found[sku.casefold()] = said | ({"name": title} if title else {})
    return found
