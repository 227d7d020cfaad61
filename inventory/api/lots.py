from typing import Any

import django_filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes, amount_field, id_field
from common.models.roles import EVERYONE, INSPECTORS, STAFF
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.models import Lot, LotStock
from inventory.selectors.access import within
from inventory.selectors.lots import lots_with_stock
from inventory.selectors.scanned import scan_meaning
from inventory.selectors.trace import Tracer
from inventory.selectors.visible import PLACE, visible_lines
from inventory.services.adjustments import bin_move, lot_write_off
from inventory.services.holds import lot_hold, lot_hold_products, lot_release
from inventory.services.lots import lot_redate
from inventory.services.quarantine import lot_came_on
from inventory.views.lots import LotFilter

Plain = serializers.Serializer[Any]


class LotSerializer(serializers.ModelSerializer[Lot]):
    sku = serializers.CharField(source="item.sku")
    on_hand, held = amount_field(allow_null=True), amount_field(allow_null=True)
    unsold = amount_field(allow_null=True, help_text="What the last plan expects to be left when it expires.")

    class Meta:
        model = Lot
        exclude = ["item", "cleared_of"]


class LotStockSerializer(AtItemLocation[LotStock]):
    lot = serializers.CharField(source="lot.code", allow_null=True)
    expires_on = serializers.DateField(source="lot.expires_on", allow_null=True)

    class Meta:
        model = LotStock
        exclude = ["item_location"]


class TraceLink(Plain):
    depth = serializers.IntegerField()
    document, part_sku, part_lot = serializers.CharField(), serializers.CharField(), serializers.CharField()
    quantity = amount_field()
    product_sku, product_lot = serializers.CharField(), serializers.CharField()


class TraceEnd(Plain):
    kind = serializers.CharField(help_text="vendor, customer, stock, transit, scrapped, returned or missing.")
    party, document = serializers.CharField(), serializers.CharField()
    sku, lot = serializers.CharField(), serializers.CharField()
    quantity = amount_field()
    on = serializers.DateField(allow_null=True)
    held = serializers.BooleanField(help_text="In a recall list, whether the lot is on hold.")


class TraceSerializer(Plain):
    ends = TraceEnd(many=True)
    links = TraceLink(many=True)
    gaps = serializers.ListField(child=serializers.CharField(), help_text="Where the trail stops.")


class LotReason(Plain):
    reason = serializers.CharField(max_length=500)


class LotDecision(LotReason):
    products = serializers.BooleanField(
        required=False, allow_null=True, default=None, help_text="False leaves out the lots already made from it."
    )


class LotDate(LotReason):
    expires_on = serializers.DateField(allow_null=True)
    was = serializers.DateField(allow_null=True, help_text="The date as it was read.")


class LotDelivery(Plain):
    line = id_field(help_text="The purchase line's id.")


class BinMove(Plain):
    to = serializers.CharField(max_length=64)
    quantity = amount_field()


class OneScan(Plain):
    code = serializers.CharField(max_length=500)


class ScanMeaning(Plain):
    sku, lot, serial = serializers.CharField(), serializers.CharField(), serializers.CharField()
    expires_on = serializers.DateField(allow_null=True)
    quantity = serializers.CharField(allow_null=True)


class LotApiFilter(LotFilter):
    sku = django_filters.CharFilter("item__sku", "iexact")
    code = django_filters.CharFilter(lookup_expr="iexact")


class LotRoutes(ReadRoutes):
    queryset = Lot.objects.all()
    serializer_class = LotSerializer
    filterset_class = LotApiFilter
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        return lots_with_stock(self.user)

    @extend_schema(responses=TraceSerializer)
    @action(["get"], detail=True)
    def forward(self, request: Request, pk: str) -> Response:
        """The recall list: where the lot is, and all that was made from it."""
        return Response(TraceSerializer(Tracer(self.user).forward([self.get_object().pk])).data)

    @extend_schema(responses=TraceSerializer)
    @action(["get"], detail=True)
    def back(self, request: Request, pk: str) -> Response:
        """The vendors' deliveries that are in the lot."""
        return Response(TraceSerializer(Tracer(self.user).back([self.get_object().pk])).data)

    @extend_schema(request=LotDecision)
    @action(["post"], detail=True)
    def hold(self, request: Request, pk: str) -> Response:
        """Hold it at every location, with whatever of it arrives, and what is made from it."""
        lot, values = self.get_object(), self.valid(LotDecision)
        lot_hold(user=self.user, lot=lot, reason=values["reason"], products=values["products"] is not False)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="hold-products")
    def hold_products(self, request: Request, pk: str) -> Response:
        """Hold the lots that were made from this held lot, and are still free."""
        lot_hold_products(user=self.user, lot=self.get_object())
        return self.retrieve(request)

    @extend_schema(request=LotDecision)
    @action(["post"], detail=True)
    def release(self, request: Request, pk: str) -> Response:
        """End its hold, and that of the lots that were held only for its sake."""
        lot, values = self.get_object(), self.valid(LotDecision)
        lot_release(user=self.user, lot=lot, note=values["reason"], products=values["products"] is not False)
        return self.retrieve(request)

    @extend_schema(request=LotDate)
    @action(["post"], detail=True)
    def redate(self, request: Request, pk: str) -> Response:
        lot_redate(user=self.user, lot=self.get_object(), **self.valid(LotDate))
        return self.retrieve(request)

    @extend_schema(request=LotDelivery)
    @action(["post"], detail=True, url_path="came-on", write_roles=STAFF)
    def came_on(self, request: Request, pk: str) -> Response:
        """Beside an ERP, name the purchase that brought it. If its item is inspected, it goes into quarantine."""
        lot = self.get_object()
        line = get_object_or_404(visible_lines(self.user), pk=self.valid(LotDelivery)["line"])
        lot_came_on(user=self.user, lot=lot, line=line)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def scrap(self, request: Request, pk: str) -> Response:
        """Write off what is left of an expired lot."""
        lot_write_off(user=self.user, lot=self.get_object())
        return self.retrieve(request)


class LotStockRoutes(ReadRoutes):
    """Stock by lot and bin."""

    queryset = LotStock.objects.select_related(*PLACE, "lot")
    serializer_class = LotStockSerializer
    filterset_class = ItemLocationFilter
    write_roles = STAFF

    def get_queryset(self) -> QuerySet[LotStock]:
        return within(super().get_queryset(), self.user)

    @extend_schema(request=BinMove, responses={204: None})
    @action(["post"], detail=True)
    def move(self, request: Request, pk: str) -> Response:
        one = self.get_object()
        bin_move(user=self.user, item_location=one.item_location, lot=one.lot, source=one.bin, **self.valid(BinMove))
        return Response(status=204)


class ScanRoutes(Routes):
    write_roles = EVERYONE

    @extend_schema(request=OneScan, responses=ScanMeaning)
    def create(self, request: Request) -> Response:
        """What a bar code or a tag says. Nothing is saved."""
        return Response(ScanMeaning(scan_meaning(self.valid(OneScan)["code"])).data)
