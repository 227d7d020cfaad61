from typing import Any
from urllib.parse import urlencode

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.errors import Refused
from common.models.roles import MANAGERS, STAFF, require_role
from common.views.forms import AmountField, DayField
from common.views.lists import Badge, ListPage, Money, Number, Search
from common.views.pages import Request, action, back, go, valid
from inventory.methods.picking import LotPart
from inventory.models import CycleCount, Location, LotStock
from inventory.selectors.access import within
from inventory.selectors.counts import count_plan, record_accuracy
from inventory.selectors.named import item_location_named, item_scanned
from inventory.selectors.shelves import shelf_of
from inventory.selectors.visible import visible_counts
from inventory.services.count_lists import count_add, count_list_make
from inventory.services.counts import count_decide, count_enter
from inventory.views.filters import LocationFilter


def counting(request: Request) -> HttpResponse:
    places = list(within(Location.objects.filter(active=True), request.user, "pk"))
    counts = visible_counts(request.user)
    busy = (
        counts.filter(status__in=["listed", "pending"]).values_list("item_location__location__code", flat=True).first()
    )
    place = next((p for p in places if p.code == request.GET.get("location", busy)), places[0] if places else None)
    here = counts.filter(item_location__location=place).order_by("item_location__item__sku")
    in_lots = Exists(LotStock.objects.filter(item_location=OuterRef("item_location")))
    return render(
        request,
        "inventory/counting.html",
        {
            "places": places,
            "place": place,
            "plan": place and count_plan(place.pk),
            "listed": here.filter(status="listed").annotate(by_lot=in_lots)[:500],
            "pending": here.filter(status="pending")[:200],
        },
    )


class ListForm(forms.Form):
    location = forms.ModelChoiceField(Location.objects.all())
    code = forms.CharField(required=False, max_length=64)


@action(STAFF)
def make_list(request: Request) -> HttpResponse:
    values, today = valid(ListForm(request.POST)), timezone.localdate()
    if values["code"]:
        where = item_location_named(item_scanned(values["code"]).sku, values["location"].code)
        count_add(user=request.user, item_location=where, today=today)
        return back(request, f"{where} is on the list.")
    listed = count_list_make(user=request.user, location=values["location"], today=today)
    return back(request, f"Items added to the list: {len(listed)}.")


class CountForm(forms.Form):
    quantity = AmountField(label="Count")
    counted_at = forms.DateTimeField(required=False)


@action(STAFF)
def enter(request: Request, pk: int) -> HttpResponse:
    count = get_object_or_404(visible_counts(request.user), pk=pk)
    count = count_enter(user=request.user, count=count, **valid(CountForm(request.POST)))
    return render(request, "inventory/count_row.html", {"count": count})


class CountedLotForm(forms.Form):
    lot = forms.CharField(max_length=64, required=False)
    expires_on = DayField(label="Expiry", required=False)
    bin = forms.CharField(max_length=64, required=False)
    quantity = AmountField(label="Count", required=False)
    known = forms.BooleanField(required=False)


def by_lot(request: Request, pk: int) -> HttpResponse:
    """A row for each lot and bin that the ledger has, without its figure, and some for what else is found."""
    require_role(request.user, STAFF, "enter counts")
    count = get_object_or_404(visible_counts(request.user), pk=pk)
    where = count.item_location
    if request.method == "POST":
        rows = [name.removesuffix("-quantity") for name in request.POST if name.endswith("-quantity")]
        lots = []
        for values in (valid(CountedLotForm(request.POST, prefix=row)) for row in rows):
            if (values.pop("known") or values["lot"]) and values["quantity"] is None:
                raise Refused(f"Give a count for {values['lot'] or 'the stock without a lot'}; 0 if none is there.")
            lots += [LotPart(**values)] if values["quantity"] is not None else []
        count = count_enter(user=request.user, count=count, lots=lots)
        url = f"{reverse('inventory:counts')}?{urlencode({'location': where.location.code})}"
        return go(request, url, f"{count}: {count.get_status_display().lower()}.")
    parcels = sorted(shelf_of(where.pk).in_turn(), key=lambda parcel: (parcel.bin, parcel.code))
    return render(request, "inventory/count_lots.html", {"count": count, "where": where, "parcels": parcels})


@action(MANAGERS)
def decide(request: Request, pk: int) -> HttpResponse:
    count, approve = get_object_or_404(visible_counts(request.user), pk=pk), "approve" in request.POST
    if count_decide(user=request.user, count=count, approve=approve).status == "posted":
        return back(request, "The difference is posted to the ledger.")
    return back(request, "A later count has replaced this one." if approve else "The item is on the list again.")


class CountTable(tables.Table):
    counted_at = tables.DateTimeColumn(verbose_name="Counted")
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    status = Badge()
    recorded = Number("Ledger")
    counted = Number("Count")
    difference = Number(orderable=False)
    value = Money("Difference in money")
    counted_by = tables.Column("By")


class CountFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", hint="Item")
    location = LocationFilter()


class CountHistory(ListPage):
    title = "Record accuracy"
    lead = "The share of cycle counts that matched the ledger exactly."
    empty = "Nothing has been counted yet. Make today's list under Cycle counts."
    template_name = "inventory/accuracy.html"
    table_class = CountTable
    filterset_class = CountFilter

    def get_queryset(self) -> QuerySet[CycleCount]:
        return visible_counts(self.request.user).exclude(status="listed").order_by("-counted_at")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if months := record_accuracy(self.request.user)[-24:]:
            series = Series("Exact counts, %", [100 * month.share for month in months], markers=True)
            labels = [f"{month.month:%b %Y}" for month in months]
            context["accuracy"] = Chart("Record accuracy by month", labels, [series], "% exact", height=200)
        return super().get_context_data(**context)
