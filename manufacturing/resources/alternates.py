"""Alternate components and by-products."""

from typing import Any

from common.documents.tables.base import register
from common.documents.tables.columns import Column, Number, Reference, Whole, YesNo
from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.models import Item
from manufacturing.models import Alternate, ByProduct
from manufacturing.models.alternates import alternates_problem, by_products_problem
from manufacturing.services.modes import components_ensure


@register
class Alternates(RecordTable):
    name, model, key = "bom_alternates", Alternate, ["parent_id", "component_id", "alternate_id"]
    description = "Parts whose spare stock may stand in for a component."
    after = ["bom"]
    retired = None
    columns = [
        Column("component", Reference(Item, "sku"), required=True),
        Column("alternate", Reference(Item, "sku"), required=True, aliases=["substitute", "alternative"]),
        Column("parent", Reference(Item, "sku"), help="Empty is for every bill."),
        Column("quantity", Number(above=0), help="In place of one of the component."),
        Column("preference", Whole(most=32_000), aliases=["priority", "rank"]),
        Column("use_up", YesNo()),
    ]

    def check(self, frame: Frame, number: int, record: Alternate) -> None:
        if record.alternate_id in (record.component_id, record.parent_id):
            frame.error(number, "alternate", "must be another item than the component and the parent")

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        if problem := alternates_problem(list(records.values())):
            frame.error(None, "alternate", problem)


@register
class ByProducts(RecordTable):
    name, model, key = "by_products", ByProduct, ["parent_id", "item_id"]
    description = "What making an item yields beside it."
    after = ["bom"]
    retired = None
    columns = [
        Column("parent", Reference(Item, "sku"), required=True),
        Column("by_product", Reference(Item, "sku"), required=True, attribute="item", aliases=["co product"]),
        Column("quantity", Number(above=0), required=True),
    ]

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        if problem := by_products_problem(list(ByProduct.objects.all())):
            frame.error(None, "by_product", problem)
        else:
            components_ensure()
