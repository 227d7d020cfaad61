from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes
from common.documents.tables.writing import FORMATS, download
from common.methods.errors import Refused
from common.models.roles import PLANNERS, STAFF
from replenishment.api.proposals import ProposalSerializer
from studies.documents.sheets import study_rows
from studies.models import SavedStudy
from studies.planning.filling import study_fill
from studies.planning.frame import Study
from studies.planning.inputs import Choice, Grid, Input, Number
from studies.selectors.saved import saved_studies
from studies.services import study_copy, study_delete, study_propose, study_save


class SavedStudySerializer(serializers.ModelSerializer[SavedStudy]):
    created_by = serializers.CharField(source="created_by.username")

    class Meta:
        model = SavedStudy
        exclude = ["advice"]


class StudyItem(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()


class StudyExport(serializers.Serializer[Any]):
    file = serializers.ChoiceField(FORMATS, default="csv")


class SavedStudyRoutes(ReadRoutes):
    queryset = SavedStudy.objects.all()
    serializer_class = SavedStudySerializer
    filterset_fields = ["kind"]
    write_roles = STAFF

    def get_queryset(self) -> QuerySet[SavedStudy]:
        return saved_studies(self.user)

    def destroy(self, request: Request, pk: str) -> Response:
        study_delete(user=self.user, saved=self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={201: SavedStudySerializer})
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: str) -> Response:
        return Response(SavedStudySerializer(study_copy(user=self.user, saved=self.get_object())).data, 201)

    @extend_schema(request=StudyItem, responses={201: ProposalSerializer})
    @action(["post"], detail=True, write_roles=PLANNERS)
    def propose(self, request: Request, pk: str) -> Response:
        line = study_propose(user=self.user, saved=self.get_object(), **self.valid(StudyItem))
        return Response(ProposalSerializer(line, context=self.get_serializer_context()).data, 201)

    @extend_schema(parameters=[StudyExport], responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def export(self, request: Request, pk: str) -> FileResponse:
        saved = self.get_object()
        return download(f"study-{pk}", [saved.name], study_rows(saved), self.valid_query(StudyExport)["file"])


def _object_schema(inputs: Any) -> dict[str, Any]:
    required = [one.name for one in inputs if not one.optional and one.default is None]
    schema = {"type": "object", "properties": {one.name: _schema(one) for one in inputs}}
    return schema | ({"required": required} if required else {})


def _schema(one: Input) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": "string", "description": f"{one.label}. {one.help}".strip()}
    if isinstance(one, Number):
        schema |= {"type": "integer" if one.whole else "number", "minimum": one.least, "maximum": one.most}
    elif isinstance(one, Choice):
        schema["enum"] = list(one.choices)
    elif isinstance(one, Grid):
        row = _object_schema(one.columns) | {"additionalProperties": _schema(one.others) if one.others else False}
        schema |= {"type": "array", "items": row, "maxItems": one.most_rows}
    return schema | ({} if one.default is None else {"default": one.default})


class StudyFill(serializers.Serializer[Any]):
    sku = serializers.CharField(required=False)
    location = serializers.CharField(required=False)


def routes_for(study: Study) -> type[Routes]:
    """Each study has its own path, so that the schema can describe its inputs."""
    body = _object_schema([*study.inputs, Input("name", "A name to save it under", optional=True)])

    class StudyRoutes(Routes):
        write_roles = STAFF
        pagination_class = None
        filter_backends = []

        @extend_schema(
            description=study.question, request={"application/json": body}, responses={201: SavedStudySerializer}
        )
        def create(self, request: Request) -> Response:
            if not isinstance(request.data, dict):
                raise Refused("Send the study's inputs as one object.")
            if unknown := request.data.keys() - body["properties"].keys():
                raise Refused(f"There is no input {min(unknown)!r}. The inputs are {', '.join(study.example)}.")
            saved = study_save(user=self.user, study=study, raw=request.data, name=str(request.data.get("name") or ""))
            return Response(SavedStudySerializer(saved).data, 201)

        @extend_schema(parameters=[StudyFill], responses=OpenApiTypes.OBJECT)
        @action(["get"], detail=False)
        def inputs(self, request: Request) -> Response:
            """The worked example's inputs; with `sku` and `location`, filled from that item where the study can be."""
            item = self.valid_query(StudyFill)
            return Response(study_fill(user=self.user, study=study, **item) if item else study.example)

    return StudyRoutes
