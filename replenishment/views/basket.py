from django import forms
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.methods.amounts import figure
from common.models import Company
from common.models.roles import BUYERS
from common.views.forms import AmountField, VersionField
from common.views.pages import Request, action, back, valid
from inventory.methods.thresholds import earned, reached
from inventory.models import Location, Threshold, Vendor
from inventory.selectors.access import within
from replenishment.models import Proposal
from replenishment.planning.basket import Basket
from replenishment.selectors.warnings import Warner
from replenishment.services.baskets import basket_fill, basket_trim


def basket_page(request: Request, pk: int) -> HttpResponse:
    vendor, today = get_object_or_404(Vendor, pk=pk), timezone.localdate()
    waiting = Proposal.objects.filter(vendor=vendor, status__in=Proposal.PENDING).order_by()
    counts = dict(waiting.values_list("item_location__location").annotate(Count("id")))
    buying = Location.objects.filter(Q(supplied_by=None) | Q(pk__in=counts), active=True)
    places = sorted(within(buying, request.user, "pk"), key=lambda place: -counts.get(place.pk, 0))
    place = next((p for p in places if p.code == request.GET.get("location", p.code)), None)
    if place is None:
        raise Http404
    basket = Basket(vendor, place, today)
    value, weight, volume = size = basket.totals(basket.current)
    terms, warner = earned(basket.thresholds, *size), Warner(basket.lines)
    freight = 0 if terms.free_freight or not value else vendor.freight_cost or 0
    return render(
        request,
        "replenishment/basket.html",
        {
            "basket": basket,
            "places": sorted(((p, counts.get(p.pk, 0)) for p in places), key=lambda pair: pair[0].code),
            "rows": list(zip(basket.lines, basket.months(basket.current), map(warner.of, basket.lines), strict=False)),
            "value": value,
            "weight": weight,
            "volume": volume,
            "sign": f"{basket.currency} " if basket.currency else Company.current().currency,
            "terms": terms,
            "freight": freight,
            "total": value * (1 - terms.discount) + freight,
            "reached": [tier for tier in basket.thresholds if reached(tier, *size)],
            "options": basket.options(),
        },
    )


class BasketForm(forms.Form):
    location = forms.ModelChoiceField(Location.objects.all())
    stamp = VersionField(required=False)


class TrimForm(BasketForm):
    budget = AmountField()


@action(BUYERS)
def fill(request: Request, pk: int) -> HttpResponse:
    option = basket_fill(
        user=request.user, threshold=get_object_or_404(Threshold, pk=pk), **valid(BasketForm(request.POST))
    )
    return back(request, f"Added goods worth {figure(option.added_value, 2)} for {str(option.threshold).lower()}.")


@action(BUYERS)
def trim(request: Request, pk: int) -> HttpResponse:
    basket_trim(user=request.user, vendor=get_object_or_404(Vendor, pk=pk), **valid(TrimForm(request.POST)))
    return back(request, "The basket is within the budget.")
