"""One item's rebuilding: its schedule, its settings and the parts of its core."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.models.roles import SCHEDULERS
from common.services.audit import audit_trail
from common.views.forms import AmountField, DayField, VersionField
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.selectors.visible import PLACE
from manufacturing.selectors.rebuild_schedule import standings, visible_programmes, visible_rebuilds
from manufacturing.selectors.records import plan_date
from manufacturing.services.programmes import MOST_CORES, core_part_set, programme_change, programme_create
from manufacturing.services.rebuilds import rebuild_start
from manufacturing.views.fields import LocationField


class SettingsForm(forms.Form):
    lot_size = forms.IntegerField(label="Cores in a lot", min_value=1, max_value=MOST_CORES)
    safety_months = AmountField(label="Safety stock, months", initial="0.5")
    monthly_demand = AmountField(
        label="Demand a month", required=False, help_text="Empty takes the rebuilt item's forecast."
    )


class AddForm(SettingsForm):
    sku = forms.CharField(label="Returned item", max_length=64)
    core_sku = forms.CharField(
        label="Core item", max_length=64, help_text="Cores are counted in the ledger under this item."
    )
    rebuilt_sku = forms.CharField(
        label="Rebuilt item", max_length=64, help_text="A made item. Its routing and lead time apply."
    )
    location = LocationField(label="Rebuilt at")
    field_order = ["sku", "core_sku", "rebuilt_sku", "location"]


class ChangeForm(SettingsForm):
    version = VersionField()


class PartForm(forms.Form):
    sku = forms.CharField(label="Part", max_length=64)
    quantity = forms.IntegerField(label="In a core", min_value=0)
    as_is = AmountField(label="Good as is")
    rework = AmountField(label="Good after rework")
    safety_stock = AmountField()
    version = VersionField()


class StartForm(forms.Form):
    quantity = forms.IntegerField(label="Cores", min_value=1, max_value=MOST_CORES, required=False)
    due_on = DayField(required=False, help_text="Empty is one lead time from today.")


class ProgrammeAdd(FormPage):
    roles = SCHEDULERS
    form_class = AddForm
    title = "Set up rebuilding"
    lead = "The core and the rebuilt unit are items of their own. An admin can add them first."
    submit = "Set it up"

    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        return LocationField.limited(super().get_form(form_class), self.request.user)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        programme = programme_create(user=self.request.user, **values)
        return go(self.request, programme.get_absolute_url(), "Now add the parts that come out of a core.")


def programme_page(request: Request, pk: int) -> HttpResponse:
    programme = get_object_or_404(visible_programmes(request.user), pk=pk)
    context = {
        "programme": programme,
        "standing": next(iter(standings([programme], plan_date(timezone.localdate()))), None),
        "parts": programme.parts.select_related(*PLACE),
        "rebuilds": visible_rebuilds(request.user).filter(programme=programme).order_by("-pk")[:20],
        "settings_form": ChangeForm(initial=vars(programme)),
        "start_form": StartForm(initial={"quantity": programme.lot_size}),
        "trail": audit_trail(programme)[:10],
    }
    return render(request, "manufacturing/programme.html", context)


@action(SCHEDULERS)
def save(request: Request, pk: int) -> HttpResponse:
    programme = get_object_or_404(visible_programmes(request.user), pk=pk)
    programme_change(user=request.user, programme=programme, **valid(ChangeForm(request.POST)))
    return back(request, "The settings are saved.")


@action(SCHEDULERS)
def part_set(request: Request, pk: int) -> HttpResponse:
    programme = get_object_or_404(visible_programmes(request.user), pk=pk)
    core_part_set(user=request.user, programme=programme, **valid(PartForm(request.POST)))
    return back(request, "The parts are saved.")


@action(SCHEDULERS)
def start(request: Request, pk: int) -> HttpResponse:
    programme = get_object_or_404(visible_programmes(request.user), pk=pk)
    rebuild = rebuild_start(user=request.user, programme=programme, **valid(StartForm(request.POST)))
    return go(
        request, rebuild.get_absolute_url(), f"{rebuild} is released. Parts to buy for it are on the buyer's worklist."
    )
