from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.api import serializers as shapes
from assembly.models import Element, Job, Line, Option, ProductModel
from assembly.selectors.access import visible
from assembly.services.balances import balance_start
from assembly.services.lines import line_save, row_delete, row_save
from assembly.services.sequences import jobs_sequence, models_sequence
from common.api.base import ReadRoutes
from common.methods.errors import Refused
from common.models.roles import SCHEDULERS


class AssemblyRoutes(ReadRoutes):
    write_roles = SCHEDULERS
    filterset_fields = ["line"]
    path_to_line = "line__"

    def get_queryset(self) -> QuerySet[Any]:
        return visible(super().get_queryset(), self.user, self.path_to_line)

    def changes(self) -> dict[str, Any]:
        reader = self.get_serializer(data=self.request.data, partial=True)
        reader.is_valid(raise_exception=True)
        if "version" not in self.request.data:
            raise Refused("Send the version that you read.")
        return reader.validated_data


class LineRoutes(AssemblyRoutes):
    queryset = Line.objects.select_related("location").prefetch_related("elements", "product_models", "options")
    serializer_class = shapes.AssemblyLineSerializer
    filterset_fields = ["code", "active"]
    path_to_line = ""

    def create(self, request: Request) -> Response:
        return Response(self.get_serializer(line_save(user=self.user, **self.valid(self.serializer_class))).data, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(line_save(user=self.user, line=self.get_object(), **self.changes())).data)

    @extend_schema(request=shapes.BalanceGoalSerializer, responses={202: shapes.BalanceSerializer})
    @action(detail=True, methods=["post"])
    def balance(self, request: Request, pk: str) -> Response:
        """Answers with the quick balance. Read it again until `searching` is false."""
        balance = balance_start(user=self.user, line=self.get_object(), **self.valid(shapes.BalanceGoalSerializer))
        return Response(shapes.BalanceSerializer(balance).data, 202)

    @extend_schema(request=shapes.DayScheduleSerializer, responses={201: shapes.DaySequenceSerializer})
    @action(detail=True, methods=["post"])
    def sequence(self, request: Request, pk: str) -> Response:
        """Sequence a day's models or jobs, in place of any earlier sequence for that day."""
        line, values = self.get_object(), self.valid(shapes.DayScheduleSerializer)
        service = models_sequence if "units" in values else jobs_sequence
        return Response(shapes.DaySequenceSerializer(service(user=self.user, line=line, **values)).data, 201)


class RowRoutes(AssemblyRoutes):
    filterset_fields = ["line", "code"]

    def create(self, request: Request) -> Response:
        values = self.valid(self.get_serializer_class())
        values.pop("line", None)
        line = visible(Line.objects.filter(pk=values.pop("line_id")), self.user, "").first()
        if line is None:
            raise Refused("There is no line with that id.")
        row = row_save(user=self.user, row=self.get_queryset().model(line=line), **values)
        return Response(self.get_serializer(row).data, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        row, values = self.get_object(), self.changes()
        if values.pop("line_id", row.line_id) != row.line_id:
            raise Refused("A row cannot move to another line.")
        version = values.pop("line", {}).get("version")
        return Response(self.get_serializer(row_save(user=self.user, row=row, version=version, **values)).data)

    @extend_schema(parameters=[shapes.AssemblyVersionSerializer])
    def destroy(self, request: Request, pk: str) -> Response:
        row_delete(user=self.user, row=self.get_object(), **self.valid_query(shapes.AssemblyVersionSerializer))
        return Response(status=204)


class ElementRoutes(RowRoutes):
    queryset = Element.objects.select_related("line")
    serializer_class = shapes.AssemblyElementSerializer


class ModelRoutes(RowRoutes):
    queryset = ProductModel.objects.select_related("line")
    serializer_class = shapes.AssemblyModelSerializer


class OptionRoutes(RowRoutes):
    queryset = Option.objects.select_related("line")
    serializer_class = shapes.AssemblyOptionSerializer


class JobRoutes(RowRoutes):
    queryset = Job.objects.select_related("line")
    serializer_class = shapes.AssemblyJobSerializer
