"""The list page: a sortable, filtered, paged table that exports what it shows."""

from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.text import capfirst, slugify
from django_filters.views import FilterView

from common.documents.tables.writing import FORMATS, download
from common.models.roles import EVERYONE, Roles, require_role
from common.templatetags import common as tags
from common.views.pages import Request, valid

RIGHT = {"th": {"class": "num"}, "td": {"class": "num"}}


class Number(tables.Column):
    """A right-aligned figure. Exports keep the full value."""

    def __init__(self, *args: Any, places: int | None = None, **options: Any) -> None:
        super().__init__(*args, attrs=RIGHT, **options)
        self.places = places

    def render(self, value: Any) -> str:
        return tags.num(value, self.places)

    def value(self, value: Any) -> Any:
        return value


class Money(Number):
    def render(self, value: Any) -> str:
        return tags.money(value)


class Percent(Number):
    def render(self, value: Any) -> str:
        return tags.percent(value, self.places or 0)


class Badge(tables.Column):
    def render(self, value: Any) -> str:
        return tags.badge(capfirst(value))

    def value(self, value: Any) -> Any:
        return value


class Search(django_filters.CharFilter):
    """One box that looks in several fields."""

    def __init__(self, *fields: str, hint: str = "Filter") -> None:
        super().__init__(label=hint, widget=forms.TextInput({"type": "search", "placeholder": hint}))
        self.fields = fields

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        for word in (value or "").split()[:8]:
            qs = qs.filter(reduce(or_, (Q(**{f"{name}__icontains": word}) for name in self.fields)))
        return qs


class PagingForm(forms.Form):
    per_page = forms.IntegerField(label="Rows on a page", min_value=1, max_value=2000)


class ListPage(tables.SingleTableMixin, FilterView):
    """Set `title`, `table_class`, `filterset_class`, `empty` and `get_queryset`.

    For buttons, extend common/list.html and fill its `actions` block.
    """

    template_name = "common/list.html"
    request: Request
    roles: Roles = EVERYONE
    title = ""
    lead = ""
    #: What to do next, shown when there are no rows at all.
    empty = ""
    filterset_fields: list[str] = []
    table_pagination = {"per_page": 50}

    def get_table_kwargs(self) -> dict[str, Any]:
        return {"default": tags.NONE}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_role(self.request.user, self.roles, "see this page")
        if "per_page" in request.GET:
            valid(PagingForm(request.GET))
        form = request.GET.get("export")
        if form not in FORMATS:
            return super().get(request, *args, **kwargs)
        self.object_list = self.get_filterset(self.get_filterset_class()).qs
        self.table_pagination = False  # type: ignore[assignment]
        rows: Iterator[list[Any]] = self.get_table(**self.get_table_kwargs()).as_values()
        return download(slugify(self.title), next(rows), rows, form)
