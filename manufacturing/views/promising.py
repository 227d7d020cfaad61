"""When a quantity can be promised, and booking it."""

from decimal import Decimal

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from common.methods.amounts import exact, to_decimal
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models.roles import PLANNERS
from common.views.forms import AmountField, DayField
from common.views.pages import Request, action, go, valid
from inventory.selectors.named import item_location_named, item_scanned
from inventory.selectors.visible import visible_item_locations
from manufacturing.planning.capable import offer_for
from manufacturing.selectors.records import plan_date
from manufacturing.services.promising import promise_book
from manufacturing.views.fields import LocationField


class AskForm(forms.Form):
    sku = forms.CharField(label="Item", max_length=200, widget=forms.TextInput({"placeholder": "SKU or bar code"}))
    location = LocationField(label="Ships from")
    quantity = AmountField(min_value=Decimal("0.000001"))
    wanted_on = DayField(label="Wanted on", required=False, help_text="Empty is as soon as can be.")


def promise_page(request: Request) -> HttpResponse:
    asking = "quantity" in request.GET
    form = LocationField.limited(AskForm(request.GET if asking else None, initial=request.GET.dict()), request.user)
    context = {"form": form, "as_of": (as_of := plan_date(timezone.localdate()))}
    if asking and form.is_valid():
        asked = form.cleaned_data
        try:
            where = item_location_named(item_scanned(asked["sku"]).sku, asked["location"])
            offer = offer_for(request.user, where, as_of, asked["quantity"], asked["wanted_on"])
        except Refused as error:
            form.add_error("sku", str(error))
        else:
            whole = [(max(offer.on, asked["wanted_on"] or as_of), asked["quantity"])] if offer.on else []
            parts = [(one.on, to_decimal(one.quantity)) for one in offer.in_parts]
            context |= {"where": where, "offer": offer, "asked": asked, "ways": [way for way in (whole, parts) if way]}
    return render(request, "manufacturing/promise.html", context)


class BookForm(forms.Form):
    order = forms.CharField(label="Order number", max_length=64)
    customer = forms.CharField(max_length=200, required=False)
    extra = forms.BooleanField(required=False)
    #: Each is a date, a colon and a quantity, with spaces between them.
    deliveries = forms.CharField(max_length=1000)


class DeliveryForm(forms.Form):
    on = DayField()
    quantity = AmountField()


@action(PLANNERS)
def book(request: Request, pk: int) -> HttpResponse:
    where, values = get_object_or_404(visible_item_locations(request.user), pk=pk), valid(BookForm(request.POST))
    read = [
        valid(DeliveryForm(dict(zip(("on", "quantity"), one.split(":"), strict=False))))
        for one in values.pop("deliveries").split()
    ]
    lines = promise_book(
        user=request.user, where=where, deliveries=[(one["on"], one["quantity"]) for one in read], **values
    )
    booked = " and ".join(f"{exact(line.quantity)} for {dated(line.due_on)}" for line in lines)
    url = f"{reverse('inventory:customer_orders')}?{urlencode({'q': lines[0].order})}"
    return go(request, url, f"{lines[0].order} is booked: {where.item}, {booked}.")
