from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Day, Number, Whole
from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.models import Company
from inventory.resources.columns import LOCATION, OUR_NUMBER, SKU
from inventory.resources.located import LocatedTable
from manufacturing.models import WorkOrder
from manufacturing.models.work_orders import MOST_WEIGHT
from manufacturing.services.firming import imported_losses_give_back


@register
class WorkOrders(LocatedTable):
    name, model, key = "work_orders", WorkOrder, ["number"]
    description = "Orders to make an item. Imported completions do not move stock."
    columns = [
        Column("order", Code(), required=True, attribute="number", aliases=["wo", "wo number", "work order", "job"]),
        SKU,
        LOCATION,
        Column("quantity", Number(above=0), required=True),
        Column("due_on", Day(), required=True),
        Column("status", Choice(WorkOrder.Status.values)),
        Column("completed_quantity", Number(least=0)),
        Column("scrapped_quantity", Number(least=0)),
        OUR_NUMBER,
        Column("lateness_weight", Whole(least=1, most=MOST_WEIGHT), help="An hour late counts as so many."),
    ]
    open_statuses = WorkOrder.OPEN

    def comes_from_files(self, record: WorkOrder) -> bool:
        return record.imported or record.listed

    def load(self, frame: Frame, *, replace: bool) -> None:
        if Company.current().erp_name:
            self._set_namesakes_apart(frame)
        super().load(frame, replace=replace)

    def _set_namesakes_apart(self, frame: Frame) -> None:
        """An ERP that numbers as Fillrate does can give one of our numbers to an order for another item."""
        ours = WorkOrder.objects.filter(imported=False, listed=False).values_list("number", "item_location__item")
        items = {number.casefold(): item for number, item in ours}
        for row, number, item in zip(frame.numbers, frame["order"], frame["sku"], strict=True):
            if items.get(number.casefold(), item) != item:
                WorkOrder.objects.filter(number__iexact=number).update(number=f"{number[:50]} (work)")
                frame.warn(row, "order", f"{number} is also another work order's number, which now says so")

    def saved(self, frame: Frame, records: dict[int, WorkOrder]) -> None:
        for batch in batches(order.pk for order in records.values() if not self.comes_from_files(order)):
            WorkOrder.objects.filter(pk__in=batch).update(listed=True)
        imported_losses_give_back()
