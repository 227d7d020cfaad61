from typing import Any

from django.http import Http404, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.documents.tables.base import TABLES
from common.documents.tables.writing import FORMATS, download


class TableColumn(serializers.Serializer[Any]):
    name = serializers.CharField()
    kind = serializers.CharField(source="widget.kind")
    is_required = serializers.BooleanField(source="required")
    help = serializers.CharField()


class TableSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    description = serializers.CharField()
    importable = serializers.BooleanField()
    columns = TableColumn(many=True)


class ExportOptions(serializers.Serializer[Any]):
    export = serializers.ChoiceField(FORMATS, default="csv")
    template = serializers.BooleanField(default=False, help_text="Only the header.")


class TableRoutes(Routes):
    serializer_class, filter_backends = TableSerializer, []
    lookup_field, lookup_value_regex = "name", r"\w+"

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset([TABLES[name](self.user) for name in sorted(TABLES)])
        return self.get_paginated_response(TableSerializer(page, many=True).data)

    @extend_schema(
        parameters=[OpenApiParameter("name", str, "path"), ExportOptions],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def retrieve(self, request: Request, name: str) -> HttpResponseBase:
        """The table as a file, with the rows of your locations."""
        if name not in TABLES:
            raise Http404
        table, options = TABLES[name](self.user), self.valid_query(ExportOptions)
        rows = [] if options["template"] else table.rows()
        return download(name, table.header, rows, options["export"], text_columns=table.text_columns)
