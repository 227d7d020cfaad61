from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.models.roles import PLANNERS
from inventory.api.documents import PDF
from inventory.api.fields import CodeField, LotQuantity
from inventory.api.lots import TraceSerializer
from inventory.documents.printing import lading_print
from inventory.models import Carrier, Claim, Shipment, ShipmentEvent, ShipmentLine
from inventory.models.items import Incoterm
from inventory.models.shipments import Mode
from inventory.selectors.carriers import carrier_ratings
from inventory.selectors.trace import Tracer
from inventory.selectors.visible import shipment_lines, visible_shipments
from inventory.services import shipments as steps
from inventory.services.claims import claim_file, claim_settle


class ShipmentLineSerializer(serializers.ModelSerializer[ShipmentLine]):
    sku = serializers.CharField(source="carried.item_location.item.sku")

    class Meta:
        model = ShipmentLine
        exclude = ["shipment"]


class ShipmentEventSerializer(serializers.ModelSerializer[ShipmentEvent]):
    class Meta:
        model = ShipmentEvent
        fields = ["on", "text"]


class ClaimSerializer(serializers.ModelSerializer[Claim]):
    class Meta:
        model = Claim
        exclude = ["shipment"]


class ShipmentSerializer(serializers.ModelSerializer[Shipment]):
    carrier = CodeField(Carrier)
    sender = serializers.CharField()
    receiver = serializers.CharField()
    lines = ShipmentLineSerializer(many=True)
    events = ShipmentEventSerializer(many=True)
    claims = ClaimSerializer(many=True)

    class Meta:
        model = Shipment
        exclude = ["origin", "destination", "party"]


class LineQuantity(serializers.Serializer[Any]):
    id = id_field()
    quantity = amount_field()


class ShipmentBooking(serializers.Serializer[Any]):
    orders = serializers.ListField(child=serializers.CharField(), max_length=50, help_text="Order numbers.")
    lines = LineQuantity(many=True, required=False, help_text="By order line id. Without it, all that is open.")
    carrier = CodeField(Carrier)
    promised_on = serializers.DateField()
    mode = serializers.ChoiceField(Mode.choices, required=False)
    incoterm = serializers.ChoiceField(Incoterm.choices, required=False)
    tracking_number = serializers.CharField(max_length=100, required=False)
    party_address = serializers.CharField(max_length=1000, required=False)
    weight = amount_field(required=False)
    freight_cost = amount_field(required=False)


class ShipmentStep(serializers.Serializer[Any]):
    version = id_field(required=False)


class ShipmentNews(ShipmentStep):
    note = serializers.CharField(max_length=300, required=False)
    on = serializers.DateField(required=False)
    expected_on = serializers.DateField(required=False)
    tracking_number = serializers.CharField(max_length=100, required=False)
    billed_cost = amount_field(required=False)


class LineLots(serializers.Serializer[Any]):
    id = id_field(help_text="The shipment line's.")
    lots = LotQuantity(many=True)


class ShipmentLots(ShipmentStep):
    lots = LineLots(many=True, required=False, help_text="Without it, the first to expire leave.")

    def validate_lots(self, lines: list[dict[str, Any]]) -> dict[int, Any]:
        return {line["id"]: line["lots"] for line in lines}


class ShipmentDelivery(ShipmentLots):
    on = serializers.DateField(required=False)
    lines = LineQuantity(many=True, required=False, help_text="By shipment line id, where less arrived.")


class ClaimFiling(ShipmentStep):
    kind = serializers.ChoiceField(Claim.Kind.choices)
    claimed = amount_field()
    description = serializers.CharField(max_length=500)


class ClaimSettlement(serializers.Serializer[Any]):
    claim = id_field()
    recovered = amount_field()


class CarrierRating(serializers.Serializer[Any]):
    carrier = CodeField(Carrier)
    shipments = serializers.IntegerField()
    on_time = serializers.FloatField()
    undamaged = serializers.FloatField()
    billed_right = serializers.FloatField(allow_null=True)
    score = serializers.FloatField()


def _with_quantities(values: dict[str, Any]) -> dict[str, Any]:
    lines = values.pop("lines", None)
    return values if lines is None else values | {"quantities": {line["id"]: line["quantity"] for line in lines}}


class ShipmentRoutes(ReadRoutes):
    queryset = Shipment.objects.all()
    serializer_class = ShipmentSerializer
    filterset_fields = ["status", "tracking_number"]
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[Shipment]:
        return visible_shipments(self.user).prefetch_related(Prefetch("lines", shipment_lines()), "events", "claims")

    @extend_schema(request=ShipmentBooking, responses={201: ShipmentSerializer})
    def create(self, request: Request) -> Response:
        shipment = steps.shipment_create(user=self.user, **_with_quantities(self.valid(ShipmentBooking)))
        return Response(ShipmentSerializer(shipment).data, 201)

    @extend_schema(responses=TraceSerializer)
    @action(["get"], detail=True)
    def trace(self, request: Request, pk: str) -> Response:
        """The vendors' lots that are in what it carried."""
        lots = self.get_object().ledger.exclude(lot=None).values_list("lot_id", flat=True)
        return Response(TraceSerializer(Tracer(self.user).back(set(lots))).data)

    @extend_schema(request=ShipmentLots)
    @action(["post"], detail=True, url_path="dispatch")
    def send_off(self, request: Request, pk: str) -> Response:
        steps.shipment_dispatch(user=self.user, shipment=self.get_object(), **self.valid(ShipmentLots))
        return self.retrieve(request)

    @extend_schema(request=ShipmentStep)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        steps.shipment_cancel(user=self.user, shipment=self.get_object(), **self.valid(ShipmentStep))
        return self.retrieve(request)

    @extend_schema(request=ShipmentNews)
    @action(["post"], detail=True)
    def events(self, request: Request, pk: str) -> Response:
        steps.shipment_update(user=self.user, shipment=self.get_object(), **self.valid(ShipmentNews))
        return self.retrieve(request)

    @extend_schema(request=ShipmentDelivery)
    @action(["post"], detail=True)
    def deliver(self, request: Request, pk: str) -> Response:
        steps.shipment_deliver(
            user=self.user, shipment=self.get_object(), **_with_quantities(self.valid(ShipmentDelivery))
        )
        return self.retrieve(request)

    @extend_schema(request=ClaimFiling)
    @action(["post"], detail=True)
    def claim(self, request: Request, pk: str) -> Response:
        claim_file(user=self.user, shipment=self.get_object(), **self.valid(ClaimFiling))
        return self.retrieve(request)

    @extend_schema(request=ClaimSettlement)
    @action(["post"], detail=True)
    def settle(self, request: Request, pk: str) -> Response:
        shipment, values = self.get_object(), self.valid(ClaimSettlement)
        claim_settle(user=self.user, claim=get_object_or_404(shipment.claims, pk=values.pop("claim")), **values)
        return self.retrieve(request)

    @extend_schema(responses=PDF)
    @action(["get"], detail=True)
    def lading(self, request: Request, pk: str) -> FileResponse:
        return lading_print(self.get_object())

    @extend_schema(responses=CarrierRating(many=True), filters=False)
    @action(["get"], detail=False, pagination_class=None)
    def ratings(self, request: Request) -> Response:
        return Response(CarrierRating(carrier_ratings(self.user, timezone.localdate()), many=True).data)
