from collections import Counter
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.methods.errors import Refused
from common.methods.plain import as_json
from common.models.roles import SCHEDULERS
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from manufacturing.api.work_orders import WorkOrderSerializer
from manufacturing.methods.remanufacturing import any_fallout
from manufacturing.models import CorePart, Programme, Rebuild
from manufacturing.selectors.rebuild_parts import part_plans
from manufacturing.selectors.rebuild_schedule import standings, visible_programmes, visible_rebuilds
from manufacturing.selectors.records import plan_date
from manufacturing.services import programmes, rebuilds


class CorePartSerializer(AtItemLocation[CorePart]):
    usable_share = serializers.FloatField(read_only=True)

    class Meta:
        model = CorePart
        exclude = ["id", "programme"]


class ProgrammeSerializer(AtItemLocation[Programme]):
    """`sku` and `location` are the rebuilt item's."""

    returned_sku = serializers.CharField(source="item.sku", read_only=True)
    core_sku = serializers.CharField(source="core.item.sku", read_only=True)
    parts = CorePartSerializer(many=True, read_only=True)

    class Meta:
        model = Programme
        exclude = ["item"]


class RebuildSerializer(serializers.ModelSerializer[Rebuild]):
    id = serializers.IntegerField(source="pk", read_only=True, help_text="The same as its work order's.")
    order = WorkOrderSerializer(read_only=True)

    class Meta:
        model = Rebuild
        fields = ["id", "programme", "inspected", "order"]


class ProgrammeSettings(serializers.Serializer[Any]):
    safety_months = amount_field(required=False)
    monthly_demand = amount_field(required=False, allow_null=True, help_text="Null takes the rebuilt item's forecast.")


class ProgrammeCreate(ProgrammeSettings):
    returned_sku = serializers.CharField(source="sku")
    core_sku = serializers.CharField()
    sku = serializers.CharField(source="rebuilt_sku", help_text="The rebuilt item.")
    location = serializers.CharField()
    lot_size = id_field()


class ProgrammeChange(ProgrammeSettings):
    lot_size = id_field(required=False)
    version = id_field(required=False)


class CorePartSet(serializers.Serializer[Any]):
    sku = serializers.CharField()
    quantity = id_field(help_text="In one core; 0 takes the part out.")
    as_is = amount_field(required=False)
    rework = amount_field(required=False)
    safety_stock = amount_field(required=False)
    version = id_field(required=False)


class RebuildStart(serializers.Serializer[Any]):
    quantity = id_field(required=False, help_text="One lot by default.")
    due_on = serializers.DateField(required=False)


class ProgrammeRoutes(ReadRoutes):
    queryset = Programme.objects.all()
    serializer_class = ProgrammeSerializer
    filterset_class = ItemLocationFilter
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[Programme]:
        return visible_programmes(self.user).prefetch_related(
            "parts__item_location__item", "parts__item_location__location"
        )

    @extend_schema(request=ProgrammeCreate, responses={201: ProgrammeSerializer})
    def create(self, request: Request) -> Response:
        programme = programmes.programme_create(user=self.user, **self.valid(ProgrammeCreate))
        return Response(ProgrammeSerializer(self.get_queryset().get(pk=programme.pk)).data, 201)

    @extend_schema(request=ProgrammeChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        programmes.programme_change(user=self.user, programme=self.get_object(), **self.valid(ProgrammeChange))
        return self.retrieve(request)

    @extend_schema(request=CorePartSet)
    @action(["post"], detail=True)
    def part(self, request: Request, pk: str) -> Response:
        programmes.core_part_set(user=self.user, programme=self.get_object(), **self.valid(CorePartSet))
        return self.retrieve(request)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def schedule(self, request: Request, pk: str) -> Response:
        """`on_hand`, `rebuilding`, `cores` and `advice`; and `demand` and `lots` for 30 days from each of `starts`."""
        programme = self.get_object()
        for standing in standings([programme], plan_date(timezone.localdate())):
            return Response(as_json(vars(standing) | {"programme": programme.pk, "advice": standing.advice}))
        raise Refused(f"{programme.core} or {programme.item_location} is retired.")

    @extend_schema(request=RebuildStart, responses={201: RebuildSerializer})
    @action(["post"], detail=True)
    def start(self, request: Request, pk: str) -> Response:
        """Release a batch, and propose the parts that it lacks."""
        rebuild = rebuilds.rebuild_start(user=self.user, programme=self.get_object(), **self.valid(RebuildStart))
        return Response(RebuildSerializer(rebuild).data, 201)


class PartFound(serializers.Serializer[Any]):
    sku = serializers.CharField()
    as_is = id_field()
    rework = id_field()


class RebuildInspection(serializers.Serializer[Any]):
    parts = PartFound(many=True)
    version = id_field(required=False, help_text="The work order's.")


class RebuildReport(serializers.Serializer[Any]):
    good = id_field()
    scrap = id_field(required=False)
    version = id_field(required=False, help_text="The work order's.")


class RebuildRoutes(ReadRoutes):
    """Move or cancel one through its work order."""

    queryset = Rebuild.objects.all()
    serializer_class = RebuildSerializer
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[Rebuild]:
        return visible_rebuilds(self.user)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def parts(self, request: Request, pk: str) -> Response:
        """The chance of any `fallout`, and `parts` with what is `needed`, what to `buy`, and each one's chance."""
        plans = part_plans(self.get_object(), timezone.localdate())
        rows = [{"sku": str(plan.part)} | {k: v for k, v in vars(plan).items() if k != "part"} for plan in plans]
        return Response(as_json({"fallout": any_fallout(np.array([plan.fallout for plan in plans])), "parts": rows}))

    @extend_schema(request=None, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def propose(self, request: Request, pk: str) -> Response:
        """Propose what is still lacking; answers with the ids of the new `proposals`."""
        lines = rebuilds.rebuild_parts_propose(user=self.user, rebuild=self.get_object())
        return Response({"proposals": [line.pk for line in lines]})

    @extend_schema(request=RebuildInspection)
    @action(["post"], detail=True, write_roles=rebuilds.JUDGES)
    def inspect(self, request: Request, pk: str) -> Response:
        rebuild, values = self.get_object(), self.valid(RebuildInspection)
        if twice := [sku for sku, n in Counter(part["sku"] for part in values["parts"]).items() if n > 1]:
            raise Refused(f"{twice[0]} is named twice.")
        found = {part["sku"]: (part["as_is"], part["rework"]) for part in values.pop("parts")}
        rebuilds.rebuild_inspect(user=self.user, rebuild=rebuild, found=found, **values)
        return self.retrieve(request)

    @extend_schema(request=RebuildReport)
    @action(["post"], detail=True)
    def complete(self, request: Request, pk: str) -> Response:
        rebuilds.rebuild_complete(user=self.user, rebuild=self.get_object(), **self.valid(RebuildReport))
        return self.retrieve(request)
