from collections.abc import Mapping
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from common.documents.charts import Chart, Series
from common.documents.tables.writing import FORMATS, download
from common.methods.errors import Refused
from common.models.roles import PLANNERS, STAFF
from common.views.lists import ListPage, Search
from common.views.pages import Request, action, go, valid
from inventory.models import Location
from inventory.selectors.access import within
from studies.documents.sheets import study_rows
from studies.models import SavedStudy
from studies.planning.filling import study_fill, study_named
from studies.planning.frame import GROUPS, Study, studies
from studies.planning.inputs import Grid, as_typed
from studies.selectors.saved import saved_studies
from studies.services import study_copy, study_delete, study_propose, study_save


def index(request: Request) -> HttpResponse:
    groups = [(group, [one for one in studies().values() if one.group == group]) for group in GROUPS]
    return render(request, "studies/index.html", {"groups": groups})


def _shown(result: dict[str, Any] | None) -> dict[str, Any]:
    if result is None:
        return {}
    chart = result["chart"] and Chart(
        **result["chart"] | {"series": [Series(**one) for one in result["chart"]["series"]]}
    )
    end = max((bar["start"] + bar["length"] for bar in result["gantt"]), default=0) or 1
    bars = [
        bar | {f"{name}_share": 100 * bar[name] / end for name in ("start", "length", "slack")}
        for bar in result["gantt"]
    ]
    sheets = []
    for table in result["tables"]:
        words = [any(isinstance(row[at], str) for row in table["rows"]) for at in range(len(table["header"]))]
        rows = [list(zip(row, words, strict=True)) for row in table["rows"]]
        sheets.append({"title": table["title"], "header": list(zip(table["header"], words, strict=True)), "rows": rows})
    return {"advice": result["advice"], "picture": chart, "bars": bars, "sheets": sheets}


def _page(request: Request, study: Study, values: Mapping[str, Any], **more: Any) -> HttpResponse:
    def text(one: Any) -> str:
        value = values.get(one.name)
        return one.as_text(value) if isinstance(one, Grid) and not isinstance(value, str) else as_typed(value)

    fields = [{"input": one, "grid": isinstance(one, Grid), "text": text(one)} for one in study.inputs]
    places = within(Location.objects.filter(active=True), request.user, "pk")
    return render(request, "studies/study.html", {"study": study, "fields": fields, "places": places} | more)


def study_page(request: Request, kind: str) -> HttpResponse:
    """A POST only works the study out, so anyone may send one."""
    study = study_named(kind)
    if request.method == "POST":
        return render(request, "studies/result.html", _shown(study.run(study.read(request.POST))))
    values, source = study.example, "a worked example"
    try:
        if "fill" in request.GET:
            values = study_fill(
                user=request.user, study=study, sku=request.GET.get("sku", ""), location=request.GET.get("location", "")
            )
            source = "company data where there is any, and the example elsewhere"
        return _page(request, study, values, source=source, **_shown(study.run(study.read(values))))
    except Refused as error:
        return _page(request, study, values, source=source, error=error)


@action(STAFF)
def save(request: Request, kind: str) -> HttpResponse:
    saved = study_save(
        user=request.user, study=study_named(kind), raw=request.POST, name=request.POST.get("study_name", "")
    )
    return go(request, saved.get_absolute_url(), "Saved.")


def saved_page(request: Request, pk: int) -> HttpResponseBase:
    saved = get_object_or_404(saved_studies(request.user), pk=pk)
    if request.GET.get("export") in FORMATS:
        return download(f"study-{pk}", [saved.name], study_rows(saved), request.GET["export"])
    return _page(request, study_named(saved.kind), saved.inputs, saved=saved, **_shown(saved.result))


@action(STAFF)
def copy(request: Request, pk: int) -> HttpResponse:
    return go(
        request,
        study_copy(user=request.user, saved=get_object_or_404(saved_studies(request.user), pk=pk)).get_absolute_url(),
        "Copied.",
    )


@action(STAFF)
def delete(request: Request, pk: int) -> HttpResponse:
    study_delete(user=request.user, saved=get_object_or_404(saved_studies(request.user), pk=pk))
    return go(request, reverse("studies:list"), "The study is deleted.")


class SavedTable(tables.Table):
    name = tables.Column(linkify=True)
    advice = tables.Column("What it says", orderable=False, attrs={"td": {"class": "wide"}})
    created_by = tables.Column("By")
    created_at = tables.DateColumn(verbose_name="Saved")


class SavedFilter(django_filters.FilterSet):
    q = Search("name", "advice", "kind")


class SavedList(ListPage):
    title = "Saved studies"
    empty = "Open a study, change its inputs and save it."
    table_class = SavedTable
    filterset_class = SavedFilter

    def get_queryset(self) -> QuerySet[SavedStudy]:
        return saved_studies(self.request.user).defer("inputs", "result")


class ItemForm(forms.Form):
    sku = forms.CharField(label="Item code")
    location = forms.CharField()


@action(PLANNERS)
def propose(request: Request, pk: int) -> HttpResponse:
    saved = get_object_or_404(saved_studies(request.user), pk=pk)
    line = study_propose(user=request.user, saved=saved, **valid(ItemForm(request.POST)))
    return go(request, line.get_absolute_url(), "The buy is on the worklist.")
