from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes, amount_field
from common.methods.plain import as_json
from common.models.roles import PLANNERS
from inventory.models import ItemLocation
from inventory.selectors.visible import visible_item_locations
from manufacturing.planning.capable import offer_for
from manufacturing.selectors.records import plan_date
from manufacturing.services.promising import promise_book


class PromiseQuery(serializers.Serializer[Any]):
    quantity = amount_field()
    wanted_on = serializers.DateField(required=False)


class PromisedDelivery(serializers.Serializer[Any]):
    on = serializers.DateField()
    quantity = amount_field()


class PromiseBooking(serializers.Serializer[Any]):
    order = serializers.CharField(max_length=64)
    customer = serializers.CharField(max_length=200, required=False, allow_blank=True)
    extra = serializers.BooleanField(required=False, help_text="It comes on top of the forecast.")
    deliveries = PromisedDelivery(many=True)


class PromiseRoutes(Routes):
    """Capable to promise, by item-location id."""

    queryset = ItemLocation.objects.all()
    write_roles = PLANNERS
    filter_backends = []

    def get_queryset(self) -> QuerySet[ItemLocation]:
        return visible_item_locations(self.user)

    @extend_schema(parameters=[PromiseQuery], responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, pk: str) -> Response:
        """The first day `on` which all can be had, `limited_by` and its `reason`, and deliveries `in_parts`."""
        where, query = self.get_object(), self.valid_query(PromiseQuery)
        offer = offer_for(self.user, where, plan_date(timezone.localdate()), **query)
        limit = {"limited_by": offer.limit and offer.limit.name, "reason": offer.limit and offer.limit.reason}
        return Response(as_json({"on": offer.on, "in_parts": offer.in_parts} | limit))

    @extend_schema(request=PromiseBooking, responses={201: OpenApiTypes.OBJECT})
    @action(["post"], detail=True)
    def book(self, request: Request, pk: str) -> Response:
        """Answers with the new `lines`, or with 409 if the deliveries can no longer be kept."""
        where, values = self.get_object(), self.valid(PromiseBooking)
        deliveries = [(one["on"], one["quantity"]) for one in values.pop("deliveries")]
        lines = promise_book(user=self.user, where=where, deliveries=deliveries, **values)
        return Response(
            {"lines": [{n: getattr(line, n) for n in ("id", "order", "line", "quantity", "due_on")} for line in lines]},
            201,
        )
