"""The forms that change a line and its rows."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from assembly.models import Element, Job, Line, Option, ProductModel
from assembly.services.lines import line_save, row_delete, row_save
from assembly.views.finding import OnLine, find_line
from assembly.views.forms import FIELDS, record_form
from common.methods.errors import Conflict
from common.models.roles import SCHEDULERS
from common.views.pages import FormPage, go
from inventory.selectors.access import within

#: Each kind of row by its name in URLs, with the page that lists it.
ROWS: dict[str, tuple[Any, str]] = {
    "element": (Element, "assembly:elements"),
    "model": (ProductModel, "assembly:products"),
    "option": (Option, "assembly:products"),
    "job": (Job, "assembly:jobs"),
}


class RecordPage(FormPage):
    template_name = "assembly/form.html"
    roles = SCHEDULERS
    record: Any

    @property
    def versioned(self) -> Line:
        return getattr(self.record, "line", self.record)

    def get_form_class(self) -> type[forms.Form]:
        return record_form(type(self.record))

    def get_initial(self) -> dict[str, Any]:
        values = {name: getattr(self.record, name) for name in FIELDS[type(self.record)]}
        return values | {"version": self.versioned.version}

    def store(self, values: dict[str, Any]) -> HttpResponse:
        raise NotImplementedError

    def save(self, values: dict[str, Any]) -> HttpResponse:
        try:
            return self.store(values)
        except Conflict as error:
            # What was typed comes back with the new version, so that saving again is a choice made knowingly.
            typed = self.request.POST.copy()
            typed["version"] = str(self.versioned.version)
            self.request.POST = typed  # type: ignore[assignment]
            form = self.get_form()
            form.is_valid()
            form.add_error(None, str(error))
            return self.form_invalid(form)


class LineForm(RecordPage):
    @cached_property
    def record(self) -> Line:
        return find_line(self.request, self.kwargs["pk"]) if self.kwargs else Line()

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        form.fields["location"].queryset = within(form.fields["location"].queryset, self.request.user, "pk")
        return form

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        self.title = f"Settings of line {self.record}" if self.record.pk else "Add an assembly line"
        return super().get_context_data(line=self.record, **context)

    def store(self, values: dict[str, Any]) -> HttpResponse:
        line = line_save(user=self.request.user, line=self.record if self.record.pk else None, **values)
        url = line.get_absolute_url() if self.record.pk else reverse("assembly:elements", args=[line.pk])
        return go(self.request, url, f"Saved line {line}.")


class RowForm(OnLine, RecordPage):
    noun = ""

    @cached_property
    def record(self) -> Any:
        model = ROWS[self.noun][0]
        if "row" in self.kwargs:
            row = get_object_or_404(model, line=self.line, pk=self.kwargs["row"])
            row.line = self.line
            return row
        return model(line=self.line)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        editing = "row" in self.kwargs
        self.title = f"Change {self.noun}" if editing else f"Add {self.noun}"
        if self.noun == "element":
            self.lead = f"The time is in {self.line.time_unit}."
        return super().get_context_data(deletable=editing, another=not editing, **context)

    def store(self, values: dict[str, Any]) -> HttpResponse:
        user, listed = self.request.user, reverse(ROWS[self.noun][1], args=[self.line.pk])
        if "delete" in self.request.POST and self.record.pk:
            row_delete(user=user, row=self.record, version=values["version"])
            return go(self.request, listed, f"Deleted {self.noun} {self.record}.")
        row = row_save(user=user, row=self.record, **values)
        return go(
            self.request, self.request.path if "another" in self.request.POST else listed, f"Saved {self.noun} {row}."
        )
