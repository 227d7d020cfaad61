"""What a sales export's documents say of their lines: which are credits, and which are listed twice."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from common.documents.tables.aside import continued, listed
from common.documents.tables.base import Table
from common.documents.tables.columns import YES, as_text
from common.documents.tables.describing import LINE_VALUE, rough_figures
from common.documents.tables.frame import Cells
from common.documents.tables.names import name_key
from common.documents.tables.rollups import row_keys
from common.methods.arrays import Bools
from inventory.methods.row_kinds import Kind, kind_of
from inventory.resources.row_kinds import tells_kinds
from inventory.resources.row_units import is_unit_column
from inventory.resources.sales_lines import has_negatives, is_negative

DOCUMENT = re.compile(
    r"((sales)?order|so|invoice|inv|document|doc|delivery|shipment|receipt|transaction)(number|id|ref|reference)?|number"
)
LINE = re.compile(r"(order|so|invoice|doc|document)?(line|lineitem|position|pos)(number|id)?")
RETURN_FLAG = re.compile(r"is(return|refund|credit(note)?)|creditnote")
CREDIT_NUMBER = re.compile(r"(cn|crn|cm|scn|rinv)[-/ ]?\d.*", re.IGNORECASE)


def heeds(label: str, texts: Sequence[str], answers: Mapping[str, str]) -> bool:
    """As `Table.heeds`."""
    key = name_key(label)
    is_asked_for = answers.get("repeats") == "skip" or answers.get("credits") == "returns"
    if is_asked_for and (DOCUMENT.fullmatch(key) or LINE.fullmatch(key)):
        return True
    return bool(RETURN_FLAG.fullmatch(key)) or is_unit_column(label) or tells_kinds(label, texts)


def _typed_credits(cells: Cells) -> tuple[str, list[str]]:
    """The column that says which rows are credits, and its words for them."""
    for label, column in cells.aside.items():
        if RETURN_FLAG.fullmatch(name_key(label)):
            words = [text for text in column.values if text.casefold() in YES]
        elif tells_kinds(label, column.values):
            # Beside "Cash", "Credit" is a way to pay.
            has_invoices = "invoice" in map(str.casefold, column.values)
            words = [t for t in column.values if kind_of(t) is Kind.CREDIT or (has_invoices and t.lower() == "credit")]
        else:
            continue
        if words:
            return label, words
    return "", []


def _likely_credits(cells: Cells) -> tuple[str, str, Bools]:
    """A column, what it shows, and in which rows."""
    if (values := cells.columns.get(LINE_VALUE.name)) and has_negatives(values):
        negative, skus = values.where(is_negative), cells.columns["sku"].codes
        # Books write all income as a negative, and a discount is never anything else.
        if (rows := negative & np.isin(skus, skus[~negative])).any() and 2 * negative.sum() <= len(negative):
            return cells.labels[LINE_VALUE.name], "is negative", rows
    for label, column in cells.aside.items():
        if DOCUMENT.fullmatch(name_key(label)):
            rows = continued(cells, column).where(CREDIT_NUMBER.fullmatch)
            if 0 < 2 * rows.sum() <= len(rows):
                return label, "looks like a credit note's number", rows
    return "", "", np.zeros(len(cells.numbers), bool)


def settle_credits(table: Table, cells: Cells) -> None:
    """Many systems write a credit note's quantity with the sign of a sale."""
    if (answer := table.answers.get("credits")) == "keep":
        return
    label, words = _typed_credits(cells)
    if words:
        shows, rows = f"is {listed(words)}", continued(cells, cells.aside[label]).where(words.__contains__)
    else:
        label, shows, rows = _likely_credits(cells)
    if not rows.any():
        return
    signs = np.sign(rough_figures(table, cells, "quantity"))
    of_sales = np.sign(signs[~rows].sum()) or (-1 if table.answers.get("negatives") in ("sales", "issues") else 1)
    # Where most credits have their own sign, the sheet's signs can be trusted.
    if signs[rows].sum() * of_sales <= 0:
        return
    if words or answer == "returns":
        cells.scale("quantity", rows, -1)
        cells.heeded(label)
        cells.outcome.step(label, f"{shows} in {cells.count(rows)}, whose sign was turned to make them returns")
        cells.outcome.offer("credits", "keep", "leave the sign of credit notes as it is")
    else:
        cells.outcome.doubt(cells.first(rows), label, f"{shows} in {cells.count(rows)}, which counted as sales")
        cells.outcome.offer("credits", "returns", "take those rows as returns")
        cells.outcome.offer("credits", "keep", "take those rows as sales")


def settle_repeats(table: Table, cells: Cells) -> None:
    """A report that joins parcels or payments to an order's lines gives each line once for each of them."""
    if (answer := table.answers.get("repeats")) == "keep":
        return
    named = {label: name_key(label) for label in cells.aside}
    lines = [
        label
        for label, key in named.items()
        if LINE.fullmatch(key) and all(re.search(r"\d|^$", as_text(text)) for text in cells.aside[label].values[:100])
    ]
    documents = [continued(cells, cells.aside[label]) for label, key in named.items() if DOCUMENT.fullmatch(key)]
    if not lines or not (documents or named[lines[0]].endswith("id")):
        return
    # A line that was picked from two lots or bins is split, not repeated.
    parts = [cells.aside[label] for label, key in named.items() if re.match("lot|batch|serial|bin", key)]
    keys = row_keys(cells, [*table.adds_up, "quantity"], [*documents, *parts, *(cells.aside[one] for one in lines)])
    again = cells.aside[lines[0]].where(bool)
    again[np.unique(keys, return_index=True)[1]] = False
    if answer == "skip":
        cells.heeded(lines[0])
        cells.pass_over("they repeat a document's line", again)
    elif again.any():
        cause = f"repeats an earlier row's document, line and quantity in {cells.count(again)}, which counted again"
        cells.outcome.doubt(cells.first(again), lines[0], cause)
        cells.outcome.offer("repeats", "skip", "count each line once")
        cells.outcome.offer("repeats", "keep", "add those rows up")
