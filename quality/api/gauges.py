from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, id_field
from common.models.roles import INSPECTORS
from quality.api.fields import Coded, Reading
from quality.api.results import Plain, figure, sentences
from quality.models import Calibration, Characteristic, Gauge, GaugeReading, GaugeStudy
from quality.selectors.gauges import gauge_result, visible_studies
from quality.services.gauges import (
    GAUGE_SETTINGS,
    gauge_calibrate,
    gauge_reading_enter,
    gauge_reading_retake,
    gauge_save,
    gauge_study_start,
)
from quality.views.gauges import GaugeFilter


class CalibrationSerializer(serializers.ModelSerializer[Calibration]):
    due_on = serializers.DateField(write_only=True, required=False, help_text="By default, after the gauge's interval.")

    class Meta:
        model = Calibration
        fields = ["on", "passed", "due_on", "certificate", "note"]
        extra_kwargs = {"passed": {"required": True}}


class GaugeSerializer(serializers.ModelSerializer[Gauge]):
    code = serializers.CharField(max_length=64)
    resolution = Reading(required=False, allow_null=True)
    version = id_field(required=False, help_text="Needed for a change: the version that was read.")
    fault = serializers.CharField(read_only=True, help_text="Why its readings are in doubt today, if they are.")
    calibrations = CalibrationSerializer(many=True, read_only=True)

    class Meta:
        model = Gauge
        fields = ["id", *GAUGE_SETTINGS, "version", "fault", "calibrations"]


class GaugeChange(GaugeSerializer):
    code = serializers.CharField(max_length=64, required=False)
    version = id_field()


class GaugeRoutes(ReadRoutes):
    queryset = Gauge.objects.prefetch_related("calibrations")
    serializer_class = GaugeSerializer
    filterset_class = GaugeFilter
    write_roles = INSPECTORS

    def create(self, request: Request) -> Response:
        return Response(GaugeSerializer(gauge_save(user=self.user, **self.valid(GaugeSerializer))).data, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        gauge_save(user=self.user, gauge=self.get_object(), **self.valid(GaugeChange))
        return self.retrieve(request)

    @extend_schema(request=CalibrationSerializer)
    @action(detail=True, methods=["post"])
    def calibrate(self, request: Request, pk: str) -> Response:
        gauge_calibrate(user=self.user, gauge=self.get_object(), **self.valid(CalibrationSerializer))
        return self.retrieve(request)


class DueReading(serializers.ModelSerializer[GaugeReading]):
    class Meta:
        model = GaugeReading
        fields = ["id", "part", "operator", "trial"]


class GaugeStudySerializer(serializers.ModelSerializer[GaugeStudy]):
    code = serializers.CharField(max_length=64)
    characteristic = Coded(Characteristic, required=False, allow_null=True)
    gauge = Coded(Gauge, required=False, allow_null=True)
    tolerance = Reading(required=False, allow_null=True)
    operators = serializers.ListField(child=serializers.CharField(max_length=64), write_only=True)
    parts = serializers.IntegerField(write_only=True, default=10)
    trials = serializers.IntegerField(write_only=True, default=3)
    due = DueReading(read_only=True, allow_null=True, help_text="The reading that is to be taken next.")

    class Meta:
        model = GaugeStudy
        fields = ["id", "code", "characteristic", "gauge", "tolerance", "operators", "parts", "trials", "due"]


class GaugeShare(Plain):
    name = serializers.CharField()
    deviation, of_variance, of_study, of_tolerance = figure(), figure(), figure(), figure()


class GaugeResultSerializer(Plain):
    problem = serializers.CharField(help_text="What is missing, where there is no result.")
    verdict = serializers.CharField(help_text="acceptable, marginal or not_acceptable.")
    cautions = sentences()
    ndc = serializers.IntegerField(source="anova.components.ndc", allow_null=True)
    interaction_pooled = serializers.BooleanField(source="anova.pooled", allow_null=True)
    anova = GaugeShare(source="shares", many=True)
    average_and_range = GaugeShare(source="range_shares", many=True)


class TakenReading(Plain):
    reading = id_field(help_text="The id of the one that is due.")
    value = Reading()
    confirmed = serializers.BooleanField(default=False)


class RetakenReading(Plain):
    reading = id_field()
    reason = serializers.CharField(max_length=500)


class GaugeStudyRoutes(ReadRoutes):
    queryset = GaugeStudy.objects.all()
    serializer_class = GaugeStudySerializer
    filterset_fields = ["code"]
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        return visible_studies(self.user).prefetch_related("readings")

    def create(self, request: Request) -> Response:
        """Start a study, and draw the order of its readings."""
        return Response(
            GaugeStudySerializer(gauge_study_start(user=self.user, **self.valid(GaugeStudySerializer))).data, 201
        )

    @extend_schema(request=TakenReading)
    @action(detail=True, methods=["post"])
    def enter(self, request: Request, pk: str) -> Response:
        gauge_reading_enter(user=self.user, study=self.get_object(), **self.valid(TakenReading))
        return self.retrieve(request)

    @extend_schema(request=RetakenReading)
    @action(detail=True, methods=["post"])
    def retake(self, request: Request, pk: str) -> Response:
        gauge_reading_retake(user=self.user, study=self.get_object(), **self.valid(RetakenReading))
        return self.retrieve(request)

    @extend_schema(responses=GaugeResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        return Response(GaugeResultSerializer(gauge_result(self.get_object())).data)
