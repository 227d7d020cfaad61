"""The register of gauges."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import F, QuerySet
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.functional import cached_property

from common.methods.wording import counted
from common.models.roles import INSPECTORS
from common.services.audit import audit_trail
from common.templatetags import common as tags
from common.views.forms import DayField, VersionField
from common.views.lists import ListPage, Number, Search
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.selectors.visible import visible_audit
from quality.models import Gauge
from quality.selectors.access import visible
from quality.selectors.gauges import SOON, in_doubt, naming_no_gauge, to_calibrate, visible_studies
from quality.services.gauges import GAUGE_SETTINGS, gauge_calibrate, gauge_save
from quality.views.forms import ReadingField


def gauge_state(gauge: Gauge) -> tuple[str, str]:
    """In a word, with its tone."""
    if not gauge.active:
        return "Retired", ""
    if gauge.fault:
        return "Failed" if gauge.failed else "Overdue", "bad"
    if gauge.due_on is None:
        return "No schedule", ""
    return ("Due soon", "warn") if gauge.due_on <= timezone.localdate() + SOON else ("Calibrated", "good")


class GaugeTable(tables.Table):
    code = tables.Column("Gauge", linkify=True)
    name = tables.Column(attrs={"td": {"class": "wide"}})
    state = tables.Column(empty_values=(), orderable=False)
    calibrated_on = tables.DateColumn()
    due_on = tables.DateColumn()
    interval_days = Number("Interval, days")

    def render_state(self, record: Gauge) -> str:
        return tags.badge(*gauge_state(record))

    def value_state(self, record: Gauge) -> str:
        return gauge_state(record)[0]


class GaugeFilter(django_filters.FilterSet):
    q = Search("code", "name", hint="Code or name")
    show = django_filters.ChoiceFilter(
        label="Show", choices=[("due", "To calibrate")], empty_label="All gauges", method="due"
    )

    def due(self, gauges: QuerySet[Gauge], *_: str) -> QuerySet[Gauge]:
        return to_calibrate(gauges, timezone.localdate())


class GaugeList(ListPage):
    template_name = "quality/gauges.html"
    title = "Gauges"
    lead = "The next to need calibrating comes first."
    empty = "No gauges yet. Add one, or import the gauges table."
    table_class, filterset_class = GaugeTable, GaugeFilter
    queryset = Gauge.objects.order_by("-active", F("due_on").asc(nulls_last=True), "code")


class GaugeForm(forms.Form):
    version = VersionField(required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields |= forms.fields_for_model(Gauge, GAUGE_SETTINGS)
        for name, kind in ("resolution", ReadingField), ("calibrated_on", DayField), ("due_on", DayField):
            self.fields[name] = kind(
                label=self.fields[name].label, help_text=self.fields[name].help_text, required=False
            )
        self.fields["active"].help_text = "Untick to retire it. Its history stays."


class Edit(FormPage):
    form_class, roles = GaugeForm, INSPECTORS

    @cached_property
    def gauge(self) -> Gauge | None:
        return get_object_or_404(Gauge, pk=self.kwargs["pk"]) if "pk" in self.kwargs else None

    def get_initial(self) -> dict[str, Any]:
        self.title = f"Gauge {self.gauge}" if self.gauge else "New gauge"
        return model_to_dict(self.gauge, GAUGE_SETTINGS) | {"version": self.gauge.version} if self.gauge else {}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        saved = gauge_save(user=self.request.user, gauge=self.gauge, **values)
        return go(self.request, saved.get_absolute_url(), f"Saved {saved}.")


class CalibrationForm(forms.Form):
    on = DayField(label="Calibrated on", initial=timezone.localdate)
    passed = forms.TypedChoiceField(label="Result", choices=[("1", "Passed"), ("0", "Failed")], coerce="1".__eq__)
    due_on = DayField(label="Next due", required=False, help_text="Empty follows the interval.")
    certificate = forms.CharField(max_length=100, required=False)
    note = forms.CharField(max_length=500, required=False)


def detail(request: Request, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    context = {
        "gauge": gauge,
        "state": gauge_state(gauge),
        "form": CalibrationForm(),
        "calibrations": gauge.calibrations.select_related("user"),
        "doubted": in_doubt(gauge, request.user)[:200],
        "unnamed": naming_no_gauge(gauge, request.user).count() if gauge.fault else 0,
        "measures": visible(gauge.characteristics.all(), request.user, ""),
        "studies": visible_studies(request.user).filter(gauge=gauge),
        "trail": (audit_trail(gauge) & visible_audit(request.user))[:10],
    }
    return render(request, "quality/gauge.html", context)


@action(INSPECTORS)
def calibrate(request: Request, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    done = gauge_calibrate(user=request.user, gauge=gauge, **valid(CalibrationForm(request.POST)))
    if done.passed:
        return back(request, "Recorded.")
    if doubted := in_doubt(Gauge.objects.get(pk=pk), request.user).count():
        return back(request, f"Recorded. In doubt, and listed below: {counted(doubted, 'subgroup')}.")
    return back(request, "Recorded. No reading since it last passed names this gauge, so none is in doubt.")
