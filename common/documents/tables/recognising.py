"""What a sheet's first rows tell beyond its header: which table it is, and whether its shape stands for a column."""

import re
from collections.abc import Mapping
from itertools import islice
from pathlib import PurePath
from typing import Any

from common.documents.tables.base import TABLES, Table
from common.documents.tables.columns import as_text
from common.documents.tables.files import Sheet
from common.documents.tables.furniture import filled_cells, is_rule
from common.documents.tables.layout import USUAL, Layout, find_layout
from common.documents.tables.levels import indentation
from common.documents.tables.names import column_named, name_key

Head = list[list[Any]]
#: What a report may be grouped by, the likeliest first.
GROUPS = ("sku", "parent", "vendor", "order")
OUTLINE = re.compile(r"[0-9]{1,3}(\.[0-9]{1,3})*\.?")


def recognise(kind: type[Table], sheet: Sheet, head: Head, mapping: Mapping[str, str]) -> Layout:
    layout = find_layout(kind, head, mapping)
    kind.arrange(layout)
    rows = [cells for row in head[layout.row :] if (cells := filled_cells(row, sheet)) and not is_rule(cells)]
    if kind.tree and len(layout.found.get(kind.tree[1], ())) == 1:
        _find_parents(kind, sheet, layout, rows)
    if any(column.name == "item_name" for column in kind.also_reads) and "sku" in layout.found:
        # Beside a column of codes, "Item" is the name.
        others = [
            claim.at for claim in layout.claims["sku"] if name_key(layout.labels[claim.at]) in ("item", "product")
        ]
        if spare := [at for at in others if at in layout.unknown and "item_name" not in layout.found]:
            layout.give("item_name", spare[0])
    if rows and len(rows[0]) == 1 and any(len(cells) > 1 for cells in rows):
        _find_headings(kind, layout, as_text(*rows[0].values()))
    layout.missing = [name for name in layout.missing if name not in layout.derived]
    titles = [layout.labels[at] for at in layout.found.get("item_name", ())]
    # A small shop has no codes.
    if "sku" in layout.missing and titles and re.search("item|product", titles[0], re.IGNORECASE):
        layout.give("sku", layout.found.pop("item_name")[0])
    return layout


def _find_headings(kind: type[Table], layout: Layout, first: str) -> None:
    """A heading may say what it is, as in "Warehouse: North"."""
    caption = column_named(kind, first.partition(":")[0]) if ":" in first else None
    if caption and caption.required and caption.name not in layout.found:
        layout.derived[caption.name] = "headings"
    elif name := next((name for name in GROUPS if name in layout.missing and name not in layout.derived), None):
        layout.derived[name] = "headings"


def _find_parents(kind: type[Table], sheet: Sheet, layout: Layout, rows: list[dict[int, Any]]) -> None:
    parent, child = kind.tree

    def texts(at: int) -> list[str]:
        return [as_text(cells[at]) for cells in rows if at in cells and len(cells) > 1]

    def is_outline(at: int) -> bool:
        numbers = texts(at)
        return all(map(OUTLINE.fullmatch, numbers)) and any(f"{number}.1" in numbers for number in numbers)

    if "level" not in layout.found and (outline := next(filter(is_outline, layout.unknown), None)) is not None:
        layout.give("level", outline)
    best, *others = layout.claims[child]
    # Beside a column that is plainly the component's, "Item" is what is made, unless it only numbers the lines.
    if parent in layout.missing and "level" not in layout.found and (best.rank <= USUAL or not best.of_document):
        for claim in others:
            if claim.at in layout.unknown and not all(re.fullmatch(r"0?[0-9]{1,3}", text) for text in texts(claim.at)):
                layout.give(parent, claim.at)
                break
    if layout.lines:
        if spare := [c.at for c in layout.claims.get("quantity", [])[1:] if c.of_document and c.at in layout.unknown]:
            layout.give("per", spare[0])
        if "bill" not in layout.found and (own := [at for at in layout.unknown[:2] if layout.labels[at] == "ID"]):
            layout.give("bill", own[0])
    indents = {indent for _, indent in islice(indentation(sheet, layout.row, best.at), 200)}
    if parent in layout.missing and ("level" in layout.found or len(indents) > 1):
        layout.derived[parent] = "levels"


def guess_table(sheet: Sheet, head: Head) -> type[Table] | None:
    """The table that a sheet looks like, by its columns and then the words in its name. Only ever a suggestion."""
    words = {word.rstrip("s") for word in re.findall("[a-z]+", (sheet.tab or PurePath(sheet.file).stem).casefold())}
    scores = {}
    for kind in (kind for kind in TABLES.values() if kind.importable):
        layout = recognise(kind, sheet, head, {})
        named = any({word.rstrip("s") for word in name.split("_")} <= words for name in (kind.name, *kind.also_called))
        if layout.fit[0] + named > 1 and (named or not layout.missing):
            # A required column says more: any list of sales also has the columns of a list of items.
            required = sum(column.required and column.name in layout.found for column in kind.columns)
            score = layout.fit[0] + required + 2 * bool(layout.periods) + 3 * named
            scores[kind] = not layout.missing, score, named, -len(kind.columns)
    return max(scores, key=scores.__getitem__, default=None)
