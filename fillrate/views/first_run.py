"""From an empty installation to its first plan."""

from typing import Any

from django import forms
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.views.generic import FormView

from common.methods.errors import Refused
from common.models import User
from common.models.roles import ADMINS, require_role
from common.services.users import first_admin_create, setup_is_open
from common.views.pages import Request
from fillrate.selectors.data_health import fault_kinds
from fillrate.views.access import PASSWORD_RULE
from inventory.models import Demand, Item, Location, Stock, VendorItem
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


def start_page(request: Request) -> HttpResponse:
    require_role(request.user, ADMINS, "set the company up")
    tables = {
        "locations": (Location.objects.exists(), "Where stock is kept"),
        "items": (Item.objects.exists(), "What you buy, make and sell"),
        "demand": (Demand.objects.exists(), "What was asked for; two or three years is best"),
        "stock": (Stock.objects.exists(), "What is on hand now"),
        "vendor_items": (VendorItem.objects.exists(), "Prices and lead times; needs vendors"),
    }
    context = {
        "tables": tables.items(),
        "loaded": all(done for done, _ in tables.values()),
        "has_items": tables["items"][0],
        "faults": fault_kinds(request.user),
        "planned": Policy.objects.exists(),
        "shared": User.objects.count() > 1,
    }
    return render(request, "fillrate/start.html", context)
