from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from common.methods.errors import Refused
from common.models.roles import BUYERS
from common.views.forms import AmountField
from common.views.pages import Request, action, go, valid
from inventory.selectors.visible import visible_item_locations
from replenishment.planning.item_network import ItemNetwork
from replenishment.services.moves import division_propose, sourcing_propose


class DivideForm(forms.Form):
    quantity = AmountField(label="Quantity to send", required=False, help_text="Such as a receipt. Empty sends all.")
    keep_months = AmountField(label="Months to keep here", required=False, help_text="Above safety stock.")
    basis = forms.ChoiceField(label="Divide by", choices=[("forecast", "Forecast"), ("sales", "Recent sales")])


class SourceForm(forms.Form):
    needed = AmountField(label="Quantity ordered")


def network_page(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    network = ItemNetwork(request.user, where, timezone.localdate())
    divide = DivideForm(request.GET if "basis" in request.GET else None)
    source = SourceForm(request.GET if "needed" in request.GET else None)
    context: dict[str, Any] = {"where": where, "divide": divide, "source": source, "holdings": network.holdings()}
    if divide.is_valid():
        try:
            context |= {"holdings": network.divide(**divide.cleaned_data), "divided": True}
        except Refused as error:
            divide.add_error(None, str(error))
    if source.is_valid():
        sources = network.sources(source.cleaned_data["needed"])
        context |= {"sources": sources, "unfilled": source.cleaned_data["needed"] - sum(s.takes for s in sources)}
    return render(request, "replenishment/network.html", context)


@action(BUYERS)
def propose(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    if "needed" in request.GET:
        lines = sourcing_propose(user=request.user, where=where, quantity=valid(SourceForm(request.GET))["needed"])
    else:
        lines = division_propose(user=request.user, where=where, **valid(DivideForm(request.GET)))
    url = f"{reverse('replenishment:worklist')}?{urlencode({'q': where.item.sku})}"
    return go(request, url, f"Transfers added to the worklist: {len(lines)}.")
