from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.models.roles import INSPECTORS
from inventory.models import Hold
from inventory.selectors.access import within
from quality.api.results import CauseCountSerializer, sentences
from quality.models import Alert, Cause
from quality.selectors.access import visible
from quality.selectors.reports import pareto
from quality.services.alerts import alert_close, alert_hold, hold_decide
from quality.views.alerts import AlertFilter
from quality.views.holds import HoldFilter, holds_for


class AlertSerializer(serializers.ModelSerializer[Alert]):
    characteristic = serializers.CharField()
    status = serializers.ChoiceField(["open", "closed"])
    findings = sentences()
    closed_by = serializers.CharField(source="closed_by.username", allow_null=True)

    class Meta:
        model = Alert
        exclude = ["emailed_at"]


class HoldSerializer(serializers.ModelSerializer[Hold]):
    sku = serializers.CharField(source="item_location.item")
    location = serializers.CharField(source="item_location.location")

    class Meta:
        model = Hold
        fields = ["id", "sku", "location", "lot", "quantity", "reason", "status", "created_at", "closed_at", "ready_on"]


class CloseAlertSerializer(serializers.Serializer[Any]):
    cause = serializers.ChoiceField(Cause.choices)
    cause_detail = serializers.CharField(max_length=500, required=False, allow_blank=True)
    action = serializers.CharField(max_length=1000)
    earlier = serializers.BooleanField(default=False, help_text="Also close the characteristic's older open alerts.")


class PlaceHoldSerializer(serializers.Serializer[Any]):
    location = serializers.CharField(max_length=64, required=False, allow_blank=True)
    quantity = amount_field(required=False, help_text="Not needed for a lot that is kept, which is held whole.")
    lot = serializers.CharField(max_length=64, required=False, allow_blank=True)
    version = id_field(required=False, help_text="The alert's. With it, a retry answers 409 and holds no more.")


class DecideHoldSerializer(serializers.Serializer[Any]):
    quantity = amount_field(required=False, help_text="All that is held, by default.")
    held = amount_field(required=False, help_text="The hold's quantity as it was read; 409 if it has changed.")
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)


class AlertRoutes(ReadRoutes):
    queryset = Alert.objects.select_related("characteristic", "closed_by")
    serializer_class = AlertSerializer
    filterset_class = AlertFilter
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        holds = Prefetch("holds", within(Hold.objects.all(), self.user))
        return visible(super().get_queryset(), self.user).prefetch_related(holds)

    @extend_schema(request=CloseAlertSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Record the cause and the action."""
        alert = alert_close(user=self.user, alert=self.get_object(), **self.valid(CloseAlertSerializer))
        return Response(AlertSerializer(alert).data)

    @extend_schema(request=PlaceHoldSerializer, responses={201: HoldSerializer})
    @action(detail=True, methods=["post"])
    def hold(self, request: Request, pk: str) -> Response:
        """Take a quantity of the characteristic's item out of the stock that planning counts."""
        hold = alert_hold(user=self.user, alert=self.get_object(), **self.valid(PlaceHoldSerializer))
        return Response(HoldSerializer(hold).data, 201)

    @extend_schema(responses=CauseCountSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def causes(self, request: Request) -> Response:
        """The causes of the alerts closed in the last 90 days, commonest first."""
        return Response(CauseCountSerializer(pareto(self.user, timezone.now()), many=True).data)


class HoldRoutes(ReadRoutes):
    queryset = Hold.objects.all()
    serializer_class = HoldSerializer
    filterset_class = HoldFilter
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        return holds_for(self.request)

    def _decide(self, *, scrap: bool) -> Response:
        closed = hold_decide(user=self.user, hold=self.get_object(), scrap=scrap, **self.valid(DecideHoldSerializer))
        return Response(HoldSerializer(closed).data)

    @extend_schema(request=DecideHoldSerializer)
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: str) -> Response:
        """Give the stock back to planning. A part becomes a closed hold of its own."""
        return self._decide(scrap=False)

    @extend_schema(request=DecideHoldSerializer)
    @action(detail=True, methods=["post"])
    def scrap(self, request: Request, pk: str) -> Response:
        """Write the stock off in the ledger. A part becomes a closed hold of its own."""
        return self._decide(scrap=True)
