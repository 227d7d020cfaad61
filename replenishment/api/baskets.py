from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes, amount_field, id_field
from common.models.roles import BUYERS
from inventory.api.fields import CodeField
from inventory.models import Location, Threshold, Vendor
from inventory.selectors.access import require_location
from replenishment.api.proposals import ProposalSerializer
from replenishment.planning.basket import Basket
from replenishment.services.baskets import basket_fill, basket_trim


class BasketKey(serializers.Serializer[Any]):
    vendor = CodeField(Vendor)
    location = CodeField(Location)


class BasketFill(BasketKey):
    threshold = id_field()
    stamp = id_field(required=False, help_text="From the basket as you saw it; 409 if it has changed.")


class BasketTrim(BasketKey):
    budget = amount_field()
    stamp = id_field(required=False)


class BasketOption(serializers.Serializer[Any]):
    threshold = serializers.IntegerField(source="threshold.pk")
    kind = serializers.CharField(source="threshold.kind")
    short_by = serializers.FloatField()
    possible = serializers.BooleanField()
    added_value = serializers.FloatField()
    saving = serializers.FloatField()
    holding_cost = serializers.FloatField()
    pays = serializers.BooleanField()


class BasketState(serializers.Serializer[Any]):
    stamp = serializers.IntegerField()
    value = serializers.FloatField()
    weight = serializers.FloatField()
    volume = serializers.FloatField()
    currency = serializers.CharField(help_text="Of its sums and a budget; empty for the company's.")
    review = serializers.CharField()
    lines = ProposalSerializer(many=True)
    options = BasketOption(many=True)


class BasketRoutes(Routes):
    """A vendor's undecided lines for one location, with the thresholds that they have not reached."""

    write_roles = BUYERS
    serializer_class = BasketState

    def _answer(self, vendor: Vendor, location: Location) -> Response:
        require_location(self.user, location.pk)
        basket = Basket(vendor, location, timezone.localdate())
        parts = {"stamp": basket.stamp, "lines": basket.lines, "options": basket.options(), "review": basket.review()}
        return Response(
            BasketState(
                parts | basket.totals(basket.current)._asdict() | {"currency": basket.currency},
                context=self.get_serializer_context(),
            ).data
        )

    @extend_schema(parameters=[BasketKey])
    @action(["get"], detail=False)
    def show(self, request: Request) -> Response:
        return self._answer(**self.valid_query(BasketKey))

    @extend_schema(request=BasketFill)
    @action(["post"], detail=False)
    def fill(self, request: Request) -> Response:
        values = self.valid(BasketFill)
        threshold = get_object_or_404(Threshold, vendor=values.pop("vendor"), pk=values.pop("threshold"))
        basket_fill(user=self.user, threshold=threshold, **values)
        return self._answer(threshold.vendor, values["location"])

    @extend_schema(request=BasketTrim)
    @action(["post"], detail=False)
    def trim(self, request: Request) -> Response:
        values = self.valid(BasketTrim)
        basket_trim(user=self.user, **values)
        return self._answer(values["vendor"], values["location"])
