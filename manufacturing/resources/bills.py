from typing import Any

from common.documents.tables.base import register
from common.documents.tables.columns import Column, Day, Number, Reference
from common.documents.tables.frame import Frame
from common.models.locks import serialize
from common.resources.trees import TreeTable
from inventory.models import Item
from manufacturing.methods.bills import find_loop
from manufacturing.models import BomLine
from manufacturing.models.bills import loop_in_words
from manufacturing.services.modes import components_ensure


@register
class Bills(TreeTable):
    name, model, key = "bom", BomLine, ["parent_id", "component_id", "valid_from"]
    description = "What each made item uses."
    after = ["items", "item_locations", "stock", "demand", "customer_orders", "work_orders"]
    retired = None
    columns = [
        Column("parent", Reference(Item, "sku"), required=True),
        Column("component", Reference(Item, "sku"), required=True),
        Column("quantity", Number(above=0), required=True, aliases=["qty per", "quantity per", "usage"]),
        Column("scrap_rate", Number(least=0, below=1)),
        Column("valid_from", Day()),
        Column("valid_to", Day()),
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        serialize("bills")
        if "valid_from" not in frame:
            # The date is part of a line's key, so without the column a row means the pair's latest line.
            latest = {
                (p, c): day
                for p, c, day in BomLine.objects.order_by("valid_from").values_list("parent", "component", "valid_from")
            }
            frame.columns["valid_from"] = [
                latest.get(pair) for pair in zip(frame["parent"], frame["component"], strict=True)
            ]
        super().load(frame, replace=replace)

    def check(self, frame: Frame, number: int, record: BomLine) -> None:
        if record.parent_id == record.component_id:
            frame.error(number, "component", loop_in_words([record.parent_id] * 2))
        if record.valid_from and record.valid_to and record.valid_to < record.valid_from:
            frame.error(number, "valid_to", "is before valid_from")

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        if loop := find_loop(BomLine.objects.values_list("parent", "component")):
            rows = [n for n, line in records.items() if line.parent_id in loop and line.component_id in loop]
            frame.error(max(rows, default=None), "component", loop_in_words(loop))
        else:
            components_ensure()
