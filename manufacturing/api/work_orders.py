from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.models.roles import OPERATORS, SCHEDULERS
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.selectors.named import item_location_named
from manufacturing.api.order_parts import PDF, PartRoutes
from manufacturing.documents.printing import traveller_print
from manufacturing.models import WorkOrder
from manufacturing.selectors.visible import visible_work_orders
from manufacturing.services.steps import MOVES, work_order_move, work_order_weigh
from manufacturing.services.work_orders import (
    work_order_change,
    work_order_complete,
    work_order_release,
    work_order_split,
)


class WorkOrderSerializer(AtItemLocation[WorkOrder]):
    class Meta:
        model = WorkOrder
        fields = "__all__"


class WorkOrderRelease(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    quantity = amount_field()
    due_on = serializers.DateField()
    allow_short = serializers.BooleanField(required=False)
    version = id_field(required=False, help_text="The schedule's version.")
    planned_on = serializers.DateField(
        required=False, help_text="The due date of the planned or firm order that it stands for, if that is another."
    )
    customer_line = id_field(required=False, help_text="The id of the customer order line that it is made for.")


class WorkOrderChange(serializers.Serializer[Any]):
    version = id_field(required=False)
    due_on = serializers.DateField(required=False)
    quantity = amount_field(required=False)
    status = serializers.ChoiceField(["released", "cancelled"], required=False)
    allow_short = serializers.BooleanField(required=False)


class WorkOrderSplit(serializers.Serializer[Any]):
    version = id_field(required=False)
    quantity = amount_field(help_text="Of the new order.")
    due_on = serializers.DateField(required=False)


class WorkOrderReport(serializers.Serializer[Any]):
    version = id_field(required=False)
    good = amount_field()
    scrap = amount_field(required=False)


class WorkOrderMove(serializers.Serializer[Any]):
    version = id_field(required=False)
    move = serializers.ChoiceField(MOVES)
    work_center = serializers.CharField(required=False, help_text="By default where it runs, or is scheduled.")
    machine = id_field(required=False)
    good = amount_field(required=False, help_text="Since the last report. A finish without it takes all the rest.")
    scrap = amount_field(required=False)
    hours_left = amount_field(required=False)


class WorkOrderWeight(serializers.Serializer[Any]):
    lateness_weight = id_field()


class WorkOrderRoutes(PartRoutes, ReadRoutes):
    """Work orders, with their parts and steps."""

    queryset = WorkOrder.objects.all()
    serializer_class = WorkOrderSerializer
    filterset_class = ItemLocationFilter
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[WorkOrder]:
        return visible_work_orders(self.user)

    @extend_schema(request=WorkOrderRelease, responses={201: WorkOrderSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(WorkOrderRelease)
        where = item_location_named(values.pop("sku"), values.pop("location"))
        return Response(WorkOrderSerializer(work_order_release(user=self.user, where=where, **values)).data, 201)

    @extend_schema(request=WorkOrderChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        work_order_change(user=self.user, order=self.get_object(), **self.valid(WorkOrderChange))
        return self.retrieve(request)

    @extend_schema(request=WorkOrderReport)
    @action(["post"], detail=True)
    def complete(self, request: Request, pk: str) -> Response:
        work_order_complete(user=self.user, order=self.get_object(), **self.valid(WorkOrderReport))
        return self.retrieve(request)

    @extend_schema(request=WorkOrderMove)
    @action(["post"], detail=True, write_roles=OPERATORS)
    def move(self, request: Request, pk: str) -> Response:
        """Start, finish or report on its present routing step, or take the last start or finish back."""
        work_order_move(user=self.user, order=self.get_object(), **self.valid(WorkOrderMove))
        return self.retrieve(request)

    @extend_schema(request=WorkOrderWeight)
    @action(["post"], detail=True)
    def weigh(self, request: Request, pk: str) -> Response:
        """Set how much its lateness counts in the shop schedule."""
        work_order_weigh(user=self.user, order=self.get_object(), **self.valid(WorkOrderWeight))
        return self.retrieve(request)

    @extend_schema(request=WorkOrderSplit, responses={201: WorkOrderSerializer})
    @action(["post"], detail=True)
    def split(self, request: Request, pk: str) -> Response:
        """Answers with the new order."""
        new = work_order_split(user=self.user, order=self.get_object(), **self.valid(WorkOrderSplit))
        return Response(WorkOrderSerializer(new).data, 201)

    @extend_schema(responses=PDF)
    @action(["get"], detail=True)
    def traveller(self, request: Request, pk: str) -> HttpResponseBase:
        return traveller_print(self.get_object())
