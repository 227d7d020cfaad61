from typing import Any

from django.db.models import QuerySet

from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Real, Reference, Text, Whole, YesNo
from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.models import Item, WorkCenter
from quality.models import Characteristic, Study
from quality.selectors.access import visible
from quality.services.changes import lock_quality
from quality.services.characteristics import problems


@register
class Characteristics(RecordTable):
    name, model, key = "characteristics", Characteristic, ["code"]
    description = "What is measured or counted, its chart and its specification."
    after = ["items", "work_centers"]
    columns = [
        Column("code", Code(), required=True, aliases=["characteristic"]),
        Column("chart", Choice(Characteristic.Chart.values), required=True, aliases=["chart type"]),
        Column("name"),
        Column("sku", Reference(Item, "sku"), attribute="item"),
        Column("subgroup_size", Whole(least=1)),
        *(Column(name, Real()) for name in ("lsl", "usl", "target")),
        Column("work_center", Reference(WorkCenter)),
        Column("unit", Text(20)),
        Column("interval_minutes", Whole(least=1)),
        Column("rules", Choice(Characteristic.Rules.values)),
        Column("drift_alarm", Choice(Characteristic.Drift.values)),
        *(Column(name, Real()) for name in ("ewma_weight", "ewma_width", "cusum_slack", "cusum_limit")),
        Column("active", YesNo()),
    ]

    def queryset(self) -> QuerySet[Any]:
        return visible(Characteristic.objects.all(), self.user, "")

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_quality()
        charted = Study.objects.filter(subgroup_count__gt=0)
        self.charts = dict(charted.values_list("characteristic", "characteristic__chart"))
        super().load(frame, replace=replace)

    def check(self, frame: Frame, number: int, record: Any) -> None:
        for column, message in problems(record, self.charts.get(record.pk)):
            frame.error(number, column, message)

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        Study.objects.bulk_create(Study(characteristic=new) for new in Characteristic.objects.filter(studies=None))

    def _update(self, records: list[Any], fields: set[str]) -> None:
        for record in records:
            record.version += 1
        super()._update(records, fields | {"version"})
