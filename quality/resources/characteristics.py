from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Moment, Real, Reference, Text, Whole, YesNo
from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.models import Item, WorkCenter
from quality.models import Characteristic, Gauge, PastSpecification, Study
from quality.selectors.access import visible
from quality.services.changes import lock_quality
from quality.services.characteristics import problems
from quality.services.specifications import rejudging, specification_revise
from quality.services.studies import study_recount


@register
class Characteristics(RecordTable):
    name, model, key = "characteristics", Characteristic, ["code"]
    description = "What is measured or counted, its chart and its specification."
    after = ["items", "work_centers", "gauges"]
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
        Column("revision", Code(20), aliases=["rev"]),
        Column("distribution", Choice(Characteristic.Distribution.values[1:])),
        *(Column(name, Real()) for name in ("lower_bound", "upper_bound")),
        Column("gauge", Reference(Gauge), aliases=["gage"]),
    ]

    def queryset(self) -> QuerySet[Any]:
        return visible(Characteristic.objects.all(), self.user, "")

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_quality()
        charted = Study.objects.filter(subgroup_count__gt=0)
        self.charts = dict(charted.values_list("characteristic", "characteristic__chart"))
        self.limits = {one.pk: one.limits for one in Characteristic.objects.all()}
        super().load(frame, replace=replace)

    def check(self, frame: Frame, number: int, record: Any) -> None:
        for column, message in problems(record, self.charts.get(record.pk)):
            frame.error(number, column, message)

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        Study.objects.bulk_create(Study(characteristic=new) for new in Characteristic.objects.filter(studies=None))

    def _update(self, records: list[Any], fields: set[str]) -> None:
        for record in records:
            record.version += 1
            specification_revise(self.user, record, self.limits[record.pk], "Imported")
        super()._update(records, fields | {"version", "revision"})
        for record in records:
            if self.charts.get(record.pk, record.chart) != record.chart:
                study_recount(record.current_study())


@register
class PastSpecifications(RecordTable):
    name, model, key = "past_specifications", PastSpecification, ["characteristic_id", "valid_until"]
    description = "Limits that have been replaced. They judge what was measured before their end."
    after, retired = ["characteristics"], None
    columns = [
        Column("characteristic", Reference(Characteristic), required=True),
        Column("valid_until", Moment(), required=True),
        Column("revision", Code(20), aliases=["rev"]),
        *(Column(name, Real()) for name in ("lsl", "usl", "target")),
        Column("reason", Text(500)),
    ]

    def queryset(self) -> QuerySet[Any]:
        return visible(PastSpecification.objects.order_by("characteristic__code", "valid_until"), self.user)

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_quality()
        with rejudging(self.user, Characteristic.objects.all(), f"Import of {frame.outcome.source}"):
            super().load(frame, replace=replace)

    def check(self, frame: Frame, number: int, record: Any) -> None:
        if record.lsl is not None and record.usl is not None and record.lsl >= record.usl:
            frame.error(number, "lsl", "must be below usl")
        if record.valid_until > timezone.now() + timedelta(minutes=10):
            frame.error(number, "valid_until", "lies ahead; limits that still hold belong in characteristics")
