from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes, id_field
from common.models.roles import BUYERS
from inventory.models import Order, Vendor
from inventory.selectors.visible import visible_orders
from replenishment.api.proposals import APPROVED
from replenishment.documents.chasing import chase_text, requests_for
from replenishment.planning.cross_docking import CrossDock
from replenishment.services.chasing import vendor_chase
from replenishment.services.cross_docking import cross_dock_raise


class Chase(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=200_000, required=False, allow_blank=True)


class ChaseRoutes(Routes):
    """By vendor: one message for its expedites, deferrals, and overdue and unconfirmed lines."""

    queryset, serializer_class, write_roles = Vendor.objects.all(), Chase, BUYERS

    def retrieve(self, request: Request, pk: str) -> Response:
        vendor = self.get_object()
        return Response({"text": chase_text(vendor, requests_for(self.user, vendor, timezone.localdate()))})

    @extend_schema(responses=inline_serializer("ChaseSent", {"to": serializers.CharField()}))
    @action(["post"], detail=True)
    def send(self, request: Request, pk: str) -> Response:
        return Response({"to": vendor_chase(user=self.user, vendor=self.get_object(), **self.valid(Chase))})


class OnwardSerializer(serializers.Serializer[Any]):
    to = serializers.CharField()
    quantity = serializers.FloatField()
    due_on = serializers.DateField()
    transfer = serializers.FloatField(source="line.quantity", allow_null=True, help_text="What is to be raised.")


class ArrivalSerializer(serializers.Serializer[Any]):
    sku = serializers.CharField(source="where.item.sku")
    onward = OnwardSerializer(many=True)
    put_away = serializers.FloatField()


class DockStamp(serializers.Serializer[Any]):
    stamp = id_field(required=False, help_text="From the list as you saw it; 409 if it has changed.")


class DockSerializer(DockStamp):
    arrivals = ArrivalSerializer(many=True)


class CrossDockRoutes(Routes):
    """By order: where what was received on it today should go straight on to."""

    queryset, serializer_class, write_roles = Order.objects.all(), DockSerializer, BUYERS

    def retrieve(self, request: Request, pk: str) -> Response:
        order = get_object_or_404(visible_orders(self.user), pk=pk)
        return Response(DockSerializer(CrossDock(self.user, order, timezone.localdate())).data)

    @extend_schema(request=DockStamp, responses=APPROVED)
    @action(["post"], detail=True)
    def transfers(self, request: Request, pk: str) -> Response:
        order = get_object_or_404(visible_orders(self.user), pk=pk)
        result = cross_dock_raise(user=self.user, order=order, **self.valid(DockStamp))
        return Response({name: [record.pk for record in records] for name, records in vars(result).items()})
