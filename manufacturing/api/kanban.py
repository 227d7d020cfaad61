from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.models.roles import PLANNERS, SCHEDULERS
from inventory.api.documents import PDF
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.documents.printing import pdf_response
from inventory.selectors.named import item_location_named
from manufacturing.documents.printing import kanban_cards_print
from manufacturing.models import KanbanCard, KanbanLoop
from manufacturing.selectors.kanban import loop_sizes, visible_loops
from manufacturing.selectors.records import plan_date
from manufacturing.services.kanban import kanban_card_empty, kanban_loop_save


class KanbanCardSerializer(serializers.ModelSerializer[KanbanCard]):
    state = serializers.ChoiceField(KanbanCard.State.choices, read_only=True)

    class Meta:
        model = KanbanCard
        fields = ["code", "loop", "state", "emptied_at", "work_order", "proposal"]


class KanbanLoopSerializer(AtItemLocation[KanbanLoop]):
    cards = KanbanCardSerializer(many=True, read_only=True)

    class Meta:
        model = KanbanLoop
        fields = "__all__"


class KanbanSettings(serializers.Serializer[Any]):
    used_at = serializers.CharField(max_length=100, required=False, allow_blank=True)
    daily_demand = amount_field(required=False, allow_null=True, help_text="Null takes the plan's demand.")
    lead_time_days = amount_field(required=False, allow_null=True, help_text="Null takes the item's lead time.")
    safety = amount_field(required=False)
    cards = id_field(required=False, allow_null=True, help_text="Null lets the formula decide.")


class KanbanCreate(KanbanSettings):
    sku = serializers.CharField()
    location = serializers.CharField()
    container = amount_field()


class KanbanChange(KanbanSettings):
    version = id_field()
    container = amount_field(required=False)
    active = serializers.BooleanField(required=False)


class KanbanSize(serializers.Serializer[Any]):
    daily_demand = serializers.FloatField()
    lead_time_days = serializers.FloatField()
    cards = serializers.IntegerField()


class KanbanScan(serializers.Serializer[Any]):
    code = serializers.CharField(max_length=64)


class LoopRoutes(ReadRoutes):
    queryset = KanbanLoop.objects.all()
    serializer_class = KanbanLoopSerializer
    filterset_class = ItemLocationFilter
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[KanbanLoop]:
        return visible_loops(self.user)

    @extend_schema(request=KanbanCreate, responses={201: KanbanLoopSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(KanbanCreate)
        where = item_location_named(values.pop("sku"), values.pop("location"))
        loop = kanban_loop_save(user=self.user, where=where, **values)
        return Response(KanbanLoopSerializer(self.get_queryset().get(pk=loop.pk)).data, 201)

    @extend_schema(request=KanbanChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        loop = self.get_object()
        values = {"cards": loop.cards.count()} | self.valid(KanbanChange)
        kanban_loop_save(user=self.user, where=loop.item_location, **values)
        return self.retrieve(request)

    @extend_schema(responses=KanbanSize)
    @action(["get"], detail=True)
    def size(self, request: Request, pk: str) -> Response:
        """The cards that today's demand asks for."""
        return Response(KanbanSize(loop_sizes([self.get_object()], plan_date(timezone.localdate()))[0]).data)

    @extend_schema(responses=PDF)
    @action(["get"], detail=True)
    def cards(self, request: Request, pk: str) -> FileResponse:
        loop = self.get_object()
        return pdf_response(str(loop), kanban_cards_print(loop))

    @extend_schema(request=KanbanScan, responses=KanbanCardSerializer)
    @action(["post"], detail=False, write_roles=PLANNERS)
    def empty(self, request: Request) -> Response:
        """Report a card's container empty, which orders another. 409 if it is ordered already."""
        return Response(KanbanCardSerializer(kanban_card_empty(user=self.user, **self.valid(KanbanScan))).data)
