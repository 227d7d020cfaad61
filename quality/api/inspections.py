from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes, amount_field, id_field
from common.models.roles import BUYERS, EVERYONE, INSPECTORS
from inventory.api.documents import PDF
from inventory.api.fields import AtItemLocation
from inventory.models import Hold, Item, Vendor
from inventory.selectors.lots import visible_lots
from inventory.selectors.shelves import lot_named
from quality.api.fields import Coded
from quality.api.results import Plain, figure
from quality.documents.printing import approval_print, certificate_print
from quality.methods.sampling import LARGEST_SAMPLE, chance_to_accept, outgoing_limit, quality_at
from quality.models import Disposition, Inspection, InspectionPlan, Nonconformance
from quality.selectors.inspections import (
    awaiting,
    quarantines,
    sampling_for,
    scorecards,
    visible_inspections,
    visible_nonconformances,
)
from quality.services.inspections import inspection_record, nonconformance_correct, nonconformance_dispose
from quality.services.plans import USUAL_DAYS, plan_save
from quality.views.inspections import InspectionFilter
from quality.views.nonconformances import NonconformanceFilter

CURVE_POINTS = 41


def _share(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(min_value=1e-9, max_value=1, required=False, **options)


class SamplingPlanSerializer(serializers.ModelSerializer[InspectionPlan]):
    sku = Coded(Item, "sku", source="item")
    days = serializers.IntegerField(
        min_value=0, max_value=365, allow_null=True, default=USUAL_DAYS, help_text="For inspection. Null stops it."
    )
    sample_size = serializers.IntegerField(
        min_value=1, max_value=LARGEST_SAMPLE, required=False, help_text="Designed, if absent."
    )
    accept_number = serializers.IntegerField(min_value=0, max_value=LARGEST_SAMPLE, required=False)
    acceptable, rejectable = _share(allow_null=True), _share(allow_null=True)
    producer_risk, consumer_risk = _share(), _share()
    version = id_field(required=False, help_text="Needed to replace the item's plan: the version that was read.")

    class Meta:
        model = InspectionPlan
        exclude = ["item", "imported"]


class CurvePoint(Plain):
    defective, accepted = serializers.FloatField(), serializers.FloatField()


class OperatingCurve(Plain):
    aoql = serializers.FloatField()
    points = CurvePoint(many=True)


class SamplingPlanRoutes(ReadRoutes):
    queryset = InspectionPlan.objects.select_related("item")
    serializer_class = SamplingPlanSerializer
    write_roles = INSPECTORS

    def create(self, request: Request) -> Response:
        """Design or type an item's plan. Its receipts then wait in quarantine."""
        return Response(
            SamplingPlanSerializer(plan_save(user=self.user, **self.valid(SamplingPlanSerializer))).data, 201
        )

    @extend_schema(responses=OperatingCurve)
    @action(detail=True)
    def curve(self, request: Request, pk: str) -> Response:
        plan = self.get_object().plan
        shares = [quality_at(plan, 0.01) * at / (CURVE_POINTS - 1) for at in range(CURVE_POINTS)]
        points = [{"defective": share, "accepted": chance_to_accept(plan, share)} for share in shares]
        return Response(OperatingCurve({"aoql": outgoing_limit(plan)[0], "points": points}).data)


class QuarantineSerializer(AtItemLocation[Hold]):
    order = serializers.CharField(source="receipt.order_line.order")
    vendor = serializers.CharField(source="receipt.order_line.order.vendor.code")

    class Meta:
        model = Hold
        fields = ["id", "sku", "location", "lot", "quantity", "order", "vendor", "ready_on"]


class OneHold(Plain):
    hold = id_field(help_text="The id of a delivery that awaits inspection.")


class SamplingSerializer(Plain):
    severity = serializers.CharField()
    sample_size = serializers.IntegerField(source="plan.sample", allow_null=True)
    accept_number = serializers.IntegerField(source="plan.accept", allow_null=True)


class InspectionResult(OneHold):
    defectives = serializers.IntegerField(min_value=0, max_value=10**9)
    sample_size = serializers.IntegerField(
        min_value=0, max_value=10**9, required=False, help_text="The plan's, by default."
    )
    reject = serializers.BooleanField(default=False, help_text="Whatever the count.")
    note = serializers.CharField(max_length=1000, required=False, allow_blank=True, help_text="What is wrong.")


class InspectionSerializer(AtItemLocation[Inspection]):
    vendor, lot = serializers.CharField(source="vendor.code"), serializers.CharField(source="hold.lot")
    user = serializers.CharField(source="user.username", allow_null=True)
    nonconformance = serializers.IntegerField(source="nonconformance.pk", allow_null=True)

    class Meta:
        model = Inspection
        exclude = ["item_location"]


class ScorecardSerializer(Plain):
    vendor = serializers.CharField()
    lots, rejected = serializers.IntegerField(), serializers.IntegerField()
    ppm, open_nonconformances = figure(), serializers.IntegerField()


class InspectionRoutes(ReadRoutes):
    queryset = Inspection.objects.all()
    serializer_class = InspectionSerializer
    filterset_class = InspectionFilter
    write_roles = INSPECTORS

    def get_queryset(self) -> QuerySet[Any]:
        return visible_inspections(self.user)

    @extend_schema(request=InspectionResult, responses={201: InspectionSerializer})
    def create(self, request: Request) -> Response:
        """Record what was found. The plan accepts or rejects the lot."""
        values = self.valid(InspectionResult)
        hold = get_object_or_404(quarantines(self.user), pk=values.pop("hold"))
        return Response(InspectionSerializer(inspection_record(user=self.user, hold=hold, **values)).data, 201)

    @extend_schema(responses=QuarantineSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def waiting(self, request: Request) -> Response:
        """The deliveries in quarantine, the most urgent first."""
        return self.get_paginated_response(
            QuarantineSerializer(self.paginate_queryset(awaiting(self.user)), many=True).data
        )

    @extend_schema(request=OneHold, responses=SamplingSerializer)
    @action(detail=False, methods=["post"], write_roles=EVERYONE)
    def sample(self, request: Request) -> Response:
        """How a delivery is to be sampled, by its vendor's record. Nothing is saved."""
        hold = get_object_or_404(awaiting(self.user), pk=self.valid(OneHold)["hold"])
        return Response(SamplingSerializer(sampling_for(hold)).data)

    @extend_schema(responses=ScorecardSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def vendors(self, request: Request) -> Response:
        """Each vendor's record over the last year."""
        cards = scorecards(self.user, timezone.now())
        rows = [
            {"vendor": one.code, "ppm": cards[one.pk].ppm} | vars(cards[one.pk])
            for one in Vendor.objects.filter(pk__in=cards)
        ]
        return Response(ScorecardSerializer(rows, many=True).data)


class DispositionSerializer(serializers.ModelSerializer[Disposition]):
    quantity = amount_field(required=False, help_text="All that is undecided, by default.")
    version = id_field(write_only=True, required=False, help_text="The nonconformance's. With it, a retry answers 409.")

    class Meta:
        model = Disposition
        fields = ["kind", "quantity", "expected_on", "note", "version"]


class NonconformanceSerializer(serializers.ModelSerializer[Nonconformance]):
    number, status = serializers.CharField(source="__str__"), serializers.CharField()
    sku = serializers.CharField(source="inspection.item_location.item")
    vendor, lot = serializers.CharField(source="inspection.vendor.code"), serializers.CharField(source="hold.lot")
    undecided = amount_field()
    dispositions = DispositionSerializer(many=True)

    class Meta:
        model = Nonconformance
        exclude = ["closed_by"]


class CorrectiveAction(serializers.ModelSerializer[Nonconformance]):
    close = serializers.BooleanField(default=False)
    version = id_field(required=False)

    class Meta:
        model = Nonconformance
        fields = ["cause", "action", "owner", "due_on", "close", "version"]


class NonconformanceRoutes(ReadRoutes):
    queryset = Nonconformance.objects.all()
    serializer_class = NonconformanceSerializer
    filterset_class = NonconformanceFilter
    write_roles = INSPECTORS | BUYERS

    def get_queryset(self) -> QuerySet[Any]:
        return visible_nonconformances(self.user)

    @extend_schema(request=DispositionSerializer)
    @action(detail=True, methods=["post"])
    def dispose(self, request: Request, pk: str) -> Response:
        """With `expected_on`, a return or scrap opens the order line again."""
        nonconformance_dispose(user=self.user, nonconformance=self.get_object(), **self.valid(DispositionSerializer))
        return self.retrieve(request)

    @extend_schema(request=CorrectiveAction)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: str) -> Response:
        nonconformance_correct(user=self.user, nonconformance=self.get_object(), **self.valid(CorrectiveAction))
        return self.retrieve(request)


class ApprovalRequest(Plain):
    sku = Coded(Item, "sku", source="item")
    lot = serializers.CharField(
        max_length=64, required=False, allow_blank=True, help_text="Or work order, of the samples."
    )
    customer = serializers.CharField(max_length=200, required=False, allow_blank=True)


class CertificateRequest(ApprovalRequest):
    lot = serializers.CharField(max_length=64)


class QualityDocumentRoutes(Routes):
    write_roles = EVERYONE

    @extend_schema(request=ApprovalRequest, responses=PDF)
    @action(detail=False, methods=["post"])
    def approval(self, request: Request) -> FileResponse:
        """A part's dimensional results, capability and gauge studies."""
        return approval_print(user=self.user, **self.valid(ApprovalRequest))

    @extend_schema(request=CertificateRequest, responses=PDF)
    @action(detail=False, methods=["post"])
    def certificate(self, request: Request) -> FileResponse:
        """A lot's certificate of analysis."""
        values = self.valid(CertificateRequest)
        lot = get_object_or_404(visible_lots(self.user), pk=lot_named(values.pop("item"), values.pop("lot")).pk)
        return certificate_print(user=self.user, lot=lot, **values)
