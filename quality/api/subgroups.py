from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, id_field
from common.methods.errors import Refused
from common.models.roles import INSPECTORS
from quality.api.fields import Coded, Reading
from quality.api.results import ChartPointSerializer, sentences
from quality.models import Characteristic, Correction, Gauge, Subgroup
from quality.selectors.access import visible
from quality.services.parts import part_add
from quality.services.studies import subgroup_exclude
from quality.services.subgroups import subgroup_add, subgroup_correct


class SubgroupCorrectionSerializer(serializers.ModelSerializer[Correction]):
    user = serializers.CharField(source="user.username", allow_null=True)

    class Meta:
        model = Correction
        exclude = ["id", "subgroup"]


class SubgroupSerializer(serializers.ModelSerializer[Subgroup]):
    characteristic = serializers.CharField()
    subgroup = serializers.CharField(source="label")
    study = serializers.IntegerField(source="study.number")
    readings = serializers.ListField(child=serializers.FloatField())
    gauge = serializers.CharField(allow_null=True)
    gauge_fault = serializers.CharField(source="doubt", help_text="Why its gauge cannot be trusted, as known today.")
    corrections = SubgroupCorrectionSerializer(many=True)

    class Meta:
        model = Subgroup
        fields = [
            "id", "characteristic", "subgroup", "study", "phase", "taken_at", "lot", "readings", "size", "value",
            "spread", "excluded", "version", "corrections", "work_order", "machine", "operator", "gauge", "gauge_fault",
        ]  # fmt: skip


class VerdictSerializer(serializers.Serializer[Any]):
    verdict = serializers.ChoiceField(
        ["in_control", "out_of_control", "out_of_specification", "not_judged"], source="state"
    )
    findings, warnings = sentences(), sentences()
    alert = serializers.IntegerField(source="alert.pk", allow_null=True)
    subgroup = SubgroupSerializer()
    point = ChartPointSerializer()


class MeasuredSerializer(serializers.Serializer[Any]):
    readings = serializers.ListField(child=Reading(), help_text="On an attribute chart, one: the count.")
    size = Reading(required=False, help_text="On an attribute chart, the units inspected.")
    confirmed = serializers.BooleanField(default=False, help_text="Store even a reading that is implausible.")


class TaggedSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(max_length=100, required=False, help_text="Unique to the subgroup, so a retry is safe.")
    lot = serializers.CharField(max_length=64, required=False, allow_blank=True)
    work_order = serializers.CharField(max_length=64, required=False, allow_blank=True)
    machine = serializers.CharField(max_length=64, required=False, allow_blank=True)
    operator = serializers.CharField(max_length=64, required=False, allow_blank=True)
    taken_at = serializers.DateTimeField(required=False)


class GaugedSerializer(MeasuredSerializer):
    characteristic = Coded(Characteristic)
    gauge = Coded(Gauge, required=False, help_text="The characteristic's own, by default.")


class NewSubgroupSerializer(GaugedSerializer, TaggedSerializer):
    subgroup = serializers.CharField(
        source="label", max_length=64, required=False, help_text="The next number if absent."
    )


class NewPartSerializer(TaggedSerializer):
    subgroups = GaugedSerializer(many=True)


class CorrectSubgroupSerializer(MeasuredSerializer):
    reason = serializers.CharField(max_length=500)
    version = id_field()


class ExcludeSubgroupSerializer(serializers.Serializer[Any]):
    cause = serializers.CharField(max_length=500)


class SubgroupFilter(django_filters.FilterSet):
    characteristic = django_filters.CharFilter("characteristic__code", "iexact")
    phase = django_filters.ChoiceFilter(choices=Subgroup.Phase.choices)
    lot, work_order = django_filters.CharFilter(), django_filters.CharFilter()
    machine, operator = django_filters.CharFilter(), django_filters.CharFilter()


class SubgroupRoutes(ReadRoutes):
    queryset = Subgroup.objects.select_related("characteristic", "study", "gauge").prefetch_related(
        "corrections__user", "gauge__calibrations"
    )
    serializer_class = SubgroupSerializer
    filterset_class = SubgroupFilter
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        return visible(super().get_queryset(), self.user).order_by("-pk")

    @extend_schema(request=NewSubgroupSerializer, responses={201: VerdictSerializer, 200: VerdictSerializer})
    def create(self, request: Request) -> Response:
        """Store and judge a subgroup. The same `key` or `subgroup` again answers 200, or 409 with other readings."""
        verdict = subgroup_add(user=self.user, **self.valid(NewSubgroupSerializer))
        return Response(VerdictSerializer(verdict).data, 201 if verdict.created else 200)

    @extend_schema(request=NewPartSerializer, responses={201: VerdictSerializer(many=True)})
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def part(self, request: Request) -> Response:
        """Store a subgroup of each of several characteristics, or none of them."""
        shared = self.valid(NewPartSerializer)
        sent = shared.pop("subgroups")
        measured = {one.pop("characteristic"): one for one in sent}
        if len(measured) < len(sent):
            raise Refused("A characteristic is named twice.")
        return Response(VerdictSerializer(part_add(user=self.user, measured=measured, **shared), many=True).data, 201)

    @extend_schema(request=CorrectSubgroupSerializer, responses=VerdictSerializer)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: str) -> Response:
        """Change the readings. The old ones are kept, with who changed them and why."""
        verdict = subgroup_correct(user=self.user, subgroup=self.get_object(), **self.valid(CorrectSubgroupSerializer))
        return Response(VerdictSerializer(verdict).data)

    @extend_schema(request=ExcludeSubgroupSerializer)
    @action(detail=True, methods=["post"])
    def exclude(self, request: Request, pk: str) -> Response:
        """Leave a study subgroup out of the trial limits."""
        done = subgroup_exclude(user=self.user, subgroup=self.get_object(), **self.valid(ExcludeSubgroupSerializer))
        return Response(SubgroupSerializer(done).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def include(self, request: Request, pk: str) -> Response:
        """Take an excluded subgroup back in."""
        done = subgroup_exclude(user=self.user, subgroup=self.get_object(), cause=None)
        return Response(SubgroupSerializer(done).data)
