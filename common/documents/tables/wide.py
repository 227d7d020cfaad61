"""A sheet with a column for each period, as a row for each figure."""

import re
from itertools import islice
from typing import Any

import numpy as np

from common.documents.tables.aside import YEAR, continued, listed
from common.documents.tables.base import Table
from common.documents.tables.columns import as_text
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Cells, Coded
from common.documents.tables.furniture import tidy
from common.documents.tables.layout import Layout
from common.documents.tables.names import name_key
from common.methods.date_text import MONTHS

FULL_YEAR = re.compile(r"(19|20)\d\d")


def lengthen(kind: type[Table], cells: Cells, layout: Layout, sheet: Sheet) -> None:
    period, figure = kind.wide
    figures = cells.columns[figure]
    filled = figures.spread([value != "" for value in figures.values], bool)
    by_row = filled.reshape(-1, len(layout.periods))
    cells.outcome.pass_over("no figure is in any period", cells.numbers[~by_row.any(axis=1)].tolist())
    row, month = (at.astype(np.int32) for at in np.nonzero(by_row))
    for column in (*cells.columns.values(), *cells.aside.values()):
        column.codes = column.codes[filled if column is figures else row]
    headers = [tidy(layout.cells[at], sheet) for at in layout.periods]
    cells.columns[period] = Coded(headers, month)
    cells.labels |= {f"@{code}": layout.labels[at] for code, at in enumerate(layout.periods)}
    cells.numbers, cells.from_header = cells.numbers[row], period
    months = [MONTHS.get(as_text(cell).casefold().rstrip("."), 0) for cell in headers]
    if not all(months):
        _doubt_twins(cells, headers)
    elif label := next((label for label in cells.aside if YEAR.fullmatch(name_key(label))), ""):
        _years_beside(cells, months, label)
    elif layout.row > 1:
        _years_above(cells, months, layout, next(islice(sheet.rows(), layout.row - 2, None)))


def _doubt_twins(cells: Cells, headers: list[Any]) -> None:
    """Units and value, or actual and budget, may stand side by side under the same months."""
    dated = [cell for cell in headers if re.search(r"\d{4}|[^\W\d]{3}\W\d\d$", as_text(cell))]
    if len(set(dated)) < len(dated) and len(set(dated)) * 2 <= len(dated) + 1:
        again = next(at for at, cell in enumerate(headers) if cell in dated and headers.index(cell) < at)
        cause = "repeats a period, and the two columns were added up; if one is money or a plan, remove it"
        cells.outcome.doubt(cells.header_row, cells.labels[f"@{again}"], cause)


def _years_above(cells: Cells, months: list[int], layout: Layout, above: list[Any]) -> None:
    """Each year stands over its first month."""
    texts = [as_text(cell).strip() for cell in above] + [""] * len(layout.cells)
    spread = [texts[at] for at in np.maximum.accumulate([at * bool(text) for at, text in enumerate(texts)])]
    dates = [f"{spread[at]}-{month:02}" for at, month in zip(layout.periods, months, strict=True)]
    # A financial year runs over New Year, and so out of order.
    if all(FULL_YEAR.fullmatch(spread[at]) for at in layout.periods) and dates == sorted(set(dates)):
        cells.columns[cells.from_header].values = list(dates)
        cells.outcome.step("", "has the years of its months in the row above them")


def _years_beside(cells: Cells, months: list[int], label: str) -> None:
    """A row for each year."""
    years = continued(cells, cells.aside[label]).only(np.ones(len(cells.numbers), bool))
    if months != sorted(set(months)) or not all(map(FULL_YEAR.fullmatch, years.values)):
        if len(years.values) > 1:
            cause = f"holds {listed(years.values)}, whose rows were added up as one year; put the year in the headers"
            cells.outcome.doubt(None, label, cause)
        return
    headers = [cells.labels[f"@{code}"] for code in range(len(months))] * len(years.values)
    cells.labels |= {f"@{code}": header for code, header in enumerate(headers)}
    dates = [f"{year}-{month:02}" for year in years.values for month in months]
    codes = years.codes * np.int32(len(months)) + cells.columns[cells.from_header].codes
    cells.columns[cells.from_header] = Coded(dates, codes)
    cells.heeded(label)
    cells.outcome.step(label, "gave each row's months their year")
