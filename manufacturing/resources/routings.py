from typing import Any

from django.db.models import QuerySet

from common.documents.tables.base import register
from common.documents.tables.columns import Column, Number, Reference, Whole
from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.models import WorkCenter
from inventory.resources.columns import SKU
from inventory.selectors.access import within_or_nowhere
from manufacturing.models import RoutingStep


@register
class Routings(RecordTable):
    name, model, key = "routings", RoutingStep, ["item_id", "step"]
    description = "The work centres that a made item passes, with their hours."
    after = ["items", "work_centers"]
    retired = None
    columns = [
        SKU,
        Column("step", Whole(), required=True),
        Column("work_center", Reference(WorkCenter), required=True),
        Column("setup_hours", Number(least=0)),
        Column("hours_per_unit", Number(least=0)),
        Column("outside_days", Whole(most=3650), help="Working days away, at a centre that has a vendor."),
        Column("queue_hours", Number(least=0), help="Hours of the clock that must pass before it starts."),
        Column("move_hours", Number(least=0), help="Hours of the clock from its end to the next step's queue."),
        Column("setup_family", help="For changeovers. Empty is the item's category."),
    ]

    def saved(self, frame: Frame, records: dict[int, RoutingStep]) -> None:
        outside = set(WorkCenter.objects.exclude(vendor=None).values_list("pk", flat=True))
        for number, step in records.items():
            if step.outside_days and step.work_center_id not in outside:
                frame.error(
                    number, "outside_days", f"is for a step that is done outside: give {step.work_center} a vendor"
                )

    def queryset(self) -> QuerySet[Any]:
        return within_or_nowhere(super().queryset(), self.user, "work_center__location")
