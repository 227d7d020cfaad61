"""Columns that are not stored, but change what a stored one means: a price's quantity, and what is still open."""

import re
from decimal import Decimal

import numpy as np

from common.documents.tables.base import Table
from common.documents.tables.columns import NO, YES, Column, Raw, as_text
from common.documents.tables.describing import figures_alike
from common.documents.tables.frame import Cells, Coded
from common.documents.tables.names import name_key
from common.methods.amounts import to_decimal
from inventory.methods.row_kinds import pieces_in

PRICE_PER = Column(
    "price_per",
    Raw(),
    aliases=[
        *("per", "price unit", "pricing unit", "price basis", "price base", "price qty", "price quantity", "per qty"),
        *("price per qty", "price uom", "preiseinheit", "peinh", "pe"),
    ],
)
STILL = ("outstanding", "open", "remaining", "balance", "due", "pending", "to deliver")
OPEN_QUANTITY = Column(
    "open_quantity",
    Raw(),
    aliases=[
        *(name for word in STILL for qty in ("qty", "quantity") for name in (f"{qty} {word}", f"{word} {qty}")),
        *("still to be delivered (qty)", "outstanding", "remaining", "offene menge", "restmenge"),
    ],
)
ORDERED = ["qty ordered", "quantity ordered", "ordered qty", "ordered quantity", "order qty", "order quantity"]
DELIVERED = ["qty delivered", "quantity delivered", "delivered qty", "delivered quantity"]
SHIPPED = ["qty shipped", "quantity shipped", "shipped qty"]
CLOSED = re.compile(r"(is|line)?closed|deliverycompleted?")
DELETED = re.compile(r"(is|line)?(cancell?ed|deleted|void(ed)?)|deletion(indicator|flag)|loekz")
CANCELLED_PART = re.compile(r"(qty|quantity)cancell?ed|cancell?ed(qty|quantity)")
CENTS = re.compile(r"\D*\d+[.,](?!0+$)\d\d?")
USUAL_BASES = {1, 10, 12, 100, 144, 1000, 10_000}


def _base(text: str, has_letters: bool) -> int | None:
    """For how many a price is. In the electrical trade E, C and M are 1, 100 and 1,000, but alone M is a metre.

    It is `None` for a pack, which may be the stock unit itself, and for a figure that cannot be read.
    """
    text = re.sub(r"^(per|/)\s*", "", text.casefold())
    if found := re.fullmatch(r"([1-9]\d{0,2}(?:[.,'’\s]?000)?|\d{1,6})(?:[.,]0{1,2})?\s*[^\W\d]*\.?", text):
        return int(re.sub(r"\D", "", found[1])) or 1
    if re.match(r"\W*\d", text) or (pieces_in(text) or 0) > 1:
        return None
    return {"c": 100, "m": 1000}.get(text, 1) if has_letters else 1


def divide_prices(cells: Cells) -> None:
    if PRICE_PER.name not in cells.columns:
        return
    prices = [name for name in ("unit_cost", "unit_price") if name in cells.columns]
    column, label = cells.columns[PRICE_PER.name], cells.labels[PRICE_PER.name]
    texts = [as_text(value) for value in column.values]
    # "Price/Unit" is a price itself, as is Odoo's price_unit.
    is_price = re.search("price ?/ ?unit", label, re.IGNORECASE) or any(map(CENTS.fullmatch, texts))
    if is_price or not prices:
        cells.outcome.warn(None, label, "was passed over; if it is a price, choose its column", "column")
        return
    has_letters = bool({"c", "e"} & set(map(str.casefold, texts)))
    read = [_base(text, has_letters) for text in texts]
    if None in read:
        cause = f"is {texts[read.index(None)][:40]!r}, and the price was taken to be that of one stock unit"
        cells.outcome.doubt(None, label, cause)
    bases = column.spread([base or 1 for base in read], np.int64)
    if not (found := np.unique(bases[bases > 1]).tolist()):
        return
    for base in found:
        for name in prices:
            cells.scale(name, bases == base, 1 / Decimal(base))
    cause = f"says for how many a price is, so {' and '.join(prices)} was divided by it in {cells.count(bases > 1)}"
    is_sure = set(found) <= USUAL_BASES and len(prices) == 1
    cells.outcome.warn(None, label, cause + "; if not, pass it over" * (not is_sure), "step" if is_sure else "doubt")


def settle_open(table: Table, cells: Cells, done: str) -> None:
    """`done` is the column of what has been received or shipped, which is the rest of what is open."""
    if OPEN_QUANTITY.name not in cells.columns:
        return
    label = cells.labels[OPEN_QUANTITY.name]
    names = ["quantity", OPEN_QUANTITY.name, *[done] * (done in cells.columns)]
    if (figures := figures_alike(table, cells, names)) is None:
        return
    ordered, still, *stated = figures
    given = ~np.isnan(still) & ~np.isnan(ordered)
    if not given.any():
        cells.outcome.warn(None, label, "holds no quantity and was passed over", "column")
        return
    if not stated and (unread := np.isnan(still)).any():
        cause = f"is no number in {cells.count(unread)}, where the whole quantity was taken to be open"
        cells.outcome.doubt(cells.first(unread), label, cause)
    if stated:
        left = (ordered - np.nan_to_num(stated[0])).clip(0)
        if (odd := given & ~np.isclose(left, still.clip(0))).any():
            cause = f"is not the quantity less {cells.labels[done]!r} in {cells.count(odd)}, and those two were used"
            cells.outcome.doubt(cells.first(odd), label, cause)
    elif (odd := still > ordered + 1e-6).any():
        cells.outcome.doubt(cells.first(odd), label, "is more than the quantity, so the column was not used")
    else:
        rest = (ordered - still).tolist()
        cells.columns[done] = Coded.of(to_decimal(one) if has else "" for one, has in zip(rest, given, strict=True))
        cells.derived[done] = "open"
        cells.outcome.step(label, f"is what is still open, so the rest of each quantity was taken as {done}")


def settle_ended(cells: Cells) -> None:
    """Some systems have no status, but a mark for a line that is deleted or that is complete though short."""
    if "status" in cells.columns:
        return
    statuses = np.full(len(cells.numbers), "", object)
    dates = cells.columns.get("received_on")
    for label, column in cells.aside.items():
        key = name_key(label)
        # SAP marks a deleted line with L. A column with other values holds something else, such as a quantity.
        is_mark = all(text.casefold() in {*YES, *NO, "l", ""} for text in column.values)
        marked = column.where(lambda text: text.casefold() in {*YES, "l"}) & is_mark
        if CLOSED.fullmatch(key) and marked.any():
            rows = marked & (statuses == "")
            statuses[rows] = np.where(dates.where(bool)[rows], "received", "closed") if dates else "closed"
        elif DELETED.fullmatch(key) and marked.any():
            statuses[marked] = "cancelled"
        else:
            if CANCELLED_PART.fullmatch(key) and (rows := column.where(re.compile("[1-9]").search)).any():
                cause = f"has a figure in {cells.count(rows)}, which was not taken off the quantity"
                cells.outcome.doubt(cells.first(rows), label, cause)
            continue
        cells.heeded(label)
        cells.outcome.step(label, f"marks {cells.count(marked)} as no longer open")
    if statuses.any():
        cells.columns["status"], cells.derived["status"] = Coded.of(map(str, statuses)), "marks"
