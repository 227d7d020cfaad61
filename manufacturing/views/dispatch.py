"""Dispatch lists: the whole shop, or one work centre."""

from typing import Any

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify

from common.documents.tables.writing import FORMATS, download
from common.models.roles import SCHEDULERS
from common.selectors.access import allowed_locations
from common.views.pages import Request, action, go, valid
from inventory.models import WorkCenter
from manufacturing.methods.dispatching import RULES
from manufacturing.selectors.dispatch import Line, Shop
from manufacturing.selectors.shop_lists import scheduled_lines
from manufacturing.selectors.standing import Standing, published_schedule, published_standing
from manufacturing.selectors.visible import visible_centres
from manufacturing.services.dispatch import dispatch_rule_set
from manufacturing.views.gantt import Gantt

#: A page shows this many lines of a list; an export has all.
MOST_LINES = 200
COLUMNS = ["work_center", "order", "sku", "step", "quantity", "hours"]
COLUMNS += ["start_on", "finish_on", "due_on", "critical_ratio", "days_late", "running", "machine", "start", "end"]


def line_values(line: Line) -> dict[str, Any]:
    order, step = line.order, line.step
    what = line.centre.code, order.number, order.item_location.item.sku, step.step, line.units
    when = line.start_on, line.finish_on, order.due_on, round(line.critical_ratio, 4), line.days_late, line.running
    return dict(zip(COLUMNS, (*what, line.hours, *when, line.machine, line.starts_at, line.ends_at), strict=True))


class RuleForm(forms.Form):
    rule = forms.ChoiceField(choices=RULES, required=False)
    centre = forms.IntegerField(required=False, min_value=0, max_value=2**62)


def _centres(request: Request, pk: int | None) -> list[WorkCenter]:
    centres = visible_centres(request.user)
    return list(centres) if pk is None else [get_object_or_404(centres, pk=pk)]


def _gantt(shop: Shop, centres: list[WorkCenter], lines: list[Line], by_order: bool) -> Gantt:
    places = {centre.location for centre in centres}
    gantt = Gantt(lines, shop.today, places.pop() if len(places) == 1 else None)
    for line in lines if by_order else []:
        label = f"{line.order} {line.order.item_location.item}"
        gantt.add(label, line.order.get_absolute_url(), [line], line.order.due_on)
    for centre in [] if by_order else centres:
        url = reverse("manufacturing:dispatch_list", args=[centre.pk])
        gantt.add(f"{centre} {centre.name}", url, [line for line in lines if line.step.work_center_id == centre.pk])
    return gantt


def _export(request: Request, centre: WorkCenter | None, lines: list[Line]) -> HttpResponseBase | None:
    if (form := request.GET.get("export")) not in FORMATS:
        return None
    rows = (list(line_values(line).values()) for line in lines)
    return download(slugify(f"dispatch {centre or ''}"), COLUMNS, rows, str(form))


def _scheduled_page(request: Request, standing: Standing, centre: WorkCenter | None, lines: list[Line]) -> HttpResponse:
    context = {
        "centre": centre,
        "centres": visible_centres(request.user).select_related(None),
        "lines": lines[:MOST_LINES],
        "count": len(lines),
        "new": {one.of.order.pk for one in standing.outcomes if one.new},
        "left_out": standing.left_out(request.user)[:MOST_LINES],
    }
    return render(request, "manufacturing/dispatch_scheduled.html", context)


def dispatch_page(request: Request, pk: int | None = None) -> HttpResponseBase:
    centres = _centres(request, pk)
    ids, tried = {centre.pk for centre in centres}, valid(RuleForm(request.GET))["rule"]
    centre = None if pk is None else centres[0]
    if not tried and (standing := published_standing()):
        lines = scheduled_lines(standing, ids, request.user)
        return _export(request, centre, lines) or _scheduled_page(request, standing, centre, lines)
    shop = Shop(timezone.localdate())
    if exported := _export(request, centre, lines := shop.lines(ids, tried)):
        return exported
    own, allowed = {shop.rule_of(pk) for pk in ids}, allowed_locations(request.user)
    in_force = own.pop() if len(own) == 1 else ""
    shown = lines[:MOST_LINES] if centre else lines
    context = {
        "centre": centre,
        "centres": visible_centres(request.user),
        "lines": shown,
        "count": len(lines),
        "gantt": _gantt(shop, centres, shown, by_order=centre is not None),
        "rules": [(rule, RULES[rule], measures) for rule, measures in shop.compare(ids).items()],
        "in_force": in_force,
        "rule": tried or in_force,
        "rule_name": RULES.get(tried or in_force, "Each centre's own rule"),
        "unlisted": [one for one in shop.unlisted if not allowed or one[0].item_location.location_id in allowed][
            :MOST_LINES
        ],
    }
    return render(request, "manufacturing/dispatch.html", context)


@action(SCHEDULERS)
def rule_set(request: Request) -> HttpResponse:
    values = valid(RuleForm(request.POST))
    pk = values["centre"]
    dispatch_rule_set(user=request.user, centres=_centres(request, pk), rule=values["rule"])
    url = reverse("manufacturing:dispatch") if pk is None else reverse("manufacturing:dispatch_list", args=[pk])
    when = "whenever no shop schedule is published" if published_schedule() else "for everyone"
    return go(request, url, f"The list now goes by {RULES[values['rule']].lower()}, {when}.")
