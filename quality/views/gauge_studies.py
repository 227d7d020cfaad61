"""Gage R&R: setting a study up, taking it blind, and its result."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from common.models.roles import INSPECTORS, require_role
from common.services.audit import audit_trail
from common.templatetags import common as tags
from common.views.lists import ListPage, Search
from common.views.pages import FormPage, Request, action, go, valid
from quality.documents.gauge_charts import gauge_charts
from quality.methods.shewhart import VARIABLE
from quality.models import Characteristic, Gauge, GaugeStudy
from quality.selectors.access import visible
from quality.selectors.gauges import gauge_result, visible_studies
from quality.services.gauges import gauge_reading_enter, gauge_reading_retake, gauge_study_start
from quality.services.subgroups import Implausible
from quality.views.forms import ReadingField, ReasonForm

TONES = {"acceptable": "good", "marginal": "warn", "not_acceptable": "bad"}


class StudyTable(tables.Table):
    code = tables.Column("Study", linkify=True)
    characteristic = tables.Column(linkify=True, order_by="characteristic__code")
    gauge = tables.Column(linkify=True, order_by="gauge__code")
    created_at = tables.DateColumn(verbose_name="Started")
    result = tables.Column(empty_values=(), orderable=False, attrs={"td": {"class": "wide"}})

    def value_result(self, record: GaugeStudy) -> str:
        found = gauge_result(record)
        return (
            f"{found.headline}: {found.anova.components.percent_study:.1f}% of the study variation"
            if found.anova
            else found.problem
        )

    def render_result(self, record: GaugeStudy) -> str:
        found = gauge_result(record)
        return tags.badge(self.value_result(record), TONES[found.verdict]) if found.anova else found.problem


class StudyFilter(django_filters.FilterSet):
    q = Search("code", "characteristic__code", "gauge__code", hint="Study, characteristic or gauge")


class StudyList(ListPage):
    template_name = "quality/gauges.html"
    title = "Gauge studies"
    lead = "How much of the variation that you see is the gauge's and the operators' own."
    empty = "No studies yet. Start one, or import the gauge_readings table."
    table_class, filterset_class = StudyTable, StudyFilter

    def get_queryset(self) -> QuerySet[GaugeStudy]:
        return visible_studies(self.request.user).prefetch_related("readings")


class StartForm(forms.Form):
    code = forms.CharField(label="Name of the study", max_length=64)
    characteristic = forms.ModelChoiceField(
        Characteristic.objects.filter(active=True, chart__in=VARIABLE), required=False
    )
    gauge = forms.ModelChoiceField(
        Gauge.objects.filter(active=True), required=False, help_text="Empty takes the characteristic's."
    )
    operators = forms.CharField(max_length=700, initial="A, B, C", help_text="With commas between.")
    parts = forms.IntegerField(
        initial=10, help_text="Choose them to span the process, and number them where the operators cannot see it."
    )
    trials = forms.IntegerField(initial=3)
    tolerance = ReadingField(required=False, help_text="Empty takes the width of the specification.")

    def clean_operators(self) -> list[str]:
        return self.cleaned_data["operators"].split(",")


class Start(FormPage):
    form_class, roles = StartForm, INSPECTORS
    title, submit = "New gauge study", "Start"
    lead = "Fillrate draws the order of the parts, and shows no reading until all are taken."

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        field = form.fields["characteristic"]
        field.queryset = visible(field.queryset, self.request.user, "")
        return form

    def save(self, values: dict[str, Any]) -> HttpResponse:
        study = gauge_study_start(user=self.request.user, **values)
        return go(self.request, reverse("quality:gauge_entry", args=[study.pk]))


def _study(request: Request, pk: int) -> GaugeStudy:
    return get_object_or_404(visible_studies(request.user).prefetch_related("readings"), pk=pk)


def detail(request: Request, pk: int) -> HttpResponse:
    study = _study(request, pk)
    result, readings = gauge_result(study), list(study.readings.all())
    taking = any(one.value is None for one in readings)
    context = {
        "study": study,
        "result": result,
        "tone": TONES.get(result.verdict, ""),
        "methods": [("By analysis of variance", result.shares), ("By average and range", result.range_shares)],
        "charts": gauge_charts(result),
        "taking": taking,
        "readings": [] if taking else sorted(readings, key=lambda one: (one.part.zfill(9), one.operator, one.trial)),
        "trail": [] if taking else audit_trail(study),
    }
    return render(request, "quality/gauge_study.html", context)


class NextReadingForm(forms.Form):
    reading = forms.IntegerField(min_value=0, max_value=2**62, widget=forms.HiddenInput)
    value = ReadingField(label="Reading")
    confirm = forms.CharField(required=False)


def enter(request: Request, pk: int) -> HttpResponse:
    require_role(request.user, INSPECTORS, "enter gauge studies")
    study, form, doubt = _study(request, pk), None, ""
    if request.method == "POST":
        values = valid(form := NextReadingForm(request.POST))
        confirmed = values.pop("confirm") == request.POST["value"]
        try:
            gauge_reading_enter(user=request.user, study=study, confirmed=confirmed, **values)
            form = None
        except Implausible as error:
            doubt = str(error)
    readings = list(study.readings.order_by("pk"))
    at = next((at for at, one in enumerate(readings) if one.value is None), None)
    if at is None:
        return go(request, study.get_absolute_url())
    context = {
        "study": study,
        "due": readings[at],
        "last": readings[at - 1] if at else None,
        "done": sum(one.value is not None for one in readings),
        "all": len(readings),
        "form": form or NextReadingForm(initial={"reading": readings[at].pk}),
        "doubt": doubt,
    }
    return render(request, "quality/gauge_entry.html", context)


class RetakeForm(ReasonForm):
    reading = forms.IntegerField(min_value=0, max_value=2**62)


@action(INSPECTORS)
def retake(request: Request, pk: int) -> HttpResponse:
    gauge_reading_retake(user=request.user, study=_study(request, pk), **valid(RetakeForm(request.POST)))
    return go(request, reverse("quality:gauge_entry", args=[pk]))
