"""Naming one vendor for the buys that have none, and approving them in the same step."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse
from django.urls import reverse

from common.methods.wording import counted
from common.models.roles import BUYERS
from common.views.pages import FormPage, go
from inventory.models import Vendor
from replenishment.selectors.proposals import undecided
from replenishment.services.approval import proposals_approve
from replenishment.services.naming import may_add_vendors, proposals_name_vendor
from replenishment.views.decisions import chosen_lines

#: A form holds 1,000 fields at most.
MOST_LINES = 500


class VendorForm(forms.Form):
    vendor = forms.CharField(max_length=64, widget=forms.TextInput({"list": "vendors", "autocomplete": "off"}))
    lead_time_days = forms.IntegerField(
        label="Lead time, days",
        min_value=0,
        max_value=3650,
        required=False,
        widget=forms.NumberInput({"placeholder": "Item's own"}),
    )
    add = forms.BooleanField(label="It is a new vendor: add it", required=False)


class NameVendor(FormPage):
    roles = BUYERS
    form_class = VendorForm
    template_name = "replenishment/name_vendor.html"
    title = "Name a vendor"
    lead = "For the ticked lines. It becomes those items' vendor, so later plans name it too."

    def get_initial(self) -> dict[str, Any]:
        return {"add": not Vendor.objects.exists()}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        lines = undecided(self.request.user).filter(kind="buy", vendor=None)
        if find := self.request.GET.get("q", "").replace("\0", "").strip():
            lines = lines.filter(
                Q(item_location__item__sku__icontains=find)
                | Q(item_location__item__name__icontains=find)
                | Q(item_location__item__category__icontains=find)
            )
        shown = lines.select_related("item_location__item", "item_location__location").defer("working")
        posted = {one.partition(":")[0] for one in self.request.POST.getlist("line")}
        return super().get_context_data(**kwargs) | {
            "lines": [
                (line, not self.request.POST or str(line.pk) in posted)
                for line in shown.order_by("item_location__item__sku", "pk")[:MOST_LINES]
            ],
            "count": lines.count(),
            "find": find,
            "vendors": Vendor.objects.filter(active=True).values_list("code", "name")[:2000],
            "may_add": may_add_vendors(self.request.user),
        }

    @transaction.atomic
    def save(self, values: dict[str, Any]) -> HttpResponse:
        request, worklist = self.request, reverse("replenishment:worklist")
        lines = proposals_name_vendor(user=request.user, versions=chosen_lines(request), **values)
        said = f"Named {lines[0].vendor} for {counted(len(lines), 'line')}."
        if values["lead_time_days"] is None and (at_once := sum(not line.lead_time_days for line in lines)):
            messages.warning(request, f"No lead time is known for {counted(at_once, 'line')}, now due at once.")
        if "approve" not in request.POST:
            return go(request, worklist, said)
        result = proposals_approve(user=request.user, versions={line.pk: line.version for line in lines})
        if result.escalated:
            messages.warning(request, "They are above your daily limit, and were escalated to a manager.")
            return go(request, worklist, said)
        orders = ", ".join(map(str, result.orders[:10]))
        after = result.orders[0].get_absolute_url() if len(result.orders) == 1 else worklist
        return go(request, after, f"{said} Approved: {orders}.")
