from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field
from common.methods.amounts import LARGEST
from common.models import AuditEntry
from common.models.roles import MANAGERS, PLANNERS
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.models import Demand, LedgerEntry
from inventory.selectors.access import within
from inventory.selectors.named import item_location_named
from inventory.selectors.visible import PLACE, visible_audit, visible_ledger
from inventory.services.adjustments import ledger_reverse, stock_adjust


class LedgerEntrySerializer(AtItemLocation[LedgerEntry]):
    user = serializers.CharField(source="user.username", allow_null=True)
    lot = serializers.CharField(source="lot.code", allow_null=True)

    class Meta:
        model = LedgerEntry
        exclude = ["item_location"]


class Adjustment(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    quantity = amount_field(least=-LARGEST, help_text="The change; negative takes stock away.")
    reason = serializers.CharField(max_length=200)
    lot = serializers.CharField(max_length=64, required=False)
    expires_on = serializers.DateField(required=False, help_text="Of a lot that is new.")
    bin = serializers.CharField(max_length=64, required=False)


class LedgerRoutes(ReadRoutes):
    queryset = LedgerEntry.objects.all()
    serializer_class = LedgerEntrySerializer
    filterset_class = ItemLocationFilter
    write_roles = MANAGERS

    def get_queryset(self) -> QuerySet[LedgerEntry]:
        return visible_ledger(self.user)

    @extend_schema(request=Adjustment, responses={201: LedgerEntrySerializer})
    def create(self, request: Request) -> Response:
        """Post an adjustment."""
        values = self.valid(Adjustment)
        where = item_location_named(values.pop("sku"), values.pop("location"))
        return Response(LedgerEntrySerializer(stock_adjust(user=self.user, item_location=where, **values)).data, 201)

    @extend_schema(request=None, responses={201: LedgerEntrySerializer})
    @action(["post"], detail=True, write_roles=PLANNERS)
    def reverse(self, request: Request, pk: str) -> Response:
        return Response(LedgerEntrySerializer(ledger_reverse(user=self.user, entry=self.get_object())).data, 201)


class DemandSerializer(AtItemLocation[Demand]):
    class Meta:
        model = Demand
        exclude = ["item_location"]


class DemandRoutes(ReadRoutes):
    queryset = Demand.objects.select_related(*PLACE).order_by("item_location_id", "date")
    serializer_class = DemandSerializer
    filterset_class = ItemLocationFilter

    def get_queryset(self) -> QuerySet[Demand]:
        return within(super().get_queryset(), self.user)


class AuditEntrySerializer(serializers.ModelSerializer[AuditEntry]):
    user = serializers.CharField(source="user.username", allow_null=True)

    class Meta:
        model = AuditEntry
        exclude = ["location_id"]


class AuditFilter(django_filters.FilterSet):
    action = django_filters.CharFilter(lookup_expr="startswith")
    user = django_filters.CharFilter("user__username")


class AuditRoutes(ReadRoutes):
    queryset = AuditEntry.objects.all()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilter

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return visible_audit(self.user)
