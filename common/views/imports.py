"""The import pages: bring files, see how they are read and what they would change, then load them."""

from copy import deepcopy
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from common.documents.tables.answers import answer_key, checked_answers
from common.documents.tables.base import TABLES, importable_tables
from common.documents.tables.files import SUFFIXES
from common.documents.tables.names import name_key
from common.documents.tables.writing import attachment
from common.methods.errors import Refused
from common.models import Import
from common.models.roles import ADMINS, require_role
from common.services import uploads
from common.services.sources import Choices
from common.templatetags.common import badge
from common.views.forms import VersionField
from common.views.import_previews import shown
from common.views.lists import ListPage, Search
from common.views.pages import Request, action, go, valid

TONES = {"refused": "bad", "ready": "info", "loaded": "good"}
ENCODINGS = {
    "": "Detect",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
    "cp850": "DOS",
    "mac_roman": "Macintosh",
}


class ImportTable(tables.Table):
    id = tables.Column("Import", linkify=True)
    file_names = tables.Column("Files", linkify=True, orderable=False, attrs={"td": {"class": "clip"}})
    status = tables.Column()
    user = tables.Column("By", default="Command")
    created_at = tables.DateTimeColumn(verbose_name="When")
    summary = tables.Column("Result", orderable=False, attrs={"td": {"class": "wide"}})

    def render_file_names(self, value: list[str]) -> str:
        return ", ".join(value)

    def value_file_names(self, value: list[str]) -> str:
        return ", ".join(value)

    def render_status(self, record: Import) -> str:
        return badge(uploads.upload_refresh(record).get_status_display(), TONES.get(record.status, ""))

    def value_status(self, record: Import) -> str:
        return record.status


class ImportFilter(django_filters.FilterSet):
    q = Search("file_names", "summary", "user__username")
    status = django_filters.ChoiceFilter(choices=Import.Status.choices, empty_label="Any status")


class ImportList(ListPage):
    roles = ADMINS
    title = "Import"
    lead = "Bring files as you have them. You see what would change before anything is stored."
    empty = "Nothing has been imported yet."
    template_name = "common/imports.html"
    table_class = ImportTable
    filterset_class = ImportFilter
    queryset = Import.objects.select_related("user", "run").defer("sheets", "choices")
    extra_context = {"importable": importable_tables, "accept": ",".join(sorted(SUFFIXES))}


class UploadForm(forms.Form):
    table = forms.CharField(required=False, max_length=40)
    replace = forms.BooleanField(required=False)


class ReviewForm(forms.Form):
    version = VersionField()
    replace = forms.BooleanField(required=False)
    encoding = forms.ChoiceField(choices=list(ENCODINGS.items()), required=False)


@action(ADMINS)
def upload(request: Request) -> HttpResponse:
    values, files = valid(UploadForm(request.POST)), [file for _, some in request.FILES.lists() for file in some]
    made = uploads.upload_create(
        user=request.user,
        files=files,
        choices=Choices(values["table"], answers={"unknown": "first"}),
        replace=values["replace"],
    )
    return go(request, made.get_absolute_url())


def import_page(request: Request, pk: int) -> HttpResponse:
    require_role(request.user, ADMINS, "see imports")
    record = uploads.upload_refresh(get_object_or_404(Import.objects.select_related("run", "user"), pk=pk))
    if request.headers.get("HX-Request") and not record.working:
        return go(request, record.get_absolute_url())
    sheets = [shown(sheet) for sheet in record.sheets]
    context = {"record": record, "tone": TONES.get(record.status, ""), "importable": importable_tables()}
    context |= {"sheets": sheets, "answered": any(sheet["lasting"] for sheet in sheets)}
    return render(request, "common/import.html", context | {"encodings": ENCODINGS})


def _answers(request: Request, at: int, sheet: dict[str, Any]) -> dict[str, str]:
    """What the form says of one sheet: to its questions, for the columns that it lacks, and by a remedy's button."""
    answers = {
        question.get("key") or answer_key(question["topic"], question["column"]): request.POST.get(f"answer-{at}-{n}")
        for n, question in enumerate(sheet.get("questions", []))
    }
    answers |= {answer_key("every", name): request.POST.get(f"every-{at}-{name}") for name in sheet.get("lacks", [])}
    given = {key: answer.strip() for key, answer in answers.items() if answer}
    key, pressed, answer = request.POST.get(f"remedy-{at}", "").partition("=")
    return checked_answers(given | ({key: answer} if pressed else {}))


def _said(request: Request, record: Import) -> Choices:
    """The record's choices, with whatever the form changes."""
    choices = Choices(**deepcopy(record.choices))
    for at, sheet in enumerate(record.sheets):
        said: dict[str, Any] = choices.sheets.get(sheet["source"], {})
        table = request.POST.get(f"table-{at}", sheet["table"])
        if table != sheet["table"]:
            choices.sheets[sheet["source"]] = {"table": table}
            continue
        for column in sheet.get("columns", []):
            chosen = request.POST.get(f"column-{at}-{column['position']}", column["column"])
            if chosen != column["column"] and chosen in ["", *TABLES[table]().readable]:
                said.setdefault("mapping", {})[name_key(column["header"])] = chosen
        if answers := _answers(request, at, sheet):
            said.setdefault("answers", {}).update(answers)
        if said:
            choices.sheets[sheet["source"]] = said
    return choices


@action(ADMINS)
def decide(request: Request, pk: int) -> HttpResponse:
    record, values = get_object_or_404(Import, pk=pk), valid(ReviewForm(request.POST))
    which: dict[str, Any] = {"user": request.user, "pk": pk, "version": values["version"]}
    choices = _said(request, record)
    choices.encoding = values["encoding"]
    if "discard" in request.POST:
        uploads.upload_discard(**which)
    elif "confirm" in request.POST and (choices, values["replace"]) == (Choices(**record.choices), record.replace):
        if record.doubts and request.POST["confirm"] != "anyway":
            raise Refused(
                f"{record.doubts[0]['source']} is in doubt. Look at it again, and load it anyway if it is right."
            )
        uploads.upload_confirm(**which, save_answers="save_answers" in request.POST)
    else:
        uploads.upload_check(**which, choices=choices, replace=values["replace"])
    return go(request, record.get_absolute_url())


def bad_rows(request: Request, pk: int, sheet: int) -> HttpResponseBase:
    require_role(request.user, ADMINS, "see imports")
    return attachment(*uploads.bad_rows_of(get_object_or_404(Import, pk=pk), sheet))
