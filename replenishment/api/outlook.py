"""What the last plan saw ahead."""

from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.models.roles import BUYERS
from inventory.api.fields import AtItemLocation, CodeField, ItemLocationFilter
from inventory.models import Vendor
from replenishment.models import LineAdvice, Outlook
from replenishment.selectors.outlook import visible_advice, visible_outlook
from replenishment.selectors.purchase_plan import COLUMNS, PurchasePlan
from replenishment.services.vendor_forecasts import vendor_forecast_email


class OutlookSerializer(AtItemLocation[Outlook]):
    class Meta:
        model = Outlook
        fields = ["item_location", "sku", "location", "on_hand", "on_order", "runs_out_on", "as_of"]


class OutlookRoutes(mixins.ListModelMixin, Routes):
    """When each item-location runs out, with open orders and no new ones."""

    queryset = Outlook.objects.all()
    serializer_class = OutlookSerializer
    filterset_class = ItemLocationFilter

    def get_queryset(self) -> QuerySet[Outlook]:
        return visible_outlook(self.user)


class AdviceSerializer(AtItemLocation[LineAdvice]):
    order = serializers.CharField(source="order_line.order.number")
    line = serializers.CharField(source="order_line.line")
    order_id = serializers.IntegerField(source="order_line.order_id")
    line_id = serializers.IntegerField(source="order_line_id")

    class Meta:
        model = LineAdvice
        fields = [
            *("order", "line", "sku", "location", "action", "due_on", "needed_on", "quantity", "value", "doubted"),
            *("reason", "order_id", "line_id", "line_version"),
        ]


class AdviceRoutes(mixins.ListModelMixin, Routes):
    """Purchase and transfer lines to expedite, defer or cancel. Answer with the order's `confirm/` or `cancel/`."""

    queryset = LineAdvice.objects.all()
    serializer_class = AdviceSerializer
    filterset_class = ItemLocationFilter

    def get_queryset(self) -> QuerySet[LineAdvice]:
        return visible_advice(self.user)


class PlannedBuy(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    kind = serializers.ChoiceField(["buy", "transfer"])
    source = serializers.CharField(help_text="The vendor or sending location.")  # type: ignore[assignment]
    order_on = serializers.DateField()
    due_on = serializers.DateField()
    quantity = serializers.FloatField()
    value = serializers.FloatField()
    category = serializers.CharField()
    proposed = serializers.BooleanField(help_text="It is on the worklist.")


class PurchasePlanQuery(serializers.Serializer[Any]):
    sku = serializers.CharField(required=False)
    location = serializers.CharField(required=False)
    category = serializers.CharField(required=False)
    vendor = CodeField(Vendor, required=False)
    kind = serializers.ChoiceField(["buy", "transfer"], default="")


class VendorNamed(serializers.Serializer[Any]):
    vendor = CodeField(Vendor)


class PurchasePlanRoutes(Routes):
    serializer_class, filter_backends = PlannedBuy, []
    write_roles = BUYERS

    @extend_schema(parameters=[PurchasePlanQuery])
    def list(self, request: Request) -> Response:
        """Twelve months of buys and transfers, in order of the day to order."""
        asked, paths = (
            self.valid_query(PurchasePlanQuery),
            {"sku": "item__sku", "location": "location__code", "category": "item__category"},
        )
        chosen = Q(**{f"item_location__{path}__iexact": asked[name] for name, path in paths.items() if name in asked})
        plan: Any = PurchasePlan(self.user, chosen, asked.get("vendor"), asked["kind"])
        return self.get_paginated_response(
            [dict(zip(COLUMNS, row, strict=True)) for row in self.paginate_queryset(plan) or []]
        )

    @extend_schema(request=VendorNamed, responses=inline_serializer("ForecastSent", {"to": serializers.CharField()}))
    @action(["post"], detail=False)
    def send(self, request: Request) -> Response:
        """E-mail a vendor its own quantities, by item and month of delivery."""
        return Response({"to": vendor_forecast_email(user=self.user, **self.valid(VendorNamed))})
