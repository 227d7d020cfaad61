"""The master schedule grid."""

from typing import Any

import django_filters
import django_tables2 as tables
import numpy as np
from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from common.models.roles import MANAGERS, SCHEDULERS
from common.selectors.prepared import prepared
from common.views.forms import AmountField, DayField, VersionField
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request, action, back, valid
from inventory.models import ItemLocation
from inventory.selectors.access import within
from inventory.selectors.visible import visible_item_locations
from inventory.views.filters import LocationFilter
from manufacturing.models import BomLine, Draft, MpsChange
from manufacturing.planning.capable import offer_for
from manufacturing.planning.loads import loads_with
from manufacturing.planning.schedule import SPANS, Schedule, week_dates
from manufacturing.selectors.plant import firm_weeks_load
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.schedules import frozen_until, schedule_version
from manufacturing.selectors.visible import visible_drafts
from manufacturing.services.mps import mps_change_decide, mps_edit


class MpsTable(tables.Table):
    sku = tables.Column("Item", accessor="item__sku")
    name = tables.Column(accessor="item__name", attrs={"td": {"class": "wide"}})
    family = tables.Column("Family", accessor="item__category")
    location = tables.Column()
    source = tables.Column("Source", accessor="sourcing", order_by=("source", "item__source"))
    on_hand = Number("On hand", accessor="stock__on_hand", default="0")

    def render_sku(self, record: ItemLocation) -> str:
        draft = self.request.GET.get("draft", "")
        return format_html(
            '<a href="{}{}">{}</a>',
            reverse("manufacturing:mps", args=[record.pk]),
            f"?draft={draft}" if draft.isdecimal() else "",
            record.item,
        )

    def value_sku(self, value: str) -> str:
        return value


class MpsFilter(django_filters.FilterSet):
    q = Search("item__sku", "item__name", "item__category", hint="Code, name or family")
    location = LocationFilter("location")
    used = django_filters.TypedChoiceFilter(
        label="Level",
        choices=[("", "End items and parts"), ("0", "End items"), ("1", "Parts")],
        coerce=lambda v: v == "1",
    )
    draft = django_filters.CharFilter(method=lambda rows, *_: rows, widget=forms.HiddenInput)


class MpsList(ListPage):
    title = "Master schedule"
    lead = "All that MRP plans: end items with a bill, then assemblies, then the rest. Open one for its weeks."
    empty = "Nothing is planned by MRP yet. Import made items and their bills, then run the plan."
    template_name = "manufacturing/mps_list.html"
    table_class = MpsTable
    filterset_class = MpsFilter

    def get_queryset(self) -> QuerySet[ItemLocation]:
        rows = visible_item_locations(self.request.user).filter(mode="mrp", active=True, item__active=True)
        rows = rows.select_related("supplied_by", "location__supplied_by")
        rows = rows.annotate(
            used=Exists(BomLine.objects.filter(component=OuterRef("item"))),
            has_bill=Exists(BomLine.objects.filter(parent=OuterRef("item"))),
        )
        return rows.order_by("-has_bill", "used", "item__sku")


class GridQuery(forms.Form):
    draft = forms.IntegerField(required=False, min_value=0, max_value=2**62)
    promise = AmountField(required=False, label="Quantity to promise")
    weeks = forms.TypedChoiceField(choices=[(n, n) for n in SPANS], coerce=int, required=False)


def _draft(request: Request) -> Draft | None:
    pk = valid(GridQuery(request.GET))["draft"]
    return None if pk is None else get_object_or_404(visible_drafts(request.user), pk=pk)


def _grid(request: Request, schedule: Schedule, version: int, draft: Draft | None) -> dict[str, Any]:
    where, as_of = schedule.where, schedule.as_of
    fence, query = frozen_until(where, as_of), valid(GridQuery(request.GET))
    span, wanted = query["weeks"] or SPANS[0], query["promise"]
    rows, weeks = schedule.rows(span), week_dates(as_of, span)
    firm = {
        max(w.week, weeks[0])
        for w in firm_weeks_load(schedule.catalogue, draft)
        if w.item_location_id == where.pk and (w.quantity or w.week >= weeks[0])
    }
    cells = [
        {"week": w, "label": f"{w.day} {w:%b}", "quantity": q, "firm": w in firm, "frozen": fence and w < fence}
        for w, q in zip(weeks, rows["due"], strict=True)
    ]
    loads = loads_with(schedule.catalogue, np.array([schedule.row]), schedule.orders, as_of, span)
    return {
        "where": where,
        "draft": draft,
        "schedule": schedule,
        "rows": rows,
        "cells": cells,
        "fence": fence,
        "version": version,
        "live": schedule.under(None).rows(span)["due"] if draft else None,
        "waiting": list(
            prepared(lambda pk: MpsChange.objects.filter(item_location=pk).select_related("requested_by"), where.pk)
        ),
        "loads": [(load.centre, load.capacity - load.hours) for load in loads],
        "materials": schedule.materials(span),
        "spans": SPANS,
        "wanted": wanted,
        "offer": wanted and offer_for(request.user, where, as_of, wanted, draft=draft),
    }


def mps_page(request: Request, pk: int) -> HttpResponse:
    where, draft = get_object_or_404(visible_item_locations(request.user), pk=pk), _draft(request)
    # The version comes first: a change made while the page is built must count as unseen.
    version = schedule_version(where).version
    schedule = Schedule(where, plan_date(timezone.localdate()), draft)
    return render(
        request, "manufacturing/mps.html", _grid(request, schedule, version, draft) | {"pulled": schedule.pulled}
    )


class EditForm(forms.Form):
    week = DayField()
    quantity = AmountField(required=False)
    version = VersionField()
    reason = forms.CharField(required=False, max_length=500)


@action(SCHEDULERS)
def edit(request: Request, pk: int) -> HttpResponse:
    where, draft = get_object_or_404(visible_item_locations(request.user), pk=pk), _draft(request)
    edited = mps_edit(user=request.user, where=where, draft=draft, **valid(EditForm(request.POST)))
    return render(request, "manufacturing/grid.html", _grid(request, edited.schedule, edited.version, draft))


@action(MANAGERS)
def decide(request: Request, pk: int) -> HttpResponse:
    change = get_object_or_404(within(MpsChange.objects.all(), request.user), pk=pk)
    mps_change_decide(user=request.user, change=change, approve="approve" in request.POST)
    return back(request, "The change is made." if "approve" in request.POST else "The change is turned down.")
