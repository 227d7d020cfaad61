"""What a report prints around its records: rules, totals, page frames and footers."""

import re
from collections.abc import Iterable
from typing import Any

from common.documents.tables.columns import as_text
from common.documents.tables.files import Sheet
from common.documents.tables.writing import unguard
from common.methods import number_text

#: How some programs keep a spreadsheet from dropping a code's leading zeros.
PROTECTED = re.compile(r'="([\w./-]*)"')
INVISIBLE = "\ufeff\u200b\x1a"
RULE = re.compile(r"[-=_*+|~`─═\s]+")
#: A total with what it is the total of.
NAMED_TOTAL = re.compile(
    r"(?:(?:sub[ -]?)?totals?|summe)(?: for| of| -|:)? +(.+?):?|(.+?) +(?:sub[ -]?)?(?:total|ergebnis):?", re.IGNORECASE
)
FOOTER = re.compile(
    r"(printed|generated|exported|created|prepared|report (run|date|generated))(:| +(on|by|at|from)\b| +\d).*"
    r"|run (date|on|by|at)\b.*|(page|seite) +\d+( *(of|/|von) *\d+)?|\W*end of (report|list|file|data)\W*"
    r"|\(?\d[\d,.]* +(rows?|records?|lines|items|entries)\b[\w ]*[.)]?|.*\b(accrual|cash) basis\b.*"
    r"|(mon|tues|wednes|thurs|fri|satur|sun)day, .*\d:\d\d.*|(source|notes?|filters?): .*",
    re.IGNORECASE,
)
#: One of these is in the first cell of any such row that has every required cell. It is only a quick first look.
SUSPECT = re.compile(r"total|sum|gesamt|ergebnis|[*─═]|[-=_]{3}|printed|page |:$|^\W*$", re.MULTILINE)

#: A row's cells that hold anything, by position.
Filled = dict[int, Any]


def tidy(cell: Any, sheet: Sheet) -> Any:
    if not isinstance(cell, str):
        return cell
    text = cell.strip().strip(INVISIBLE).strip()
    if sheet.delimiter and text.startswith(("'", "=")):
        return protected[1] if (protected := PROTECTED.fullmatch(text)) else unguard(text)
    return text


def filled_cells(row: list[Any], sheet: Sheet) -> Filled:
    return {at: value for at, cell in enumerate(row) if cell != "" and (value := tidy(cell, sheet)) != ""}


def is_rule(cells: Filled) -> bool:
    texts = cells.values()
    return all(isinstance(text, str) and RULE.fullmatch(text) for text in texts) and any(len(t) > 2 for t in texts)


def is_figure(cell: Any) -> bool:
    return isinstance(cell, int | float) or bool(number_text.readings(str(cell)))


def wording(cells: Iterable[Any]) -> str:
    """The same for a title on every page, whatever its date and number."""
    return re.sub(r"[\d\W_]+", "", "".join(map(as_text, cells))).casefold()
