"""One item-location's forecast: its three tabs and what can be changed on them."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.methods.errors import Conflict, Refused
from common.models.roles import PLANNERS
from common.services.audit import audit_trail
from common.views.pages import Request, action, back, valid
from forecasting.models import METHOD_NAMES, ForecastSetup, ItemLink
from forecasting.planning.comparison import models_compare
from forecasting.selectors.explanation import explanation
from forecasting.selectors.outlook import Outlook
from forecasting.selectors.versions import version_of
from forecasting.selectors.visible import open_exceptions
from forecasting.services.adjustments import adjustments_save
from forecasting.services.events import stockout_confirm
from forecasting.services.setup import LIMITS, exception_accept, links_save, model_pin
from forecasting.views.charts import comparison_chart, outlook_chart
from forecasting.views.forms import GridForm, LinksForm, ModelForm
from inventory.models import ItemLocation
from inventory.selectors.access import within
from inventory.selectors.settings import settings_for

SAVED = "Saved. Policies and proposals follow with the next plan."


class HoldoutForm(forms.Form):
    months = forms.IntegerField(label="Months held out", min_value=1, required=False)


def _found(request: Request, pk: int) -> ItemLocation:
    rows = ItemLocation.objects.select_related("item", "location")
    return get_object_or_404(within(rows, request.user, "location"), pk=pk)


def _page(request: Request, tab: str, outlook: Outlook, **values: Any) -> HttpResponse:
    where = outlook.item_location
    values |= {
        "tab": tab,
        "where": where,
        "outlook": outlook,
        "stored": outlook.stored,
        "version": version_of(where),
        "is_exception": open_exceptions(request.user).filter(pk=where.pk).exists(),
    }
    return render(request, f"forecasting/{tab}.html", values)


def item_page(request: Request, pk: int) -> HttpResponse:
    outlook = Outlook(_found(request, pk))
    trail = audit_trail(outlook.item_location).filter(action__startswith="forecast.").order_by("-pk")[:8]
    return _page(request, "item", outlook, picture=outlook_chart(outlook), words=explanation(outlook), trail=trail)


def history_page(request: Request, pk: int) -> HttpResponse:
    outlook = Outlook(_found(request, pk))
    return _page(request, "history", outlook, picture=outlook_chart(outlook))


def model_page(request: Request, pk: int) -> HttpResponse:
    outlook = Outlook(where := _found(request, pk))
    setting = settings_for(where)["forecast_method"]
    constants = ForecastSetup.objects.filter(pk=pk).values(*LIMITS).first() or {}
    link = ItemLink.objects.filter(item=where.item).first() or ItemLink()
    links = {
        name: getattr(link, name) for name in ("style", "like", "predecessor", "factor", "takes_over_on", "use_up")
    }
    values: dict[str, Any] = {
        "model_form": ModelForm(initial={"method": where.forecast_method, **constants}, auto_id="model-%s"),
        "links_form": LinksForm(initial=links, auto_id="link-%s"),
        "setting": setting,
        "setting_note": f"{METHOD_NAMES.get(setting.value)}, from {setting.origin}. Named models use the constants.",
    }
    try:
        comparison = models_compare(outlook, valid(HoldoutForm(request.GET))["months"])
        values |= {"comparison": comparison, "picture": comparison_chart(outlook, comparison, setting.value)}
    except Refused as refusal:
        values["no_comparison"] = str(refusal)
    return _page(request, "model", outlook, **values)


def _save(request: Request, where: ItemLocation, service: Callable[..., None], **values: Any) -> HttpResponse:
    """After a conflict the form stays as typed and takes the new version, so that saving again goes through."""
    try:
        service(user=request.user, item_location=where, **values)
    except Conflict as conflict:
        if not request.headers.get("HX-Request"):
            raise
        return render(request, "forecasting/state.html", {"conflict": conflict, "version": version_of(where)})
    return back(request, SAVED)


@action(PLANNERS)
def adjust(request: Request, pk: int) -> HttpResponse:
    where, values = _found(request, pk), valid(form := GridForm(request.POST))
    return _save(
        request, where, adjustments_save, version=values["version"], changes=form.changes(), reason=values["reason"]
    )


@action(PLANNERS)
def pin(request: Request, pk: int) -> HttpResponse:
    where, values = _found(request, pk), valid(ModelForm(request.POST))
    given = {name: value for name, value in values.items() if name in request.POST or name not in LIMITS}
    return _save(request, where, model_pin, **given)


@action(PLANNERS)
def link(request: Request, pk: int) -> HttpResponse:
    return _save(request, _found(request, pk), links_save, **valid(LinksForm(request.POST)))


@action(PLANNERS)
def review(request: Request, pk: int) -> HttpResponse:
    exception_accept(user=request.user, item_location=(where := _found(request, pk)))
    return back(request, f"{where} is off the exceptions list until next month.")


@action(PLANNERS)
def stockout(request: Request, pk: int) -> HttpResponse:
    stockout_confirm(user=request.user, item_location=_found(request, pk))
    return back(request, SAVED)
