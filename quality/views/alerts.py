from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, F, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import render

from common.methods.amounts import exact
from common.methods.wording import counted
from common.models.roles import INSPECTORS
from common.views.lists import Badge, ListPage, Search
from common.views.pages import Request, action, go, valid
from inventory.models import Stock
from inventory.selectors.access import within
from inventory.selectors.shelves import lot_if_any
from quality.documents.charts import shewhart_charts
from quality.models import Alert, Cause
from quality.selectors.access import visible
from quality.selectors.points import before, judge
from quality.services.alerts import alert_close, alert_hold
from quality.templatetags.quality import headline
from quality.views.finding import find_alert
from quality.views.forms import CloseForm, HoldForm


class AlertTable(tables.Table):
    id = tables.Column("Alert", linkify=True)
    status = Badge(order_by="closed_at")
    opened_at = tables.DateTimeColumn(verbose_name="Opened")
    characteristic = tables.Column(linkify=True, order_by="characteristic__code")
    subgroup = tables.Column("Subgroup", accessor="subgroup__label", orderable=False)
    lot = tables.Column(accessor="subgroup__lot")
    findings = tables.Column("What was wrong", orderable=False, attrs={"td": {"class": "wrap"}})
    cause = tables.Column()
    action = tables.Column(attrs={"td": {"class": "wrap"}})

    def render_id(self, record: Alert) -> str:
        return str(record)

    def render_findings(self, value: list[str]) -> str:
        return headline(value)

    def value_findings(self, value: list[str]) -> str:
        return " ".join(value)


class AlertFilter(django_filters.FilterSet):
    q = Search("characteristic__code", "characteristic__name", "subgroup__lot", hint="Characteristic or lot")
    status = django_filters.ChoiceFilter(
        label="Status",
        choices=[("open", "Open"), ("closed", "Closed")],
        empty_label="Open and closed",
        method="by_status",
    )
    cause = django_filters.ChoiceFilter(choices=Cause.choices, empty_label="Any cause")
    characteristic = django_filters.CharFilter("characteristic__code", widget=forms.HiddenInput)

    def by_status(self, alerts: QuerySet[Alert], name: str, value: str) -> QuerySet[Alert]:
        return alerts.filter(closed_at__isnull=value == "open")


class AlertList(ListPage):
    title = "Alerts"
    lead = "A signal or a reading out of specification stays here until its cause and the action are recorded."
    empty = "No alerts. One opens when a subgroup signals or a reading is out of specification."
    table_class, filterset_class = AlertTable, AlertFilter

    def get_queryset(self) -> QuerySet[Any]:
        alerts = visible(Alert.objects.select_related("characteristic", "subgroup"), self.request.user)
        return alerts.order_by(Case(When(closed_at=None, then=0), default=1), "-pk")


def detail(request: Request, pk: int) -> HttpResponse:
    alert = find_alert(request, pk)
    characteristic, subgroup = alert.characteristic, alert.subgroup
    lead_up = before(subgroup.study.subgroups.all(), subgroup.taken_at, subgroup.pk + 1)[:30]
    stock = within(Stock.objects.filter(item_location__item=characteristic.item_id or 0), request.user)
    form = CloseForm()
    earlier = characteristic.alerts.filter(closed_at=None, pk__lt=alert.pk).count()
    if earlier:
        form.fields["earlier"].label = f"Also close the {counted(earlier, 'earlier open alert')} in this way"
    else:
        del form.fields["earlier"]
    context = {
        "alert": alert,
        "characteristic": characteristic,
        "charts": shewhart_charts(characteristic, judge(characteristic, subgroup.study, lead_up)),
        "corrected": subgroup.corrections.filter(at__gt=alert.opened_at).exists(),
        "form": form,
        "lot": characteristic.item and lot_if_any(characteristic.item, subgroup.lot or subgroup.work_order),
        "stock": stock.annotate(free=F("on_hand") - F("held"), code=F("item_location__location__code"))
        .filter(free__gt=0)
        .order_by("-free"),
        "holds": within(alert.holds.select_related("item_location__location", "closed_by"), request.user),
    }
    return render(request, "quality/alert.html", context)


@action(INSPECTORS)
def close(request: Request, pk: int) -> HttpResponse:
    alert = alert_close(user=request.user, alert=find_alert(request, pk), **valid(CloseForm(request.POST)))
    return go(request, alert.get_absolute_url(), f"{alert} is closed.")


@action(INSPECTORS)
def hold(request: Request, pk: int) -> HttpResponse:
    alert = find_alert(request, pk)
    held = alert_hold(user=request.user, alert=alert, **valid(HoldForm(request.POST)))
    words = f"{exact(held.quantity)} on hold at {held.item_location.location}. Planning no longer counts it."
    if held.held_lot:
        words = f"Lot {held.lot} is on hold wherever it is. Planning no longer counts it."
    return go(request, alert.get_absolute_url(), words)
