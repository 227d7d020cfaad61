from typing import Any

import django_filters
import django_tables2 as tables
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from common.models.roles import ADMINS
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request
from fillrate.selectors.data_health import BY_NAME, CHECKS

FIGURES = ("quantity", "on_hand", "value")


def health_page(request: Request) -> HttpResponse:
    found = [(check, check.rows(request.user).count()) for check in CHECKS]
    return render(request, "fillrate/health.html", {"checks": sorted(found, key=lambda pair: not pair[1])})


class HealthList(ListPage):
    template_name = "fillrate/health_list.html"
    table_class = tables.Table
    empty = "There are none."

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        if kwargs["name"] not in BY_NAME:
            raise Http404
        self.check = BY_NAME[kwargs["name"]]
        self.title, self.lead = self.check.title, self.check.effect

    def get_queryset(self) -> Any:
        return self.check.rows(self.request.user).values(*self.check.columns.values(), self.check.link[1])

    def get_filterset_class(self) -> type[django_filters.FilterSet]:
        texts = [field for field in self.check.columns.values() if field not in (*FIGURES, "due_on")]
        return type("HealthFilter", (django_filters.FilterSet,), {"q": Search(*texts)})

    def get_table_kwargs(self) -> dict[str, Any]:
        page, argument = self.check.link
        opens = self.request.user.role in ADMINS or not page.startswith("admin:")
        columns: list[tuple[str, tables.Column]] = []
        for heading, field in self.check.columns.items():
            link = (lambda record: reverse(page, args=[record[argument]])) if opens and not columns else False
            kind = Number if field in FIGURES else tables.Column
            columns.append((field, kind(heading, linkify=link)))
        return super().get_table_kwargs() | {"extra_columns": columns}
