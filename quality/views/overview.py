"""Every characteristic, worst first, and the causes behind the alerts."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from common.templatetags import common as tags
from common.views.lists import ListPage, Number, Search
from quality.documents.charts import pareto_chart
from quality.models import Characteristic, Study
from quality.selectors.capability import HEADLINES
from quality.selectors.reports import TROUBLE_DAYS, pareto, ranking
from quality.services.standings import standings_refresh

TONES = {"capable": "good", "not_capable": "bad", "unstable": "warn"}


class RankingTable(tables.Table):
    code = tables.Column(
        "Characteristic",
        accessor="characteristic__code",
        linkify=lambda record: record.characteristic.get_absolute_url(),
    )
    verdict = tables.Column("In the study")
    ppk = Number("Study Ppk", places=2)
    observed_ppm = Number("Study ppm", places=0)
    open_alerts = Number()
    recent_alerts = Number(f"Alerts, {TROUBLE_DAYS} days")
    name = tables.Column("Name", accessor="characteristic__name", attrs={"td": {"class": "wrap"}})
    item = tables.Column("Item", accessor="characteristic__item__sku")
    work_center = tables.Column("Work centre", accessor="characteristic__work_center__code")
    chart = tables.Column("Chart", accessor="characteristic__chart", attrs={"td": {"class": "wrap"}})
    stage = tables.Column(order_by="frozen_at")
    last_taken_at = tables.DateTimeColumn(verbose_name="Last subgroup", format="j M Y")

    def render_stage(self, record: Study) -> str:
        return record.stage if record.characteristic.active else "Retired"

    def render_verdict(self, record: Any) -> str:
        url = reverse("quality:capability", args=[record.characteristic_id])
        return format_html('<a href="{}">{}</a>', url, tags.badge(HEADLINES[record.state], TONES.get(record.state, "")))

    def value_verdict(self, record: Any) -> str:
        return HEADLINES[record.state]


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
    lead = (
        "The most trouble comes first: open alerts, then recent alerts, then capability. Capability counts only the "
        "subgroups of the study that set the limits. Trouble in later readings shows as alerts."
    )
    empty = "Nothing is measured yet. Add a characteristic, or import the characteristics and measurements tables."
    table_class, filterset_class = RankingTable, RankingFilter

    def get_queryset(self) -> QuerySet[Any]:
        standings_refresh(self.request.user)
        return ranking(self.request.user, timezone.now())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        causes = pareto(self.request.user, timezone.now())
        return super().get_context_data(**context, causes=causes, pareto=pareto_chart(causes), days=TROUBLE_DAYS)
