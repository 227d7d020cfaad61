from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from common.methods.errors import Refused
from common.models.roles import BUYERS
from common.views.forms import AmountField
from common.views.pages import Request, action, back
from inventory.documents.printing import SYMBOLS, labels_print, order_print, pdf_response
from inventory.selectors.visible import visible_orders
from inventory.services.mailing import order_email


def print_order(request: Request, pk: int) -> HttpResponseBase:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    return pdf_response(order.number, order_print(user=request.user, order=order))


@action(BUYERS)
def email_order(request: Request, pk: int) -> HttpResponse:
    address = order_email(user=request.user, order=get_object_or_404(visible_orders(request.user), pk=pk))
    return back(request, f"Sent to {address}.")


class LabelForm(forms.Form):
    codes = forms.CharField(label="Items", widget=forms.Textarea({"rows": 6}), help_text="One code on each line.")
    symbol = forms.ChoiceField(choices=list(SYMBOLS.items()))
    copies = forms.IntegerField(min_value=1, initial=1, label="Copies of each")
    lot = forms.CharField(max_length=64, required=False, help_text="For a GS1 code. Its expiry is printed too.")
    quantity = AmountField(label="Quantity in each pack", required=False)


def labels(request: Request) -> HttpResponseBase:
    first = {"symbol": "gs1_datamatrix" if request.GET.get("lot") else "bars"}
    form = LabelForm(request.GET if "symbol" in request.GET else None, initial=first | request.GET.dict())
    if form.is_valid():
        codes = [code for code in form.cleaned_data["codes"].splitlines() if code.strip()]
        try:
            return pdf_response("labels", labels_print(**form.cleaned_data | {"codes": codes}))
        except Refused as error:
            form.add_error(None, str(error))
    return render(request, "inventory/labels.html", {"form": form})
