from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify

from common.documents.charts import Chart, Series
from common.documents.tables.writing import FORMATS, download
from common.models import Company
from common.models.roles import BUYERS
from common.views.pages import Request, action, back, valid
from inventory.models import Location, Vendor
from inventory.selectors.access import within
from replenishment.documents.vendor_forecast import vendor_forecast
from replenishment.selectors.purchase_plan import COLUMNS, PurchasePlan
from replenishment.services.vendor_forecasts import vendor_forecast_email

GROUPS = {"vendor": "vendor_id", "category": "category", "item": "sku"}


class PlanFilter(forms.Form):
    by = forms.ChoiceField(required=False, choices=[(name, f"By {name}") for name in GROUPS])
    show = forms.ChoiceField(required=False, choices=[("value", "In money"), ("quantity", "In units")])
    month = forms.ChoiceField(
        required=False, choices=[("order", "By month of ordering"), ("due", "By month of delivery")]
    )
    vendor = forms.ModelChoiceField(
        Vendor.objects.all(), required=False, to_field_name="code", empty_label="All vendors"
    )
    location = forms.ModelChoiceField(
        Location.objects.all(), required=False, to_field_name="code", empty_label="All locations"
    )
    category = forms.CharField(required=False, widget=forms.HiddenInput)


def purchase_plan_page(request: Request) -> HttpResponseBase:
    form = PlanFilter(request.GET)
    form.fields["location"].queryset = within(Location.objects.all(), request.user, "pk")  # type: ignore[attr-defined]
    asked = valid(form)
    narrowed = {"item_location__location": asked["location"], "item_location__item__category": asked["category"]}
    plan = PurchasePlan(request.user, Q(**{path: one for path, one in narrowed.items() if one}), asked["vendor"], "buy")
    if request.GET.get("export") in FORMATS:
        return download("purchase-plan", COLUMNS, plan.rows(), request.GET["export"])
    by, in_units = asked["by"] or "vendor", asked["show"] == "quantity"
    months, groups = plan.by_month(GROUPS[by], by_delivery=asked["month"] == "due")
    page = Paginator(groups, 100).get_page(request.GET.get("page"))
    vendors = Vendor.objects.in_bulk([one.key for one in page]) if by == "vendor" else {}
    spend = [sum(one.value[at] for one in groups) for at in range(len(months))]
    labels = [f"{month:%b %Y}" for month in months]
    context: dict[str, Any] = {
        "form": form,
        "by": by,
        "in_units": in_units,
        "vendor": asked["vendor"],
        "category": asked["category"],
        "months": months,
        "page": page,
        "groups": [(one, vendors.get(one.key), one.quantity if in_units else one.value) for one in page],
        "spend": spend,
        "total": sum(spend),
        "orders": len(plan),
        "as_of": plan.made_on,
        "picture": Chart(
            "Money by month", labels, [Series("To buy", spend, "bar")], Company.current().currency, height=180
        ),
    }
    return render(request, "replenishment/purchase_plan.html", context)


def forecast_file(request: Request, pk: int) -> HttpResponseBase:
    vendor = get_object_or_404(Vendor, pk=pk)
    return download(slugify(f"forecast {vendor.code}"), *vendor_forecast(request.user, vendor), "xlsx")


@action(BUYERS)
def forecast_send(request: Request, pk: int) -> HttpResponse:
    address = vendor_forecast_email(user=request.user, vendor=get_object_or_404(Vendor, pk=pk))
    return back(request, f"Sent to {address}.")
