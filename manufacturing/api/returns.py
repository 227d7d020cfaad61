from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.models.roles import STAFF
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from manufacturing.models import CustomerReturn
from manufacturing.selectors.visible import visible_returns
from manufacturing.services.rebuilds import JUDGES
from manufacturing.services.returns import return_decide, return_receive


class ReturnSerializer(AtItemLocation[CustomerReturn]):
    number = serializers.CharField(read_only=True)
    status = serializers.CharField(read_only=True)

    class Meta:
        model = CustomerReturn
        fields = "__all__"


class ReturnReceive(serializers.Serializer[Any]):
    sku = serializers.CharField(help_text="The item's code or bar code.")
    location = serializers.CharField()
    quantity = amount_field()
    reason = serializers.CharField(max_length=500)
    customer = serializers.CharField(max_length=200, required=False, allow_blank=True)
    reference = serializers.CharField(max_length=64, required=False, allow_blank=True)
    received_on = serializers.DateField(required=False)


class ReturnDecision(serializers.Serializer[Any]):
    outcome = serializers.ChoiceField(CustomerReturn.Outcome.choices)
    quantity = amount_field()
    refurbished = serializers.BooleanField(required=False, help_text="The units come back from being refurbished.")
    stock_as = serializers.CharField(required=False, allow_blank=True, help_text="Restock them as this other item.")
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)
    version = id_field(required=False)


class ReturnRoutes(ReadRoutes):
    queryset = CustomerReturn.objects.all()
    serializer_class = ReturnSerializer
    filterset_class = ItemLocationFilter
    write_roles = STAFF

    def get_queryset(self) -> QuerySet[CustomerReturn]:
        return visible_returns(self.user)

    @extend_schema(request=ReturnReceive, responses={201: ReturnSerializer})
    def create(self, request: Request) -> Response:
        return Response(ReturnSerializer(return_receive(user=self.user, **self.valid(ReturnReceive))).data, 201)

    @extend_schema(request=ReturnDecision)
    @action(["post"], detail=True, write_roles=JUDGES)
    def decide(self, request: Request, pk: str) -> Response:
        return_decide(user=self.user, back=self.get_object(), **self.valid(ReturnDecision))
        return self.retrieve(request)
