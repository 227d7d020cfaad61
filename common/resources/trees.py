"""A table of what each parent is made of, which may come flat, by level or for a batch."""

from decimal import Decimal
from typing import Any

from common.documents.tables.columns import Column, Number
from common.documents.tables.frame import Frame
from common.methods.amounts import LARGEST, to_decimal
from common.resources.records import RecordTable


class TreeTable(RecordTable):
    """It has the columns parent, component and quantity. A component that a parent lists twice adds up."""

    tree = ("parent", "component")
    also_reads = [
        Column("level", aliases=["lvl", "bom level", "explosion level", "depth", "indent"]),
        Column("per", Number(above=0), aliases=["base quantity", "batch size", "batch quantity"]),
    ]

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
