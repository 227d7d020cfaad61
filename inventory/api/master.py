"""Master data, to read. It is written through imports, which check whole tables."""

from datetime import date
from typing import Any

import django_filters
from django.core.validators import MaxValueValidator
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field
from inventory.models import Item, ItemLocation, Location, Vendor, VendorItem
from inventory.selectors.consignment import consignment_usage
from inventory.selectors.visible import visible_item_locations


class ItemSerializer(serializers.ModelSerializer[Item]):
    class Meta:
        model = Item
        exclude = ["imported"]


class ItemRoutes(ReadRoutes):
    queryset = Item.objects.all()
    serializer_class = ItemSerializer
    filterset_fields = ["sku", "category", "source", "barcode", "active"]


class VendorSerializer(serializers.ModelSerializer[Vendor]):
    class Meta:
        model = Vendor
        exclude = ["imported"]


class UsageMonth(serializers.Serializer[Any]):
    day = serializers.DateField(
        required=False, validators=[MaxValueValidator(date(2200, 1, 1))], help_text="Any day of the month."
    )


class ConsignmentUsage(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    opening = serializers.FloatField()
    added = serializers.FloatField()
    used = serializers.FloatField()
    closing = serializers.FloatField()
    value = serializers.FloatField()


class VendorRoutes(ReadRoutes):
    queryset = Vendor.objects.all()
    serializer_class = VendorSerializer
    filterset_fields = ["code", "active"]

    @extend_schema(parameters=[UsageMonth], responses=ConsignmentUsage(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def consignment(self, request: Request, pk: str) -> Response:
        """What was used of the vendor's consignment stock in a month."""
        report = consignment_usage(
            self.user, self.get_object(), self.valid_query(UsageMonth).get("day", timezone.localdate())
        )
        return Response(ConsignmentUsage(report, many=True).data)


class VendorItemSerializer(serializers.ModelSerializer[VendorItem]):
    vendor = serializers.CharField(source="vendor.code")
    sku = serializers.CharField(source="item.sku")

    class Meta:
        model = VendorItem
        exclude = ["item", "imported"]


class VendorItemFilter(django_filters.FilterSet):
    sku = django_filters.CharFilter("item__sku", "iexact")
    vendor = django_filters.CharFilter("vendor__code", "iexact")


class VendorItemRoutes(ReadRoutes):
    queryset = VendorItem.objects.select_related("vendor", "item")
    serializer_class = VendorItemSerializer
    filterset_class = VendorItemFilter


class LocationSerializer(serializers.ModelSerializer[Location]):
    supplied_by = serializers.CharField(source="supplied_by.code", allow_null=True)

    class Meta:
        model = Location
        exclude = ["users", "imported"]


class LocationRoutes(ReadRoutes):
    queryset = Location.objects.select_related("supplied_by")
    serializer_class = LocationSerializer


class ItemLocationSerializer(serializers.ModelSerializer[ItemLocation]):
    sku = serializers.CharField(source="item.sku")
    location = serializers.CharField(source="location.code")
    supplied_by = serializers.CharField(source="supplied_by.code", allow_null=True)
    on_hand = amount_field(source="stock.on_hand", allow_null=True)
    held = amount_field(source="stock.held", allow_null=True)

    class Meta:
        model = ItemLocation
        exclude = ["item", "imported"]


class OwnPlaceFilter(django_filters.FilterSet):
    sku = django_filters.CharFilter("item__sku", "iexact")
    location = django_filters.CharFilter("location__code", "iexact")


class ItemLocationRoutes(ReadRoutes):
    """Each item at each location, with its stock and its own settings."""

    queryset = ItemLocation.objects.all()
    serializer_class = ItemLocationSerializer
    filterset_class = OwnPlaceFilter

    def get_queryset(self) -> QuerySet[ItemLocation]:
        return visible_item_locations(self.user).select_related("supplied_by").order_by("pk")
