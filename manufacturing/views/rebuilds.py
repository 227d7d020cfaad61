"""The rebuild schedule, and one batch from its cores to rebuilt units."""

from typing import Any

import numpy as np
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.models.roles import SCHEDULERS
from common.services.audit import audit_trail
from common.views.forms import VersionField
from common.views.pages import Request, action, back, valid
from inventory.selectors.visible import PLACE
from manufacturing.methods.remanufacturing import any_fallout
from manufacturing.models import CorePart, Rebuild, WorkOrder
from manufacturing.selectors.limits import is_made_here
from manufacturing.selectors.rebuild_parts import part_plans
from manufacturing.selectors.rebuild_schedule import standings, visible_programmes, visible_rebuilds
from manufacturing.selectors.records import plan_date
from manufacturing.services.programmes import MOST_CORES
from manufacturing.services.rebuilds import JUDGES, rebuild_complete, rebuild_inspect, rebuild_parts_propose
from manufacturing.views.work_orders import routing_progress


def schedule_page(request: Request) -> HttpResponse:
    found = standings(list(visible_programmes(request.user)), plan_date(timezone.localdate()))
    context = {
        "standings": sorted(found, key=lambda one: (not one.lots[0], not one.cores_lacking)),
        "rebuilds": visible_rebuilds(request.user).filter(order__status__in=WorkOrder.OPEN),
    }
    return render(request, "manufacturing/rebuilds.html", context)


class InspectForm(forms.Form):
    version = VersionField()

    def __init__(self, parts: list[CorePart], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for part in parts:
            for name, words in (("as_is", "good as is"), ("rework", "good after rework")):
                label = f"{part}, {words}"
                widget = forms.NumberInput({"aria-label": label})
                self.fields[f"{name}_{part.pk}"] = forms.IntegerField(label=label, min_value=0, widget=widget)


class CompleteForm(forms.Form):
    good = forms.IntegerField(label="Rebuilt units", min_value=0, max_value=MOST_CORES)
    scrap = forms.IntegerField(label="Scrapped units", min_value=0, max_value=MOST_CORES, initial=0)
    version = VersionField()


def _parts(rebuild: Rebuild) -> list[CorePart]:
    return list(rebuild.programme.parts.select_related(*PLACE))


def rebuild_page(request: Request, pk: int) -> HttpResponse:
    rebuild = get_object_or_404(visible_rebuilds(request.user), pk=pk)
    order, plans, parts = rebuild.order, part_plans(rebuild, timezone.localdate()), _parts(rebuild)
    counts = InspectForm(parts, initial={"version": order.version})
    context = {
        "rebuild": rebuild,
        "order": order,
        "plans": [(plan, is_made_here(plan.part.item_location)) for plan in plans],
        "to_buy": any(plan.buy and not is_made_here(plan.part.item_location) for plan in plans),
        "fallout": any_fallout(np.array([plan.fallout for plan in plans])),
        "counts": [(p, p.quantity * order.quantity, counts[f"as_is_{p.pk}"], counts[f"rework_{p.pk}"]) for p in parts],
        "may_inspect": request.user.role in JUDGES,
        "form": CompleteForm(initial={"good": int(order.open_quantity), "version": order.version}),
        "steps": routing_progress(order),
        "trail": audit_trail(order),
    }
    return render(request, "manufacturing/rebuild.html", context)


@action(SCHEDULERS)
def propose(request: Request, pk: int) -> HttpResponse:
    lines = rebuild_parts_propose(user=request.user, rebuild=get_object_or_404(visible_rebuilds(request.user), pk=pk))
    return back(request, f"Lines added to the buyer's worklist: {len(lines)}.")


@action(JUDGES)
def inspect(request: Request, pk: int) -> HttpResponse:
    rebuild = get_object_or_404(visible_rebuilds(request.user), pk=pk)
    parts = _parts(rebuild)
    values = valid(InspectForm(parts, request.POST))
    found = {str(part): (values[f"as_is_{part.pk}"], values[f"rework_{part.pk}"]) for part in parts}
    rebuild_inspect(user=request.user, rebuild=rebuild, found=found, version=values["version"])
    return back(request, "The cores are taken from stock, and their parts are counted.")


@action(SCHEDULERS)
def complete(request: Request, pk: int) -> HttpResponse:
    rebuild = get_object_or_404(visible_rebuilds(request.user), pk=pk)
    rebuild_complete(user=request.user, rebuild=rebuild, **valid(CompleteForm(request.POST)))
    return back(request, "The rebuilt units are in stock, and their new parts are issued.")
