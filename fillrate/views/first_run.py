"""From an empty installation to its first plan."""

from typing import Any

from django import forms
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.views.generic import FormView

from common.documents.tables.files import SUFFIXES
from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import User
from common.models.roles import ADMINS, require_role
from common.services.runs import run_start
from common.services.users import first_admin_create, setup_is_open
from common.views.forms import AmountField, DayField
from common.views.pages import FormPage, Request, go
from fillrate import plan
from fillrate.selectors.data_health import fault_kinds
from fillrate.views.access import PASSWORD_RULE
from inventory.models import Demand, Item, Location, Stock, VendorItem
from inventory.selectors.gaps import gaps, history_end
from inventory.services.assumptions import gaps_fill
from replenishment.models import Policy


class FirstAdminForm(forms.Form):
    company = forms.CharField(label="Company name", max_length=200)
    currency = forms.CharField(label="Currency sign", max_length=5, initial="$")
    name = forms.CharField(label="Your username", max_length=150)
    password = forms.CharField(strip=False, widget=forms.PasswordInput, help_text=PASSWORD_RULE)
    again = forms.CharField(label="Password again", strip=False, widget=forms.PasswordInput)

    def clean(self) -> Any:
        if self.cleaned_data.get("password") != self.cleaned_data.pop("again", None):
            raise forms.ValidationError("The two passwords differ.")
        return self.cleaned_data


@method_decorator(login_not_required, "dispatch")
class FirstAdmin(FormView[FirstAdminForm]):
    template_name = "registration/door.html"
    form_class = FirstAdminForm
    title, submit = "Welcome to Fillrate", "Create the admin"
    lead = "Make the first admin. They load the data and add everyone else."

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if setup_is_open(kwargs["key"]):
            return super().dispatch(request, *args, **kwargs)
        advice = "This link is used up or out of date. While there is no admin, each start of the server prints one."
        return render(request, self.template_name, {"view": self, "advice": advice}, status=403)

    def form_valid(self, form: FirstAdminForm) -> HttpResponse:
        try:
            admin = first_admin_create(key=self.kwargs["key"], **form.cleaned_data)
        except Refused as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)
        auth.login(self.request, admin, "django.contrib.auth.backends.ModelBackend")
        return redirect("start")


class GapsForm(forms.Form):
    """It asks only for what is lacking."""

    lead_time_days = forms.IntegerField(label="Usual lead time, days", min_value=0, max_value=3650)
    margin = AmountField(label="Usual margin, % of the price")
    unit_cost = AmountField(label="Usual cost of one unit")
    as_of = DayField(label="Plan as of", required=False)

    def __init__(self, data: Any = None) -> None:
        today = timezone.localdate()
        super().__init__(data, initial={"as_of": (end := history_end(today))})
        self.fields["as_of"].help_text = "The day after your latest sales." if end < today else "Today."
        lacking = gaps()
        for name, items, what in (
            ("lead_time_days", lacking.lead_time, "without one: from ordering to having it"),
            ("margin", lacking.cost_with_price, "with a price but no cost. At 40, a price of 10 gives a cost of 6"),
            ("unit_cost", lacking.cost_and_price, "with neither a price nor a cost"),
        ):
            if count := items.count():
                self.fields[name].help_text = f"For {counted(count, 'item')} {what}."
                # A few gaps among real figures are for data health, and need not hold the plan up.
                self.fields[name].required = 2 * count > Item.objects.count()
            else:
                del self.fields[name]


class Start(FormPage):
    template_name = "fillrate/start.html"

    def get_form(self, form_class: Any = None) -> GapsForm:
        return GapsForm(self.request.POST if self.request.method == "POST" else None)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        tables = {
            "demand": (Demand.objects.exists(), "What was sold or used; two or three years is best"),
            "items": (Item.objects.exists(), "Made from your sales, unless you bring a list"),
            "locations": (Location.objects.exists(), "The same; one is made if your sales name none"),
            "stock": (Stock.objects.exists(), "What is on hand now; without it, the plan starts from none"),
            "vendor_items": (VendorItem.objects.exists(), "Prices and lead times; without them, step 2 asks"),
        }
        return super().get_context_data(**kwargs) | {
            "tables": tables.items(),
            "has_sales": tables["demand"][0],
            "has_items": tables["items"][0],
            "has_stock": tables["stock"][0],
            "accept": ",".join(sorted(SUFFIXES)),
            "faults": fault_kinds(self.request.user),
            "planned": Policy.objects.exists(),
            "shared": User.objects.count() > 1,
        }

    @transaction.atomic
    def save(self, values: dict[str, Any]) -> HttpResponse:
        user, margin = self.request.user, values.get("margin")
        gaps_fill(
            user=user,
            lead_time_days=values.get("lead_time_days"),
            margin=None if margin is None else margin / 100,
            unit_cost=values.get("unit_cost"),
        )
        return go(self.request, run_start(user=user, **plan.request(as_of=values["as_of"])).get_absolute_url())


def after_import(request: Request) -> HttpResponse:
    """A company that has never planned is first asked for what it lacks."""
    require_role(request.user, ADMINS, "set the company up")
    return redirect("plan" if Policy.objects.exists() else "start")
