from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.resources.columns import item_location_ids
from inventory.selectors.access import within
from inventory.services.ledger import lock_stock

PLACE = "item_location__item__sku", "item_location__location__code"


class LocatedTable(RecordTable):
    """Orders that name an item-location by `sku` and `location`. `--replace` closes those that are still open."""

    after = ["item_locations"]
    retired = {"status": "closed"}
    open_statuses: ClassVar[Sequence[str]] = ["open"]

    def values(self, frame: Frame) -> Iterable[tuple[int, dict[str, Any]]]:
        lock_stock()
        own = Frame(
            {n: v for n, v in frame.columns.items() if n not in ("sku", "location")}, frame.numbers, frame.outcome
        )
        for (number, values), pk in zip(super().values(own), item_location_ids(frame), strict=True):
            yield number, values | {"item_location_id": pk}

    def revived(self, record: Any) -> dict[str, Any]:
        return {"status": self.model._meta.get_field("status").default} if record.status == "closed" else {}

    def retire(self, records: list[Any]) -> int:
        return super().retire([record for record in records if record.status in self.open_statuses])

    def rows(self) -> Iterable[Sequence[Any]]:
        paths = dict(zip(("sku", "location"), PLACE, strict=True))
        names = [paths.get(name, column.attribute) for name, column in self.fields.items()]
        return within(self.narrowed(self.model.objects.order_by("id")), self.user).values_list(*names).iterator(5000)
