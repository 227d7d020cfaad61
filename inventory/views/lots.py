"""The list of lots, and one lot with where it came from and where it went."""

from operator import attrgetter
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Exists, F, OuterRef, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.text import slugify

from common.documents.tables.writing import FORMATS, download
from common.methods.amounts import exact
from common.methods.wording import counted
from common.models.roles import INSPECTORS, STAFF
from common.services.audit import audit_trail
from common.templatetags import common as tags
from common.views.forms import AmountField, DayField
from common.views.lists import ListPage, Money, Number, Search
from common.views.pages import Request, action, back, valid
from inventory.models import Hold, Lot, LotStock
from inventory.selectors.access import within, within_or_nowhere
from inventory.selectors.held_parts import free_products, held_parts
from inventory.selectors.lots import STATES, in_state, lots_with_stock, possible_deliveries, visible_lots
from inventory.selectors.trace import Tracer
from inventory.selectors.visible import PLACE, visible_ledger, visible_lines, visible_shipments
from inventory.services.adjustments import bin_move, lot_write_off
from inventory.services.holds import lot_hold, lot_hold_products, lot_release
from inventory.services.lots import lot_redate
from inventory.services.quarantine import lot_came_on

#: A page shows this many lines of a trace; its download has them all.
MOST_SHOWN = 300


class LotTable(tables.Table):
    code = tables.Column("Lot", linkify=True)
    sku = tables.Column("Item", accessor="item__sku")
    name = tables.Column(accessor="item__name", attrs={"td": {"class": "clip"}})
    expires_on = tables.DateColumn(verbose_name="Expires")
    state = tables.Column(empty_values=(), orderable=False)
    on_hand = Number("On hand")
    held = Number()
    unsold = Number("Will expire unsold")
    unsold_value = Money("Its value")

    def value_state(self, record: Any) -> str:
        if record.hold_reason or record.held:
            return "Held"
        return "" if not record.on_hand else "Expired" if record.expired_by(timezone.localdate()) else "Usable"

    def render_state(self, record: Any) -> str:
        state = self.value_state(record)
        return state and tags.badge(state, {"Expired": "bad", "Usable": "good"}.get(state, ""))


class LotFilter(django_filters.FilterSet):
    q = Search("code", "item__sku", "item__name", hint="Lot or item")
    show = django_filters.ChoiceFilter(
        label="Show", choices=list(STATES.items()), empty_label="All lots", method="narrow"
    )

    def narrow(self, lots: QuerySet[Any], _: str, state: str) -> QuerySet[Any]:
        return in_state(lots, state, self.request.user, timezone.localdate())


class LotList(ListPage):
    title = "Lots"
    lead = "What is in stock comes first, the first to expire at the top. Open a lot to hold it or to trace it."
    empty = "No lots yet. Tick “kept by lot” on an item, or import stock with a lot column."
    table_class, filterset_class = LotTable, LotFilter

    def get_queryset(self) -> QuerySet[Any]:
        in_stock = Exists(within(LotStock.objects.filter(lot=OuterRef("pk")), self.request.user))
        return lots_with_stock(self.request.user).order_by(in_stock.desc(), F("expires_on").asc(nulls_last=True), "-pk")


def _lot(request: Request, pk: int) -> Lot:
    return get_object_or_404(visible_lots(request.user), pk=pk)


def lot_page(request: Request, pk: int) -> HttpResponseBase:
    user, lot = request.user, get_object_or_404(lots_with_stock(request.user), pk=pk)
    onward = Tracer(user).forward([pk])
    if (form := request.GET.get("export")) in FORMATS:
        header = ["where", "who", "document", "sku", "lot", "quantity", "last_on", "held"]
        rows = map(attrgetter("kind", "party", "document", "sku", "lot", "quantity", "on", "held"), onward.ends)
        return download(f"recall-{slugify(lot.code)}", header, rows, form)
    context = {
        "lot": lot,
        "expired": lot.expired_by(timezone.localdate()),
        "parcels": within(lot.stock.select_related(*PLACE), user),
        "holds": within(lot.holds.filter(status=Hold.Status.HELD).select_related(*PLACE), user),
        "ledger": visible_ledger(user).filter(lot=lot)[:12],
        "back": Tracer(user).back([pk]),
        "onward": onward,
        "held_parts": held_parts([pk]).get(pk, []),
        "products": len({link.product_lot_id for link in onward.links} - {None, pk}),
        "free_products": len(free_products(lot)) if lot.hold_reason and not lot.held_for_id else 0,
        "deliveries": possible_deliveries(lot, user),
        "customers": len({end.party for end in onward.ends if end.kind == "customer"}),
        "most": f":{MOST_SHOWN}",
        "trail": within_or_nowhere(audit_trail(lot), user, "location_id"),
    }
    return render(request, "inventory/lot.html", context)


def shipment_trace(request: Request, pk: int) -> HttpResponse:
    shipment = get_object_or_404(visible_shipments(request.user), pk=pk)
    lots = visible_lots(request.user).filter(pk__in=shipment.ledger.values("lot_id"))
    found = Tracer(request.user).back([lot.pk for lot in lots])
    context = {"shipment": shipment, "lots": lots, "back": found, "most": f":{MOST_SHOWN}"}
    return render(request, "inventory/shipment_trace.html", context)


class WhyForm(forms.Form):
    reason = forms.CharField(label="Why", max_length=500)


class DecisionForm(WhyForm):
    products = forms.BooleanField(required=False)


class RedateForm(WhyForm):
    expires_on = DayField(required=False)
    was = DayField(required=False)


class MoveForm(forms.Form):
    to = forms.CharField(label="To bin", max_length=64)
    quantity = AmountField()


@action(INSPECTORS)
def hold(request: Request, pk: int) -> HttpResponse:
    lot_hold(user=request.user, lot=_lot(request, pk), **valid(DecisionForm(request.POST)))
    return back(request, "The lot is held wherever it is, and so is any of it that arrives.")


@action(INSPECTORS)
def hold_products(request: Request, pk: int) -> HttpResponse:
    held = lot_hold_products(user=request.user, lot=_lot(request, pk))
    return back(request, f"Held {counted(len(held), 'lot')} made from it.")


@action(INSPECTORS)
def release(request: Request, pk: int) -> HttpResponse:
    lot, values = _lot(request, pk), valid(DecisionForm(request.POST))
    lot_release(user=request.user, lot=lot, note=values["reason"], products=values["products"])
    return back(request, "The lot is released.")


@action(INSPECTORS)
def redate(request: Request, pk: int) -> HttpResponse:
    lot_redate(user=request.user, lot=_lot(request, pk), **valid(RedateForm(request.POST)))
    return back(request, "The date is changed. The next plan counts on it.")


@action(INSPECTORS)
def write_off(request: Request, pk: int) -> HttpResponse:
    return back(request, f"Scrapped {exact(lot_write_off(user=request.user, lot=_lot(request, pk)))}.")


class LineForm(forms.Form):
    line = forms.IntegerField(min_value=0, max_value=2**62)


@action(STAFF)
def came_on(request: Request, pk: int) -> HttpResponse:
    lot = _lot(request, pk)
    line = get_object_or_404(visible_lines(request.user), pk=valid(LineForm(request.POST))["line"])
    lot_came_on(user=request.user, lot=lot, line=line)
    return back(request, f"Lot {lot} came on {line}.")


@action(STAFF)
def move(request: Request, pk: int) -> HttpResponse:
    parcel = get_object_or_404(within(LotStock.objects.all(), request.user), pk=pk)
    values = valid(MoveForm(request.POST))
    bin_move(user=request.user, item_location=parcel.item_location, lot=parcel.lot, source=parcel.bin, **values)
    return back(request, f"Moved to {values['to']}.")
