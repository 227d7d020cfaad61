"""A table of what each parent is made of, which may come flat, by level or for a batch."""

from collections import Counter, defaultdict
from decimal import Decimal
from typing import Any

import numpy as np

from common.documents.tables.columns import Column, Number, Raw
from common.documents.tables.describing import ITEM_NAME, item_details
from common.documents.tables.frame import Cells, CodedFrame, Frame
from common.methods.amounts import LARGEST, to_decimal
from common.methods.arrays import Bools
from common.resources.records import RecordTable


def _listed_again(rows: list[dict[str, Any]]) -> Bools:
    """An explosion lists all an assembly's parts wherever it is used. Those are not twice the parts."""
    uses, lines = Counter(row["component"] for row in rows), Counter(tuple(row.values()) for row in rows)
    times: dict[int, set[int]] = defaultdict(set)
    for row in rows:
        times[row["parent"]].add(lines[tuple(row.values())])
    seen: Counter[tuple[Any, ...]] = Counter()
    again = np.zeros(len(rows), bool)
    for at, row in enumerate(rows):
        line, used = tuple(row.values()), uses[row["parent"]]
        seen[line] += 1
        if used > 1 and all(count % used == 0 for count in times[row["parent"]]):
            again[at] = seen[line] > lines[line] // used
    return again


class TreeTable(RecordTable):
    """It has the columns parent, component and quantity. A component that a parent lists twice adds up."""

    tree = ("parent", "component")
    also_reads = [
        Column("level", Raw(), aliases=["lvl", "bom level", "explosion level", "depth", "indent"]),
        Column("per", Number(above=0), aliases=["base quantity", "batch size", "batch quantity"]),
        Column("bill", aliases=["bom id", "bom number", "alternative bom"]),
        ITEM_NAME,
    ]

    def described(self, cells: Cells) -> dict[str, dict[str, Any]]:
        found = item_details(self, cells, "component")
        for code in item_details(self, cells, "parent"):
            found[code] = found.get(code, {}) | {"source": "make"}
        return found

    def review(self, frame: CodedFrame) -> None:
        rows = [row for _, row in frame.decoded().rows()]
        bills: dict[int, tuple[Any, int]] = {}
        for number, row in zip(frame.numbers.tolist(), rows, strict=True):
            bill, first = bills.setdefault(row["parent"], (row.get("bill"), number))
            if bill != row.get("bill") and not row.get("valid_from"):
                frame.outcome.error(number, "bill", f"is a second bill for the item of row {first}; keep one")
        frame.columns.pop("bill", None)
        frame.pass_over("the parts of an assembly that is listed again", _listed_again(rows))

    def load(self, frame: Frame, *, replace: bool) -> None:
        batches = frame.columns.pop("per", [None] * len(frame))
        if any(per not in (None, 1) for per in batches):
            frame.outcome.step("per", "is how many of the parent a row is for, so quantities were divided by it")
        lines: dict[tuple[Any, ...], tuple[int, dict[str, Any]]] = {}
        for (number, row), per in zip(frame.rows(), batches, strict=True):
            row["quantity"] /= per or Decimal(1)
            first, line = lines.setdefault((row["parent"], row["component"], row.get("valid_from")), (number, row))
            if line is not row:
                line["quantity"] += row["quantity"]
                for name in (name for name in row if name != "quantity" and (row[name] or 0) != (line[name] or 0)):
                    frame.error(number, name, f"differs from row {first}, which has the same parent and component")
        frame.outcome.added_up("quantity", len(frame) - len(lines), "parent and component")
        kept = []
        for number, line in lines.values():
            if line["quantity"] <= LARGEST and (quantity := to_decimal(line["quantity"])):
                kept.append((number, line | {"quantity": quantity}))
            else:
                frame.error(number, "quantity", "comes to more, or less, for one parent than can be stored")
        columns = {name: [line[name] for _, line in kept] for name in frame.columns}
        super().load(Frame(columns, [number for number, _ in kept], frame.outcome), replace=replace)
