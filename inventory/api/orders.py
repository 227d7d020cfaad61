from typing import Any

import django_filters
from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.models.roles import BUYERS, PLANNERS
from inventory.api.documents import PDF
from inventory.api.fields import AtItemLocation, LotQuantity, scans_field
from inventory.documents.printing import order_print, order_xml, pdf_response, xml_response
from inventory.models import Order, OrderLine
from inventory.selectors.visible import late_lines, unconfirmed_lines, visible_lines, visible_orders
from inventory.services.mailing import order_email
from inventory.services.order_changes import order_line_change, order_line_split
from inventory.services.orders import order_cancel, order_confirm, order_line_confirm
from inventory.services.receiving import Part, order_receive, transfer_ship
from inventory.services.revisions import order_mark_sent
from inventory.services.scanning import order_scan


class OrderLineSerializer(AtItemLocation[OrderLine]):
    value = amount_field()
    packs = amount_field(allow_null=True)

    class Meta:
        model = OrderLine
        exclude = ["order", "item_location"]


class OrderSerializer(serializers.ModelSerializer[Order]):
    vendor = serializers.CharField(source="vendor.code", allow_null=True)
    from_location = serializers.CharField(source="source.code", allow_null=True)
    status = serializers.ChoiceField(OrderLine.Status.choices)
    stage = serializers.CharField(help_text=Order.stage.__doc__)
    replaced_by = serializers.CharField(source="replaced_by.number", allow_null=True, help_text="The ERP's number.")
    lines = OrderLineSerializer(many=True)

    class Meta:
        model = Order
        fields = [
            "id",
            "number",
            "kind",
            "status",
            "vendor",
            "from_location",
            "incoterm",
            "discount",
            "freight_cost",
            "imported",
            "lines",
            *("stage", "revision", "sent_at", "currency", "rate", "replaced_by"),
        ]


class OrderPart(serializers.Serializer[Any]):
    id = id_field(source="line_id", help_text="The line's id.")
    quantity = amount_field(help_text="In stock units.")
    version = id_field(required=False, help_text="Send it, and a repeated request is refused rather than doubled.")
    close = serializers.BooleanField(default=False, help_text="No more will come.")
    lots = LotQuantity(many=True, required=False, help_text="Of the quantity, as far as they are known.")


class OrderScans(serializers.Serializer[Any]):
    scans = scans_field()
    ship = serializers.BooleanField(default=False, help_text="Ship the transfer, rather than receive it.")
    close = serializers.BooleanField(default=False)
    lot = serializers.CharField(max_length=64, required=False, help_text="For the scans that carry none.")
    expires_on = serializers.DateField(required=False)
    bin = serializers.CharField(max_length=64, required=False)
    version = id_field(required=False, help_text="The sum of the lines' versions. With it, a repeat answers 409.")


class ScannedOrder(serializers.Serializer[Any]):
    order = OrderSerializer()
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was passed over.")


class OrderParts(serializers.Serializer[Any]):
    lines = OrderPart(many=True, required=False, help_text="Without it, everything that is open.")


class OrderCancel(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=500)
    lines = serializers.ListField(child=id_field(), source="line_ids", required=False)


class OrderConfirm(serializers.Serializer[Any]):
    line = id_field(required=False, help_text="Send nothing at all to confirm every unconfirmed line as ordered.")
    version = id_field(default=None)
    expected_on = serializers.DateField(default=None)
    date_fixed = serializers.BooleanField(default=None, allow_null=True, help_text="It cannot come sooner.")
    quantity = amount_field(required=False)


class LineSplit(serializers.Serializer[Any]):
    line = id_field()
    version = id_field(required=False)
    quantity = amount_field(help_text="What moves to the new date.")
    due_on = serializers.DateField()


class LineChange(LineSplit):
    quantity = amount_field(required=False)
    due_on = serializers.DateField(required=False)
    price = amount_field(required=False, help_text="In the order's currency.")


class OrderFilter(django_filters.FilterSet):
    number = django_filters.CharFilter(lookup_expr="iexact")
    kind = django_filters.ChoiceFilter(choices=Order.Kind.choices)
    vendor = django_filters.CharFilter("vendor__code", "iexact")
    line_status = django_filters.ChoiceFilter("lines__status", choices=OrderLine.Status.choices, distinct=True)
    late = django_filters.BooleanFilter(method="only_late", help_text="Has an open line that is past its date.")

    def only_late(self, orders: QuerySet[Order], _: str, late: bool) -> QuerySet[Order]:
        ids = late_lines(self.request.user, timezone.localdate()).values("order")
        return orders.filter(pk__in=ids) if late else orders.exclude(pk__in=ids)


class OrderRoutes(ReadRoutes):
    """Purchase and transfer orders, newest first."""

    queryset = Order.objects.all()
    serializer_class = OrderSerializer
    filterset_class = OrderFilter
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[Order]:
        return (
            visible_orders(self.user)
            .select_related("replaced_by")
            .prefetch_related(Prefetch("lines", visible_lines(self.user)))
        )

    def _parts(self) -> list[Part] | None:
        lines = self.valid(OrderParts).get("lines")
        return None if lines is None else [Part(**line) for line in lines]

    @extend_schema(request=OrderParts)
    @action(["post"], detail=True)
    def receive(self, request: Request, pk: str) -> Response:
        order_receive(user=self.user, order=self.get_object(), parts=self._parts())
        return self.retrieve(request)

    @extend_schema(request=OrderParts)
    @action(["post"], detail=True)
    def ship(self, request: Request, pk: str) -> Response:
        transfer_ship(user=self.user, order=self.get_object(), parts=self._parts())
        return self.retrieve(request)

    @extend_schema(request=OrderScans, responses=ScannedOrder)
    @action(["post"], detail=True)
    def scan(self, request: Request, pk: str) -> Response:
        """Receive or ship what was scanned."""
        result = order_scan(user=self.user, order=self.get_object(), **self.valid(OrderScans))
        return Response(ScannedOrder({"order": self.get_object(), "notes": result.notes}).data)

    @extend_schema(request=OrderCancel)
    @action(["post"], detail=True, write_roles=BUYERS)
    def cancel(self, request: Request, pk: str) -> Response:
        order_cancel(user=self.user, order=self.get_object(), **self.valid(OrderCancel))
        return self.retrieve(request)

    @extend_schema(request=OrderConfirm)
    @action(["post"], detail=True, write_roles=BUYERS)
    def confirm(self, request: Request, pk: str) -> Response:
        """Record the date or the lower quantity that the vendor confirmed for a line."""
        order, values = self.get_object(), self.valid(OrderConfirm)
        if "line" in values:
            order_line_confirm(user=self.user, line=get_object_or_404(order.lines, pk=values.pop("line")), **values)
        elif request.data:
            raise serializers.ValidationError({"line": ["This field is required."]})
        else:
            lines = unconfirmed_lines(self.user, order).values_list("pk", flat=True)
            order_confirm(user=self.user, order=order, versions=dict.fromkeys(lines))
        return self.retrieve(request)

    @extend_schema(responses=PDF)
    @action(["get"], detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        order = self.get_object()
        return pdf_response(order.number, order_print(user=self.user, order=order))

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=BUYERS)
    def email(self, request: Request, pk: str) -> Response:
        order_email(user=self.user, order=self.get_object())
        return self.retrieve(request)

    @extend_schema(request=LineChange, responses={200: OrderSerializer, 202: OrderSerializer})
    @action(["post"], detail=True, write_roles=BUYERS)
    def change(self, request: Request, pk: str) -> Response:
        """202 where the higher value is above the caller's limit, and waits under `order-increases/`."""
        order, values = self.get_object(), self.valid(LineChange)
        waits = order_line_change(user=self.user, line=get_object_or_404(order.lines, pk=values.pop("line")), **values)
        return Response(self.retrieve(request).data, 202 if waits else 200)

    @extend_schema(request=LineSplit)
    @action(["post"], detail=True, write_roles=BUYERS)
    def split(self, request: Request, pk: str) -> Response:
        order, values = self.get_object(), self.valid(LineSplit)
        order_line_split(user=self.user, line=get_object_or_404(order.lines, pk=values.pop("line")), **values)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=BUYERS)
    def sent(self, request: Request, pk: str) -> Response:
        """Record that the order, or its latest revision, went to the vendor in another way than by `email/`."""
        order_mark_sent(user=self.user, order=self.get_object())
        return self.retrieve(request)

    @extend_schema(responses={(200, "application/xml"): bytes})
    @action(["get"], detail=True)
    def ubl(self, request: Request, pk: str) -> FileResponse:
        order = self.get_object()
        return xml_response(order.number, order_xml(user=self.user, order=order))
