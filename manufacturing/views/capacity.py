"""Load by work centre, and drafts that change it."""

from datetime import date, timedelta
from typing import Any

import numpy as np
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.days import monday
from common.models import Company
from common.models.roles import SCHEDULERS
from common.views.forms import DayField
from common.views.pages import Request, action, go, valid
from inventory.methods.timeline import Kind
from inventory.models import WorkCenter
from manufacturing.models import WorkOrder
from manufacturing.planning.drafts import draft_compare
from manufacturing.planning.loads import Load, detailed_loads, orders_on, rough_cut_loads
from manufacturing.planning.schedule import week_dates
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.visible import visible_centres, visible_drafts
from manufacturing.services import drafts

SUPPLY_NAMES = {Kind.PLANNED: "Planned order", Kind.FIRM: "Firm order", Kind.WORK_ORDER: "Work order"}


def load_chart(load: Load, as_of: date, tried: Load | None = None, rough: bool = False) -> Chart:
    weeks, url = week_dates(as_of), reverse("manufacturing:centre", args=[load.centre.pk])
    links = [f"{url}?week={week}{'&rough' * rough}" for week in weeks]
    series = [
        Series("Load", load.hours - load.over, "bar", links=links),
        Series("Over capacity", load.over, "bar", "bad", links=links),
    ]
    if tried:
        series = [Series("Live", load.hours, "bar", "muted"), Series("Draft", tried.hours, "bar")]
    series.append(Series("Capacity", load.capacity, "step", "warn", dashed=True))
    return Chart(
        f"Weekly load on {load.centre}",
        [f"{w.day} {w:%b}" for w in weeks],
        series,
        "Hours",
        stacked=not tried,
        height=220,
    )


def loads_for(centres: list[WorkCenter], as_of: date, rough: bool) -> list[Load]:
    if rough:
        return rough_cut_loads(centres, as_of)
    catalogue, orders = orders_on(centres, as_of)
    return detailed_loads(centres, catalogue, orders, as_of)


def capacity_page(request: Request) -> HttpResponse:
    as_of, rough = plan_date(timezone.localdate()), "rough" in request.GET
    loads = sorted(
        loads_for(list(visible_centres(request.user).filter(vendor=None)), as_of, rough),
        key=lambda load: -load.over.sum(),
    )
    return render(
        request,
        "manufacturing/capacity.html",
        {"rough": rough, "loads": [(load, load_chart(load, as_of, rough=rough)) for load in loads]},
    )


def orders_behind(load: Load, as_of: date, week: date) -> list[dict[str, Any]]:
    if load.work is None:
        return []
    catalogue, orders, hours = load.work.catalogue, load.work.orders, load.work.hours
    day = load.work.day - (monday(week) - as_of).days
    chosen = np.flatnonzero((day >= 0) & (day < 7) & (hours > 0))
    chosen = chosen[np.argsort(-hours[chosen])][:500]
    ids = np.zeros(len(orders), np.int64) if load.work.work_order_id is None else load.work.work_order_id
    work_orders = WorkOrder.objects.in_bulk(ids[chosen].tolist())
    return [
        {
            "work_order": work_orders.get(int(ids[at])),
            "id": int(catalogue.ids[orders.row[at]]),
            "sku": catalogue.sku[orders.row[at]],
            "kind": SUPPLY_NAMES[orders.kind[at]],
            "start_on": as_of + timedelta(int(orders.start[at])),
            "due_on": as_of + timedelta(int(orders.due[at])),
            "quantity": orders.quantity[at],
            "hours": hours[at],
        }
        for at in chosen
    ]


class WeekForm(forms.Form):
    week = DayField(required=False)


def centre_page(request: Request, pk: int) -> HttpResponse:
    centre, as_of = get_object_or_404(visible_centres(request.user), pk=pk), plan_date(timezone.localdate())
    week = monday(valid(WeekForm(request.GET))["week"] or as_of)
    rough = "rough" in request.GET
    (load,) = loads_for([centre], as_of, rough)
    context = {
        "load": load,
        "rough": rough,
        "picture": load_chart(load, as_of, rough=rough),
        "orders": orders_behind(load, as_of, week),
        "week": week,
        "weeks": week_dates(as_of),
    }
    return render(request, "manufacturing/centre.html", context)


@action(SCHEDULERS)
def level(request: Request, pk: int) -> HttpResponse:
    centre = get_object_or_404(visible_centres(request.user), pk=pk)
    draft = drafts.draft_level(user=request.user, centre=centre, as_of=plan_date(timezone.localdate()))
    return go(request, draft.get_absolute_url(), "Nothing changes until you apply this draft.")


def draft_list(request: Request) -> HttpResponse:
    return render(request, "manufacturing/drafts.html", {"drafts": visible_drafts(request.user)})


class NameForm(forms.Form):
    name = forms.CharField(max_length=100)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, required=False)


@action(SCHEDULERS)
def draft_add(request: Request) -> HttpResponse:
    draft = drafts.draft_create(user=request.user, **valid(NameForm(request.POST)))
    return go(request, f"{reverse('manufacturing:mps_list')}?draft={draft.pk}", f"Choose an item to change in {draft}.")


def draft_page(request: Request, pk: int) -> HttpResponse:
    draft, as_of = get_object_or_404(visible_drafts(request.user), pk=pk), plan_date(timezone.localdate())
    live, tried = draft_compare(user=request.user, draft=draft, as_of=as_of)
    labels = {
        "overload_hours": "Hours over capacity",
        "shortages": "Items that run short",
        "late_orders": "Late customer order lines",
        "stock_value": f"Average stock value, {Company.current().currency}",
    }
    return render(
        request,
        "manufacturing/draft.html",
        {
            "draft": draft,
            "measures": [(label, getattr(live, name), getattr(tried, name)) for name, label in labels.items()],
            "charts": [
                (a.centre, load_chart(a, as_of, b))
                for a, b in zip(live.loads, tried.loads, strict=True)
                if not np.allclose(a.hours, b.hours)
            ],
            "weeks": draft.weeks.select_related("item_location__item", "item_location__location"),
        },
    )


@action(SCHEDULERS)
def draft_apply(request: Request, pk: int) -> HttpResponse:
    draft = get_object_or_404(visible_drafts(request.user), pk=pk)
    waiting = drafts.draft_apply(user=request.user, draft=draft, **valid(ReasonForm(request.POST)))
    frozen = f" Frozen weeks that wait for a manager: {waiting}." if waiting else ""
    return go(request, reverse("manufacturing:actions"), f"The draft is applied. Run MRP to plan its parts.{frozen}")


@action(SCHEDULERS)
def draft_discard(request: Request, pk: int) -> HttpResponse:
    drafts.draft_discard(user=request.user, draft=get_object_or_404(visible_drafts(request.user), pk=pk))
    return go(request, reverse("manufacturing:drafts"), "The draft is discarded.")
