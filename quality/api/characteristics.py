from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, id_field
from common.methods.errors import Refused
from common.models.roles import INSPECTORS, MANAGERS
from inventory.models import Item, WorkCenter
from quality.api import results
from quality.api.fields import Coded
from quality.models import Characteristic, Gauge, PastSpecification, Study
from quality.models.subgroups import TAGS
from quality.selectors import reports
from quality.selectors.access import visible
from quality.selectors.capability import capability_report, reported_study
from quality.selectors.points import latest_points
from quality.selectors.splits import streams
from quality.services.characteristics import SETTINGS, characteristic_save
from quality.services.standings import standings_refresh
from quality.services.studies import study_freeze, study_start


class LimitsSerializer(serializers.ModelSerializer[Study]):
    class Meta:
        model = Study
        fields = ["number", "current", "reason", "frozen_at", "center", "sigma", "used", "subgroup_count", "version"]


class PastSpecificationSerializer(serializers.ModelSerializer[PastSpecification]):
    class Meta:
        model = PastSpecification
        fields = ["revision", "lsl", "usl", "target", "valid_until", "reason"]


class SplitSerializer(serializers.Serializer[Any]):
    by = serializers.ChoiceField(list(TAGS), default="machine")


class CharacteristicSerializer(serializers.ModelSerializer[Characteristic]):
    code = serializers.CharField(max_length=64)
    sku = Coded(Item, "sku", source="item", required=False, allow_null=True)
    work_center = Coded(WorkCenter, required=False, allow_null=True)
    gauge = Coded(Gauge, required=False, allow_null=True)
    past_specifications = PastSpecificationSerializer(many=True, read_only=True)
    revised_from = serializers.DateTimeField(
        write_only=True, required=False, help_text="When new limits began to hold."
    )
    revised_for = serializers.CharField(write_only=True, required=False, allow_blank=True, max_length=500)
    mistyped = serializers.BooleanField(write_only=True, required=False, help_text="The old limits never held.")
    version = id_field(required=False, help_text="Needed for a change: the version that was read.")
    studies = LimitsSerializer(many=True, read_only=True, help_text="Each version of the limits, newest first.")

    class Meta:
        model = Characteristic
        fields = ["id", "sku", *(name for name in SETTINGS if name != "item"), "version", "studies"]
        fields += ["past_specifications", "revised_from", "revised_for", "mistyped"]


class FreezeSerializer(serializers.Serializer[Any]):
    version = id_field(help_text="The current study's `version`, as it was when its limits were reviewed.")


class NewStudySerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=500)


class WindowSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(min_value=1, max_value=2000, default=100)
    back = serializers.IntegerField(min_value=0, max_value=10**9, default=0, help_text="Latest subgroups to skip.")


class ScopeSerializer(serializers.Serializer[Any]):
    study = id_field(required=False, help_text="A version of the limits; the newest by default.")
    recent = serializers.BooleanField(default=False, help_text="Use the latest 50 subgroups instead of a study's.")


WHOLE: dict[str, Any] = {"pagination_class": None, "filter_backends": []}


class CharacteristicRoutes(ReadRoutes):
    queryset = Characteristic.objects.select_related("item", "work_center", "gauge").prefetch_related(
        "studies", "past_specifications"
    )
    serializer_class = CharacteristicSerializer
    filterset_fields = ["code", "chart", "active"]
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        return visible(super().get_queryset(), self.user, "")

    def _paged(self, serializer: type[serializers.Serializer[Any]], rows: Any) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)

    def create(self, request: Request) -> Response:
        saved = characteristic_save(user=self.user, **self.valid(CharacteristicSerializer))
        return Response(CharacteristicSerializer(saved).data, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        stored, reader = self.get_object(), CharacteristicSerializer(data=request.data, partial=True)
        reader.is_valid(raise_exception=True)
        if "version" not in reader.validated_data:
            raise Refused("Send the version that you read.")
        saved = characteristic_save(user=self.user, characteristic=stored, **reader.validated_data)
        return Response(CharacteristicSerializer(saved).data)

    @extend_schema(request=FreezeSerializer, responses=LimitsSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def freeze(self, request: Request, pk: str) -> Response:
        """Freeze the trial limits and begin monitoring."""
        study = study_freeze(user=self.user, characteristic=self.get_object(), **self.valid(FreezeSerializer))
        return Response(LimitsSerializer(study).data)

    @extend_schema(request=NewStudySerializer, responses={201: LimitsSerializer})
    @action(detail=True, methods=["post"], url_path="new-study", write_roles=MANAGERS)
    def new_study(self, request: Request, pk: str) -> Response:
        """Begin the next version of the limits."""
        study = study_start(user=self.user, characteristic=self.get_object(), **self.valid(NewStudySerializer))
        return Response(LimitsSerializer(study).data, 201)

    @extend_schema(parameters=[WindowSerializer], responses=results.ChartPointSerializer(many=True))
    @action(detail=True, **WHOLE)
    def points(self, request: Request, pk: str) -> Response:
        """The latest points, oldest first, with their limits, signals, EWMA and CUSUM."""
        window = self.valid_query(WindowSerializer)
        points = latest_points(self.get_object(), window["count"], window["back"], with_drift=True)
        return Response(results.ChartPointSerializer(points, many=True).data)

    @extend_schema(parameters=[ScopeSerializer], responses=results.CapabilitySerializer)
    @action(detail=True)
    def capability(self, request: Request, pk: str) -> Response:
        characteristic, scope = self.get_object(), self.valid_query(ScopeSerializer)
        study = None if scope["recent"] else reported_study(characteristic)
        if "study" in scope:
            study = get_object_or_404(characteristic.studies, number=scope["study"])
        if (report := capability_report(characteristic, study)) is None:
            raise Refused(f"{characteristic} has too few subgroups for a capability report.")
        return Response(results.CapabilitySerializer(report).data)

    @extend_schema(parameters=[SplitSerializer], responses=results.StreamSerializer(many=True))
    @action(detail=True, **WHOLE)
    def split(self, request: Request, pk: str) -> Response:
        """The latest points, apart by machine, operator, lot or work order."""
        found = streams(self.get_object(), **self.valid_query(SplitSerializer))
        return Response(results.StreamSerializer(found, many=True).data)

    @extend_schema(responses=results.DueSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def due(self, request: Request) -> Response:
        """When each characteristic is next to be sampled, longest waiting first."""
        return self._paged(results.DueSerializer, reports.due_list(self.user, timezone.now()))

    @extend_schema(responses=results.TroubleSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def ranking(self, request: Request) -> Response:
        """Characteristics with the most trouble first."""
        standings_refresh(self.user)
        return self._paged(results.TroubleSerializer, reports.ranking(self.user, timezone.now()))
