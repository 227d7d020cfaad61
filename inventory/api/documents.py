from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from common.api.base import Routes, amount_field
from common.models.roles import EVERYONE
from inventory.documents.printing import SYMBOLS, labels_print, pdf_response

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class Labels(serializers.Serializer[Any]):
    codes = serializers.ListField(child=serializers.CharField(), help_text="Item codes or bar codes.")
    symbol = serializers.ChoiceField(list(SYMBOLS), default="bars")
    copies = serializers.IntegerField(min_value=1, default=1)
    lot = serializers.CharField(max_length=64, required=False, help_text="For a GS1 symbol.")
    quantity = amount_field(required=False, help_text="For a GS1 symbol: what each pack holds.")


class LabelRoutes(Routes):
    write_roles = EVERYONE

    @extend_schema(request=Labels, responses=PDF)
    def create(self, request: Request) -> FileResponse:
        return pdf_response("labels", labels_print(**self.valid(Labels)))
