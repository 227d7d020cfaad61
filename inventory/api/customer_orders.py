from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes
from common.models.roles import PLANNERS
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.models import CustomerOrderLine
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from inventory.services.customer_orders import customer_line_mark


class CustomerLineSerializer(AtItemLocation[CustomerOrderLine]):
    class Meta:
        model = CustomerOrderLine
        fields = [
            "id",
            "order",
            "line",
            "customer",
            "sku",
            "location",
            "quantity",
            "shipped_quantity",
            "due_on",
            "status",
            "extra",
        ]


class CustomerLineMark(serializers.Serializer[Any]):
    extra = serializers.BooleanField(help_text="It comes on top of the forecast, and uses up none of it.")


class CustomerOrderRoutes(ReadRoutes):
    queryset = CustomerOrderLine.objects.select_related(*PLACE)
    serializer_class = CustomerLineSerializer
    filterset_class = ItemLocationFilter
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[CustomerOrderLine]:
        return within(super().get_queryset(), self.user)

    @extend_schema(request=CustomerLineMark)
    def partial_update(self, request: Request, pk: str) -> Response:
        line = customer_line_mark(user=self.user, line=self.get_object(), **self.valid(CustomerLineMark))
        return Response(CustomerLineSerializer(line).data)
