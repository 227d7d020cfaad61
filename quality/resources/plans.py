from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from common.documents.tables.base import register
from common.documents.tables.columns import Column, Real, Reference, Text, Whole
from common.documents.tables.frame import Frame
from common.methods.errors import Refused
from common.resources.records import RecordTable
from inventory.models import Item
from quality.methods.sampling import LARGEST_SAMPLE
from quality.models import InspectionPlan
from quality.services.plans import USUAL_DAYS, item_inspect, plan_settle


@register
class SamplingPlans(RecordTable):
    name, model, key = "sampling_plans", InspectionPlan, ["item_id"]
    description = "How each item's deliveries are sampled. Without a sample size, it is designed from the qualities."
    after, retired = ["items"], None
    columns = [
        Column("sku", Reference(Item, "sku"), required=True, attribute="item"),
        Column("sample_size", Whole(least=1, most=LARGEST_SAMPLE)),
        Column("accept_number", Whole(most=LARGEST_SAMPLE), aliases=["acceptance number", "ac"]),
        Column("acceptable", Real(above=0, below=1)),
        Column("rejectable", Real(above=0, below=1)),
        *(Column(name, Real(above=0, below=1)) for name in ("producer_risk", "consumer_risk")),
        Column("skip_after", Whole(least=1, most=1000)),
        Column("skip", Whole(most=20)),
        Column("instructions", Text(1000)),
    ]

    def values(self, frame: Frame) -> Iterable[tuple[int, dict[str, Any]]]:
        self.known = set(InspectionPlan.objects.values_list("item_id", flat=True))
        for number, values in super().values(frame):
            if not values.get("sample_size") and values.get("acceptable"):
                values["sample_size"] = None
                # What is wrong with it is said by `check`.
                with suppress(Refused):
                    plan_settle(designed := InspectionPlan(**values))
                    values |= {"sample_size": designed.sample_size, "accept_number": designed.accept_number}
            yield number, values

    def check(self, frame: Frame, number: int, record: Any) -> None:
        try:
            plan_settle(record)
        except Refused as error:
            frame.error(number, "", str(error))

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        for item in Item.objects.filter(
            pk__in={plan.item_id for plan in records.values()} - self.known, inspection_days=None
        ):
            item_inspect(item, USUAL_DAYS)

    def _update(self, records: list[Any], fields: set[str]) -> None:
        for record in records:
            record.version += 1
        super()._update(records, fields | {"version"})
