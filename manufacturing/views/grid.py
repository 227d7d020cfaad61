"""The master schedule of many items at once."""

import json
from typing import Any

import django_filters
from django import forms
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.methods.amounts import plain
from common.methods.errors import Refused
from common.models import User
from common.models.roles import SCHEDULERS
from common.views.forms import AmountField, DayField, VersionField
from common.views.lists import Search
from common.views.pages import Request, action, valid
from inventory.models import ItemLocation
from inventory.selectors.visible import visible_item_locations
from inventory.views.filters import LocationFilter
from manufacturing.models import BomLine, Draft, Programme
from manufacturing.planning.grid import grid_of
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.visible import visible_drafts
from manufacturing.services.mps import MOST_CELLS, Cell, mps_edit_many
from manufacturing.views.filters import CentreFilter, FamilyFilter

PAGE_ITEMS = 40
SPANS = 13, 26, 52


class GridFilter(django_filters.FilterSet):
    q = Search("item__sku", "item__name", hint="Code or name")
    family = FamilyFilter("item")
    centre = CentreFilter("item")
    location = LocationFilter("location")


def scheduled_items(user: User) -> QuerySet[ItemLocation]:
    """What MRP plans to make, end items first. Cards and cores order the others."""
    by_default = Q(source="", item__source="make", supplied_by=None, location__supplied_by=None)
    rows = visible_item_locations(user).filter(
        by_default | Q(source="make"),
        mode="mrp",
        active=True,
        item__active=True,
        item__phantom=False,
        location__active=True,
    )
    rows = rows.exclude(kanban__active=True).exclude(pk__in=Programme.objects.values("item_location"))
    return rows.alias(used=Exists(BomLine.objects.filter(component=OuterRef("item")))).order_by(
        "used", "item__sku", "pk"
    )


class GridQuery(forms.Form):
    draft = forms.IntegerField(required=False, min_value=0, max_value=2**62)
    weeks = forms.TypedChoiceField(choices=[(n, n) for n in SPANS], coerce=int, required=False)


def _draft(request: Request) -> Draft | None:
    pk = valid(GridQuery(request.GET))["draft"]
    return None if pk is None else get_object_or_404(visible_drafts(request.user), pk=pk)


def _context(request: Request) -> dict[str, Any]:
    chosen, draft = GridFilter(request.GET, scheduled_items(request.user), request=request), _draft(request)
    valid(chosen.form)
    page, span = (
        Paginator(chosen.qs, PAGE_ITEMS).get_page(request.GET.get("page")),
        valid(GridQuery(request.GET))["weeks"],
    )
    grid = grid_of(list(page), plan_date(timezone.localdate()), span or SPANS[0], draft)
    fenced = not draft and any(line.weeks[0].frozen for line in grid.lines)
    return {"filter": chosen, "page": page, "grid": grid, "draft": draft, "spans": SPANS, "fenced": fenced}


def grid_page(request: Request) -> HttpResponse:
    return render(request, "manufacturing/many.html", _context(request))


class CellForm(forms.Form):
    where = forms.IntegerField(min_value=0, max_value=2**62)
    week = DayField()
    version = VersionField()
    quantity = AmountField(required=False)


class EditForm(forms.Form):
    #: A line for each cell: the fields of `CellForm`, with tabs between.
    cells = forms.CharField(strip=False)
    reason = forms.CharField(required=False, max_length=500)


def _cells(user: User, text: str) -> list[Cell]:
    typed = [
        CellForm(dict(zip(CellForm.base_fields, line.split("\t"), strict=False)))
        for line in text.splitlines()[: MOST_CELLS + 1]
    ]
    ids = [form.cleaned_data.get("where", 0) for form in typed if form.is_valid() or form.errors]
    places, cells = visible_item_locations(user).in_bulk(ids), []
    for form, pk in zip(typed, ids, strict=True):
        if pk not in places:
            raise Refused("One of the items is not there, or not at one of your locations. Nothing was saved.")
        if form.errors:
            week, figure = form.data.get("week"), form.data.get("quantity", "")[:40]
            raise Refused(f"{places[pk]} in the week of {week}: {figure!r} is not a quantity. Nothing was saved.")
        cells.append(Cell(**form.cleaned_data | {"where": places[pk]}))
    return cells


@action(SCHEDULERS)
def grid_edit(request: Request) -> HttpResponse:
    values = valid(EditForm(request.POST))
    cells = _cells(request.user, values["cells"])
    before, _ = mps_edit_many(user=request.user, cells=cells, reason=values["reason"], draft=_draft(request))
    undo = [[cell.where.pk, str(cell.week), "" if cell.quantity is None else plain(cell.quantity)] for cell in before]
    return render(request, "manufacturing/many_grid.html", _context(request) | {"undo": json.dumps(undo)})
