from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.models.roles import BUYERS, PLANNERS
from inventory.documents.ubl import MOST_BYTES
from inventory.models import Increase, VendorDocument
from inventory.selectors.visible import visible_lines, waiting_increases
from inventory.services.order_changes import increase_decide
from inventory.services.vendor_documents import document_read


class IncreaseSerializer(serializers.ModelSerializer[Increase]):
    order = serializers.IntegerField(source="order_line.order_id")
    asked_by = serializers.CharField(source="asked_by.username", allow_null=True, help_text="Null is the vendor.")

    class Meta:
        model = Increase
        fields = ["id", "order", "order_line", "quantity", "price", "due_on", "added", "asked_by"]


class IncreaseDecision(serializers.Serializer[Any]):
    approve = serializers.BooleanField()


class IncreaseRoutes(mixins.ListModelMixin, Routes):
    """Changes that raise an order's value, and await approval."""

    queryset = Increase.objects.all()
    serializer_class = IncreaseSerializer
    write_roles = BUYERS

    def get_queryset(self) -> QuerySet[Increase]:
        return waiting_increases(self.user)

    @extend_schema(request=IncreaseDecision, responses={204: None})
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: str) -> Response:
        increase = get_object_or_404(Increase, pk=pk, order_line__in=visible_lines(self.user))
        increase_decide(user=self.user, increase=increase, **self.valid(IncreaseDecision))
        return Response(status=204)


class DocumentFile(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="A UBL OrderResponse, OrderResponseSimple or DespatchAdvice.")


class DocumentReading(serializers.Serializer[Any]):
    order = serializers.IntegerField(source="document.order_id")
    kind = serializers.ChoiceField(VendorDocument.Kind.choices, source="document.kind")
    number = serializers.CharField(source="document.number")
    notes = serializers.ListField(child=serializers.CharField(), source="document.notes")
    again = serializers.BooleanField(help_text="It had been read before, and changed nothing.")


class DocumentRoutes(Routes):
    serializer_class, pagination_class, write_roles = DocumentFile, None, PLANNERS
    filter_backends = []

    @extend_schema(responses=DocumentReading(many=True))
    def create(self, request: Request) -> Response:
        """Read a vendor's answer. There is an entry for each order that it names."""
        content = self.valid(DocumentFile)["file"].read(MOST_BYTES + 1)
        return Response(DocumentReading(document_read(user=self.user, content=content), many=True).data)
