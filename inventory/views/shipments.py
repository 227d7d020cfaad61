from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.methods.errors import Refused
from common.models.roles import PLANNERS
from common.selectors.access import allowed_locations
from common.views.lists import Badge, ListPage, Money, Number, Search
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.documents.printing import lading_print
from inventory.models import Claim, OrderLine, Shipment, ShipmentLine
from inventory.selectors.carriers import carrier_ratings
from inventory.selectors.held_parts import held_part_warnings
from inventory.selectors.lots import shipment_lots
from inventory.selectors.visible import shipment_lines, visible_shipments
from inventory.services import shipments as steps
from inventory.services.claims import claim_file, claim_settle
from inventory.views import shipment_forms as forms


class ShipmentTable(tables.Table):
    id = tables.Column("Shipment", linkify=True)
    status = Badge()
    sender = tables.Column("From", orderable=False)
    receiver = tables.Column("To", orderable=False)
    carrier = tables.Column()
    mode = tables.Column()
    expected_on = tables.DateColumn(verbose_name="Expected")
    delivered_on = tables.DateColumn(verbose_name="Delivered")
    weight = Number()
    freight_cost = Money("Freight")

    def render_id(self, record: Shipment) -> str:
        return str(record)


class ShipmentFilter(django_filters.FilterSet):
    q = Search("party", "carrier__name", "tracking_number", hint="Party, carrier or tracking")
    status = django_filters.ChoiceFilter(choices=Shipment.Status.choices, empty_label="Any status")


class ShipmentList(ListPage):
    title = "Shipments"
    empty = "No shipments yet. Enter a purchase, transfer or customer order above to book one."
    template_name = "inventory/shipments.html"
    table_class = ShipmentTable
    filterset_class = ShipmentFilter

    def get_queryset(self) -> QuerySet[Shipment]:
        return visible_shipments(self.request.user)


def carriers(request: Request) -> HttpResponse:
    return render(request, "inventory/carriers.html", {"ratings": carrier_ratings(request.user, timezone.localdate())})


class Book(FormPage):
    roles = PLANNERS
    form_class = forms.BookingForm
    title, submit = "Book a shipment", "Book it"
    lead = "Set a line to 0 to leave it off."

    @property
    def orders(self) -> list[str]:
        return [number.strip() for number in self.request.GET.get("orders", "").split(",") if number.strip()][:50]

    def get_form_kwargs(self) -> dict[str, Any]:
        if not self.orders:
            raise Refused("Name an order to ship, on the list of shipments.")
        allowed, lines = allowed_locations(self.request.user), []
        for line, left in steps.shippable_lines(self.orders):
            ends = {line.item_location.location_id, line.order.source_id if isinstance(line, OrderLine) else None}
            if not allowed or allowed & ends:
                lines.append((line.pk, f"{line}: {line.item_location}, in {line.item_location.item.unit}", left))
        return super().get_form_kwargs() | {"lines": lines}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        shipment = steps.shipment_create(user=self.request.user, orders=self.orders, **values)
        return go(self.request, shipment.get_absolute_url(), "The shipment is booked.")


def _shipment(request: Request, pk: int) -> Shipment:
    return get_object_or_404(visible_shipments(request.user), pk=pk)


def _arrivals(lines: Iterable[ShipmentLine]) -> list[tuple[int, str, Decimal]]:
    return [(line.pk, f"{line.carried.item_location.item} arrived", line.quantity) for line in lines]


def _tracked(lines: Iterable[ShipmentLine]) -> list[ShipmentLine]:
    return [line for line in lines if line.carried.item_location.item.lot_tracked]


def shipment_page(request: Request, pk: int) -> HttpResponse:
    shipment = _shipment(request, pk)
    initial, lines = {"version": shipment.version, "on": timezone.localdate()}, list(shipment_lines(shipment))
    lots, tracked = shipment_lots(shipment, lines, timezone.localdate()), _tracked(lines)
    picking = forms.DispatchForm(initial=initial, tracked=tracked, auto_id="p_%s")
    return render(
        request,
        "inventory/shipment.html",
        {
            "shipment": shipment,
            "lines": [(line, lots.get(line.pk, [])) for line in lines],
            "warnings": held_part_warnings(parcel.lot_id for own in lots.values() for parcel in own),
            "by_lot": any(parcel.code or parcel.bin for own in lots.values() for parcel in own),
            "picking": bool(tracked and shipment.origin_id),
            "events": shipment.events.select_related("user"),
            "dialogs": [
                (
                    "deliver",
                    "Record the delivery",
                    forms.DeliveryForm(
                        initial=initial,
                        lines=_arrivals(lines),
                        tracked=tracked * (not shipment.origin_id),
                        auto_id="d_%s",
                    ),
                ),
                ("dispatch", "Dispatch", picking),
                ("event", "Add an event", forms.EventForm(initial=initial, auto_id="e_%s")),
                ("claim", "File a claim", forms.ClaimForm(initial=initial, auto_id="c_%s")),
            ],
        },
    )


def lading(request: Request, pk: int) -> HttpResponseBase:
    return lading_print(_shipment(request, pk))


@action(PLANNERS)
def dispatch(request: Request, pk: int) -> HttpResponse:
    shipment = _shipment(request, pk)
    form = forms.DispatchForm(request.POST, tracked=_tracked(shipment_lines(shipment)))
    steps.shipment_dispatch(user=request.user, shipment=shipment, **valid(form))
    return back(request, "The shipment is on its way.")


@action(PLANNERS)
def cancel(request: Request, pk: int) -> HttpResponse:
    steps.shipment_cancel(user=request.user, shipment=_shipment(request, pk), **valid(forms.StepForm(request.POST)))
    return back(request, "The shipment is cancelled.")


@action(PLANNERS)
def event(request: Request, pk: int) -> HttpResponse:
    steps.shipment_update(user=request.user, shipment=_shipment(request, pk), **valid(forms.EventForm(request.POST)))
    return back(request, "The event is recorded.")


@action(PLANNERS)
def deliver(request: Request, pk: int) -> HttpResponse:
    shipment = _shipment(request, pk)
    lines = list(shipment_lines(shipment))
    form = forms.DeliveryForm(request.POST, lines=_arrivals(lines), tracked=_tracked(lines))
    steps.shipment_deliver(user=request.user, shipment=shipment, **valid(form))
    return back(request, "The delivery is recorded.")


@action(PLANNERS)
def claim(request: Request, pk: int) -> HttpResponse:
    claim_file(user=request.user, shipment=_shipment(request, pk), **valid(forms.ClaimForm(request.POST)))
    return back(request, "The claim is filed.")


@action(PLANNERS)
def settle(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Claim, pk=pk, shipment__in=visible_shipments(request.user))
    claim_settle(user=request.user, claim=found, **valid(forms.SettleForm(request.POST)))
    return back(request, "The claim is settled.")
