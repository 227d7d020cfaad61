"""Receiving and counting from a list of scans, and reading a single one."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import counted
from common.models.roles import PLANNERS, STAFF, require_role
from common.views.forms import DayField, VersionField
from common.views.pages import Request, go, valid
from inventory.models import Location
from inventory.selectors.access import within
from inventory.selectors.scanned import Tally, scan_meaning
from inventory.selectors.visible import visible_orders
from inventory.services.scanning import counts_scan, location_tally, order_scan, order_tally, order_version


class ScansField(forms.CharField):
    widget = forms.Textarea({"rows": 12, "autofocus": True, "data-scans": True, "spellcheck": "false"})

    def clean(self, value: Any) -> list[str]:
        # Not `splitlines`, which also cuts at the separator inside a GS1 code.
        return super().clean(value).replace("\r", "\n").split("\n")


class ScansForm(forms.Form):
    scans = ScansField(help_text="One on each line: bar codes, GS1 codes, or RFID tags as the reader sends them.")


class OrderScansForm(ScansForm):
    lot = forms.CharField(max_length=64, required=False, help_text="For what does not carry one.")
    expires_on = DayField(label="Expires", required=False)
    bin = forms.CharField(max_length=64, required=False)
    close = forms.BooleanField(label="No more to come of these lines", required=False)
    version = VersionField()


def _preview(request: Request, count: Any) -> HttpResponse:
    context: dict[str, Any] = {}
    try:
        context["tally"] = count(request.POST.get("scans", "").replace("\r", "\n").split("\n"))[1]
    except Refused as error:
        context["error"] = str(error)
    return render(request, "inventory/tally.html", context)


def _in_words(result: Tally) -> str:
    totals = [f"{exact(sum(one.quantity for one in lots))} {item}" for item, lots in result.found.items()]
    return " ".join([f"{', '.join(totals)}.", *result.notes])


def scan_order(request: Request, pk: int) -> HttpResponse:
    require_role(request.user, PLANNERS, "receive orders")
    user, order = request.user, get_object_or_404(visible_orders(request.user), pk=pk)
    if "preview" in request.POST:
        return _preview(request, lambda scans: order_tally(user, order, scans))
    if request.method == "POST":
        ship = "ship" in request.POST
        result = order_scan(user=user, order=order, ship=ship, **valid(OrderScansForm(request.POST)))
        return go(request, order.get_absolute_url(), f"{'Shipped' if ship else 'Received'} {_in_words(result)}")
    form = OrderScansForm(initial={"version": order_version(user, order)})
    return render(request, "inventory/scans.html", {"order": order, "form": form})


def scan_counts(request: Request, pk: int) -> HttpResponse:
    require_role(request.user, STAFF, "enter counts")
    place = get_object_or_404(within(Location.objects.all(), request.user, "pk"), pk=pk)
    if "preview" in request.POST:
        return _preview(request, lambda scans: location_tally(place, scans))
    if request.method == "POST":
        counts, notes = counts_scan(user=request.user, location=place, **valid(ScansForm(request.POST)))
        waiting = sum(count.status == "pending" for count in counts)
        words = [f"Counted {counted(len(counts), 'item')}.", *[f"A manager must approve {waiting}."] * bool(waiting)]
        return go(
            request, f"{reverse('inventory:counts')}?{urlencode({'location': place.code})}", " ".join(words + notes)
        )
    return render(request, "inventory/scans.html", {"place": place, "form": ScansForm()})


def read_scan(request: Request) -> HttpResponseBase:
    """For a page's scan box: what one code says, or why it cannot be read."""
    try:
        return JsonResponse(scan_meaning(request.GET.get("code", "")[:500].replace("\0", "")))
    except Refused as error:
        return JsonResponse({"error": str(error)})
