from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field
from common.models.roles import PLANNERS
from forecasting.models import Promotion
from forecasting.planning.promotions import effects
from forecasting.selectors.visible import visible_promotions
from forecasting.services.events import promotion_add, promotion_remove
from inventory.api.fields import CodeField
from inventory.models import Location


class PromotionSerializer(serializers.ModelSerializer[Promotion]):
    sku = serializers.CharField(source="item.sku")
    location = CodeField(Location, required=False, allow_null=True, help_text="Empty for all locations.")
    price = amount_field(required=False, allow_null=True)

    class Meta:
        model = Promotion
        fields = ["id", "sku", "location", "first_day", "last_day", "name", "price"]


class PromotionEffectSerializer(serializers.Serializer[Any]):
    expected_lift = serializers.FloatField(allow_null=True)
    measured_lift = serializers.FloatField(allow_null=True)
    base = serializers.FloatField(allow_null=True, help_text="What would have sold without it.")
    extra = serializers.FloatField(allow_null=True, help_text="What sold beyond that.")


class PromotionRoutes(ReadRoutes):
    """Promotions, past and planned."""

    queryset = Promotion.objects.none()
    serializer_class = PromotionSerializer
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[Promotion]:
        return visible_promotions(self.user)

    def create(self, request: Request) -> Response:
        values = self.valid(PromotionSerializer)
        promotion = promotion_add(user=self.user, sku=values.pop("item")["sku"], **values)
        return Response(PromotionSerializer(promotion).data, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        promotion_remove(user=self.user, promotion=self.get_object())
        return Response(status=204)

    @extend_schema(responses=PromotionEffectSerializer)
    @action(detail=True)
    def effect(self, request: Request, pk: str) -> Response:
        """What it is expected to do, and what it has done."""
        promotion = self.get_object()
        return Response(
            PromotionEffectSerializer(effects([promotion], self.user, timezone.localdate())[promotion.pk]).data
        )
