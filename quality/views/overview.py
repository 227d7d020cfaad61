"""Every characteristic, worst first, and the causes behind the alerts."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.html import format_html

from common.templatetags import common as tags
from common.views.lists import ListPage, Number, Search
from quality.documents.charts import pareto_chart
from quality.methods.capability import CAPABLE
from quality.models import Characteristic, Study
from quality.selectors.reports import TROUBLE_DAYS, pareto, ranking


class RankingTable(tables.Table):
    code = tables.Column(
        "Characteristic",
        accessor="characteristic__code",
        linkify=lambda record: record.characteristic.get_absolute_url(),
    )
    name = tables.Column("Name", accessor="characteristic__name", attrs={"td": {"class": "wrap"}})
    item = tables.Column("Item", accessor="characteristic__item__sku")
    work_center = tables.Column("Work centre", accessor="characteristic__work_center__code")
    chart = tables.Column("Chart", accessor="characteristic__chart", attrs={"td": {"class": "wrap"}})
    stage = tables.Column(order_by="frozen_at")
    open_alerts = Number()
    recent_alerts = Number(f"Alerts, {TROUBLE_DAYS} days")
    cpk = Number("Study Cpk", places=2)
    last_taken_at = tables.DateTimeColumn(verbose_name="Last subgroup")

    def render_stage(self, record: Study) -> str:
        return record.stage if record.characteristic.active else "Retired"

    def render_cpk(self, value: float) -> str:
        warning = tags.badge("Not capable", "bad") if value < 1 else tags.badge("Marginal", "warn")
        return format_html("{} {}", warning if value < CAPABLE else "", tags.num(value, 2))

    def value_cpk(self, value: float) -> float:
        return value


class RankingFilter(django_filters.FilterSet):
    q = Search(
        *(f"characteristic__{name}" for name in ("code", "name", "item__sku", "work_center__code")),
        hint="Name, item or work centre",
    )
    chart = django_filters.ChoiceFilter(
        "characteristic__chart", choices=Characteristic.Chart.choices, label="Chart", empty_label="Any chart"
    )
    stage = django_filters.ChoiceFilter(
        choices=[("study", "Study"), ("monitor", "Monitoring")], label="Stage", empty_label="Any stage", method="at"
    )

    def at(self, studies: QuerySet[Study], name: str, value: str) -> QuerySet[Study]:
        return studies.filter(frozen_at__isnull=value == "study")


class Overview(ListPage):
    template_name = "quality/overview.html"
    title = "Process control"
    lead = "Characteristics with the most trouble come first: open alerts, then recent alerts, then the lowest Cpk."
    empty = "Nothing is measured yet. Add a characteristic, or import the characteristics and measurements tables."
    table_class, filterset_class = RankingTable, RankingFilter

    def get_queryset(self) -> QuerySet[Any]:
        return ranking(self.request.user, timezone.now())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        causes = pareto(self.request.user, timezone.now())
        return super().get_context_data(**context, causes=causes, pareto=pareto_chart(causes), days=TROUBLE_DAYS)
