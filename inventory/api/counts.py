from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field
from common.models.roles import MANAGERS, STAFF
from inventory.api.fields import AtItemLocation, CodeField, ItemLocationFilter, LotQuantity, scans_field
from inventory.models import CycleCount, Location
from inventory.selectors.counts import record_accuracy
from inventory.selectors.named import item_location_named, item_scanned
from inventory.selectors.visible import visible_counts
from inventory.services.count_lists import count_add, count_list_make
from inventory.services.counts import count_decide, count_enter
from inventory.services.scanning import counts_scan


class CycleCountSerializer(AtItemLocation[CycleCount]):
    class Meta:
        model = CycleCount
        exclude = ["item_location"]


class CountList(serializers.Serializer[Any]):
    location = CodeField(Location)
    code = serializers.CharField(required=False, help_text="One item's code or bar code, in place of the day's list.")


class CountEntry(serializers.Serializer[Any]):
    quantity = amount_field(required=False)
    lots = LotQuantity(many=True, required=False, help_text="In place of the quantity: each lot that is there.")
    counted_at = serializers.DateTimeField(required=False)


class CountScans(serializers.Serializer[Any]):
    location = CodeField(Location)
    scans = scans_field()
    counted_at = serializers.DateTimeField(required=False)


class ScannedCounts(serializers.Serializer[Any]):
    counts = CycleCountSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was passed over.")


class CountDecision(serializers.Serializer[Any]):
    approve = serializers.BooleanField(help_text="False lists the item again.")


class RecordAccuracy(serializers.Serializer[Any]):
    month = serializers.DateField()
    counts = serializers.IntegerField()
    share = serializers.FloatField()
    difference_value = amount_field()


class CountFilter(ItemLocationFilter):
    status = django_filters.ChoiceFilter(choices=CycleCount.Status.choices)


class CountRoutes(ReadRoutes):
    queryset = CycleCount.objects.all()
    serializer_class = CycleCountSerializer
    filterset_class = CountFilter
    write_roles = STAFF

    def get_queryset(self) -> QuerySet[CycleCount]:
        return visible_counts(self.user)

    @extend_schema(request=CountList, responses={201: CycleCountSerializer(many=True)}, filters=False)
    @action(["post"], detail=False, url_path="list", pagination_class=None)
    def make_list(self, request: Request) -> Response:
        values, today = self.valid(CountList), timezone.localdate()
        if "code" in values:
            where = item_location_named(item_scanned(values["code"]).sku, values["location"].code)
            listed = [count_add(user=self.user, item_location=where, today=today)]
        else:
            listed = count_list_make(user=self.user, location=values["location"], today=today)
        return Response(CycleCountSerializer(listed, many=True).data, 201)

    @extend_schema(request=CountScans, responses={201: ScannedCounts})
    @action(["post"], detail=False)
    def scan(self, request: Request) -> Response:
        """Count each item that is among the scans."""
        counts, notes = counts_scan(user=self.user, **self.valid(CountScans))
        return Response(ScannedCounts({"counts": counts, "notes": notes}).data, 201)

    @extend_schema(request=CountEntry)
    @action(["post"], detail=True)
    def enter(self, request: Request, pk: str) -> Response:
        count_enter(user=self.user, count=self.get_object(), **self.valid(CountEntry))
        return self.retrieve(request)

    @extend_schema(request=CountDecision)
    @action(["post"], detail=True, write_roles=MANAGERS)
    def decide(self, request: Request, pk: str) -> Response:
        count_decide(user=self.user, count=self.get_object(), **self.valid(CountDecision))
        return self.retrieve(request)

    @extend_schema(responses=RecordAccuracy(many=True), filters=False)
    @action(["get"], detail=False, pagination_class=None)
    def accuracy(self, request: Request) -> Response:
        return Response(RecordAccuracy(record_accuracy(self.user), many=True).data)
