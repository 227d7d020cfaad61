"""Rows that a column of types or measures shows to be no sale, or no quantity."""

import re
from collections.abc import Iterator, Sequence

from common.documents.tables.aside import continued, listed, offer_all, offer_only, unanswered
from common.documents.tables.base import Table
from common.documents.tables.frame import Cells
from common.documents.tables.names import name_key
from inventory.methods.row_kinds import Kind, kind_of

#: Under the first two, different values are different things, whatever they are called.
MEASURES = re.compile(r"measures?(names?)?|metric|keyfigure|values|kennzahl|scenario|datatype")
MOVEMENTS = re.compile(
    r"(entry|movement|mvt|ledgerentry)(type|code)|mvt|bwart|bewegungsart|direction|inout|debitcredit|shkzg"
)
DOCUMENTS = re.compile(
    r"(document|doc|transaction|trans|tran|txn|move|voucher|record|invoice|billing)(type|kind)|belegart"
)
#: These describe the goods, the buyer or the payment, and may well hold "Transfer" or "Value".
UNRELATED = re.compile(r"pay|tender|customer|product|categor|group|brand|range|class|price|tier|reason|name$|method")
#: A column with more values than this is no list of kinds.
MOST_KINDS = 40
WANTED = {Kind.SALE, Kind.ORDER, Kind.QUANTITY}
IN_A_LEDGER = {"receipt": Kind.INWARD, "in": Kind.INWARD, "out": Kind.SALE}
Kinds = dict[str, Kind | None]


def tells_kinds(label: str, texts: Sequence[str]) -> bool:
    key = name_key(label)
    if len(texts) > MOST_KINDS:
        return False
    if key in ("type", "kind") or any(names.fullmatch(key) for names in (MEASURES, MOVEMENTS, DOCUMENTS)):
        return True
    kinds = [kind_of(text) for text in texts if text]
    known = set(kinds) - {None}
    return len(known) > 1 and bool(known & WANTED) and 3 * kinds.count(None) <= len(kinds) and not UNRELATED.search(key)


def _columns(table: Table, cells: Cells, *, of_measures: bool) -> Iterator[tuple[str, Kinds]]:
    for label in [label for label, column in unanswered(table, cells) if tells_kinds(label, column.values)]:
        kinds = {text: kind_of(text) for text in cells.aside[label].held() if text}
        if of_measures == (Kind.QUANTITY in kinds.values() or bool(MEASURES.fullmatch(name_key(label)))):
            yield label, kinds


def leave_out(cells: Cells, label: str, texts: list[str]) -> None:
    if texts:
        cells.heeded(label)
        offer_all(cells, label)
        cells.pass_over(f"{label} is {listed(texts)}", continued(cells, cells.aside[label]).where(texts.__contains__))


def _doubt(cells: Cells, label: str, kinds: Kinds) -> None:
    credits = [text for text, kind in kinds.items() if kind is Kind.CREDIT]
    counted = [text for text in kinds if text not in credits]
    cells.outcome.doubt(None, label, f"holds {listed(counted)}, and every such row was counted")
    for text in counted[:4] if len(counted) > 1 else ():
        offer_only(cells, label, [text, *credits])
    offer_all(cells, label)


def pass_over_other_measures(table: Table, cells: Cells) -> None:
    """A pivot table has a row for units and one for value, or for what was sold and what was planned."""
    for label, kinds in _columns(table, cells, of_measures=True):
        # Beside "Units", "Sales" is money.
        money = "sales" if Kind.QUANTITY in kinds.values() else ""
        others = [text for text, kind in kinds.items() if kind is Kind.OTHER or text.casefold() == money]
        if len(others) < len(kinds):
            leave_out(cells, label, others)
            kinds = {text: kind for text, kind in kinds.items() if text not in others}
        if sum(kind is not Kind.CREDIT for kind in kinds.values()) > 1 or (
            kinds.keys() & others and not table.answers.get("money")
        ):
            _doubt(cells, label, kinds)


def pass_over_other_movements(table: Table, cells: Cells, *, signed: bool) -> None:
    """Leave out what is plainly no sale, and doubt a mix that cannot be told.

    `signed` says that the sheet has negative figures, so that its returns need no type to be known.
    """
    for label, kinds in _columns(table, cells, of_measures=False):
        is_ledger = bool(MOVEMENTS.fullmatch(name_key(label)))
        if is_ledger:
            kinds |= {text: IN_A_LEDGER[text.casefold()] for text in kinds if text.casefold() in IN_A_LEDGER}
        if is_ledger or WANTED & set(kinds.values()):
            others = [text for text, kind in kinds.items() if kind in (Kind.OTHER, Kind.INWARD, Kind.HELD)]
            leave_out(cells, label, others)
            kinds = {text: kind for text, kind in kinds.items() if text not in others}
        counted = [kind for kind in kinds.values() if kind is not Kind.CREDIT]
        must_be_known = is_ledger or (DOCUMENTS.fullmatch(name_key(label)) and not signed)
        is_unclear = must_be_known and None in counted and len(counted) > 1
        # A column called Type may sort the goods instead, and some of those are called Transfer or Value.
        is_of_documents = DOCUMENTS.fullmatch(name_key(label)) or Kind.CREDIT in kinds.values() or None not in counted
        if is_unclear or {Kind.ORDER, Kind.SALE} <= set(counted) or (Kind.OTHER in counted and is_of_documents):
            _doubt(cells, label, kinds)
