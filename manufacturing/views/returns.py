from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.models.roles import STAFF
from common.services.audit import audit_trail
from common.templatetags.common import badge
from common.views.forms import AmountField, DayField, VersionField
from common.views.lists import ListPage, Number, Search
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.views.filters import LocationFilter
from manufacturing.models import CustomerReturn
from manufacturing.selectors.rebuild_schedule import programme_for
from manufacturing.selectors.visible import visible_returns
from manufacturing.services.rebuilds import JUDGES
from manufacturing.services.returns import return_decide, return_receive
from manufacturing.views.fields import LocationField

STATUSES = {
    "open": Q(undecided__gt=0),
    "refurbishing": Q(refurbishing__gt=0),
    "completed": Q(undecided=0, refurbishing=0),
}


class ReturnTable(tables.Table):
    number = tables.Column("Return", linkify=True, order_by="id")
    received_on = tables.DateColumn(verbose_name="Received")
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    customer = tables.Column()
    reason = tables.Column(attrs={"td": {"class": "wide"}})
    status = tables.Column(orderable=False)
    quantity = Number()
    open_quantity = Number("Open", orderable=False)

    def render_status(self, value: str) -> str:
        return badge(value.capitalize())

    def value_status(self, value: str) -> str:
        return value


class ReturnFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "customer", "reference", "reason", hint="Item, customer or reason")
    location = LocationFilter()
    status = django_filters.ChoiceFilter(
        choices=[(name, name.capitalize()) for name in STATUSES],
        method=lambda rows, _, status: rows.filter(STATUSES[status]),
        empty_label="Any status",
        label="Status",
    )


class ReturnList(ListPage):
    title = "Returns"
    lead = "Returned goods are not stock until they are restocked or kept as cores."
    empty = "Nothing has come back. When something does, choose “Receive a return”."
    template_name = "manufacturing/returns.html"
    table_class = ReturnTable
    filterset_class = ReturnFilter

    def get_queryset(self) -> QuerySet[CustomerReturn]:
        return visible_returns(self.request.user)


class ReceiveForm(forms.Form):
    sku = forms.CharField(label="Item", max_length=64, help_text="Its code or bar code.")
    location = LocationField()
    quantity = AmountField(initial=1)
    reason = forms.CharField(max_length=500)
    customer = forms.CharField(max_length=200, required=False)
    reference = forms.CharField(max_length=64, required=False, help_text="The customer's order, or a serial number.")
    received_on = DayField(required=False, help_text="Empty is today.")


class Receive(FormPage):
    roles = STAFF
    form_class = ReceiveForm
    title = "Receive a return"
    submit = "Receive"

    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        return LocationField.limited(super().get_form(form_class), self.request.user)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        returned = return_receive(user=self.request.user, **values)
        return go(self.request, returned.get_absolute_url(), f"{returned} is received.")


class DecideForm(forms.Form):
    quantity = AmountField()
    note = forms.CharField(max_length=500, required=False)
    stock_as = forms.CharField(label="Restock as another item", max_length=64, required=False)
    outcome = forms.ChoiceField(choices=CustomerReturn.Outcome.choices)
    refurbished = forms.BooleanField(required=False, widget=forms.HiddenInput)
    version = VersionField()


def return_page(request: Request, pk: int) -> HttpResponse:
    returned, decisions = get_object_or_404(visible_returns(request.user), pk=pk), []
    for title, quantity, refurbished in (
        ("Decide", returned.undecided, False),
        ("Back from refurbishing", returned.refurbishing, True),
    ):
        if quantity and request.user.role in JUDGES:
            initial = {"quantity": quantity, "refurbished": refurbished, "version": returned.version}
            form = DecideForm(initial=initial, auto_id=f"{'refurbished' if refurbished else 'new'}_%s")
            # Each outcome is a button.
            del form.fields["outcome"]
            decisions.append((title, form, refurbished))
    context = {"back": returned, "decisions": decisions, "programme": programme_for(returned.item_location.item)}
    return render(request, "manufacturing/return.html", context | {"trail": audit_trail(returned)})


@action(JUDGES)
def decide(request: Request, pk: int) -> HttpResponse:
    returned = get_object_or_404(visible_returns(request.user), pk=pk)
    return back(request, return_decide(user=request.user, back=returned, **valid(DecideForm(request.POST))) + ".")
