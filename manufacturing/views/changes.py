"""What changed since the run before."""

import django_tables2 as tables
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from common.views.lists import Money, Number, PagingForm
from common.views.pages import Request, valid
from manufacturing.planning.changes import plan_changes


class ChangeTable(tables.Table):
    where = tables.Column(
        "Item", order_by="where__item__sku", linkify=lambda value: reverse("manufacturing:mps", args=[value.pk])
    )
    name = tables.Column(accessor="where__item__name", attrs={"td": {"class": "clip"}})
    before = Number("Was")
    after = Number("Is")
    difference = Number("Change")
    week = tables.DateColumn(verbose_name="From the week of")
    value = Money("Cost of what changed or moved")
    why = tables.Column(orderable=False, attrs={"td": {"class": "wide"}})


def changes_page(request: Request) -> HttpResponse:
    found, words = plan_changes(request.user), request.GET.get("q", "").casefold().split()
    rows = [
        one
        for one in found.changes
        if all(w in f"{one.where} {one.where.item.name} {one.where.item.category}".casefold() for w in words)
    ]
    table = ChangeTable(rows, default="")
    if "per_page" in request.GET:
        valid(PagingForm(request.GET))
    tables.RequestConfig(request, paginate={"per_page": 50}).configure(table)
    return render(request, "manufacturing/changes.html", {"found": found, "table": table})
