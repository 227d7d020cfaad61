from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, id_field
from common.api.parsing import JSONParser
from common.documents.tables.answers import TOPICS, answer_key, checked_answers
from common.documents.tables.names import name_key
from common.documents.tables.writing import attachment
from common.models import Import
from common.models.roles import ADMINS
from common.services import uploads
from common.services.sources import Choices

#: The topics that have a field of their own.
CHOICES = {topic: TOPICS[topic].answers for topic in ("decimal", "dates")}
ANSWERS_HELP = "By a question's `key` or a remedy's `topic`. An empty answer takes an earlier one back."


def _save_answers() -> serializers.BooleanField:
    return serializers.BooleanField(required=False, help_text="Keep the answers for files with the same headers.")


class ImportSerializer(serializers.ModelSerializer[Import]):
    user = serializers.CharField(source="user.username", allow_null=True, read_only=True)

    class Meta:
        model = Import
        exclude = ["choices"]

    def to_representation(self, instance: Import) -> dict[str, Any]:
        return super().to_representation(uploads.upload_refresh(instance))


class ImportOptions(serializers.Serializer[Any]):
    replace = serializers.BooleanField(required=False, help_text="Take each file as its whole table.")
    decimal = serializers.ChoiceField(CHOICES["decimal"], required=False)
    dates = serializers.ChoiceField(CHOICES["dates"], required=False)
    encoding = serializers.CharField(required=False, max_length=40)
    answers = serializers.JSONField(required=False, help_text=f"An object. {ANSWERS_HELP}")

    def validate_answers(self, answers: Any) -> dict[str, str]:
        return serializers.DictField(child=serializers.CharField(allow_blank=True)).run_validation(answers)


class Upload(ImportOptions):
    files = serializers.ListField(child=serializers.FileField(), min_length=1)
    table = serializers.CharField(required=False, max_length=40)
    confirm = serializers.BooleanField(required=False, help_text="Load at once, without a preview, if all is well.")
    save_answers = _save_answers()


class ImportVersion(serializers.Serializer[Any]):
    version = id_field()


class Confirm(ImportVersion):
    save_answers = _save_answers()


class SheetChoice(serializers.Serializer[Any]):
    table = serializers.CharField(allow_blank=True, max_length=40, help_text="Empty passes the sheet over.")
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True), required=False, help_text="By header."
    )
    decimal = serializers.DictField(child=serializers.ChoiceField(CHOICES["decimal"]), required=False)
    dates = serializers.DictField(child=serializers.ChoiceField(CHOICES["dates"]), required=False)
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True), required=False, help_text=ANSWERS_HELP
    )


class Recheck(ImportOptions, ImportVersion):
    sheets = serializers.DictField(child=SheetChoice(), required=False, help_text="By each sheet's `source`.")


class WhichSheet(serializers.Serializer[Any]):
    sheet = id_field(default=0, help_text="Its place in `sheets`.")


def _with_options(choices: Choices, values: dict[str, Any]) -> Choices:
    choices.encoding = values.get("encoding", choices.encoding)
    choices.answers |= {topic: values[topic] for topic in CHOICES if values.get(topic)}
    choices.answers |= checked_answers(values.get("answers", {}))
    choices.save_answers = values.get("save_answers", choices.save_answers)
    return choices


class ImportRoutes(ReadRoutes):
    read_roles = ADMINS
    queryset = Import.objects.select_related("user", "run")
    serializer_class = ImportSerializer
    filterset_fields = ["status"]
    parser_classes = [JSONParser, parsers.MultiPartParser]

    def _accepted(self, record: Import) -> Response:
        return Response(ImportSerializer(Import.objects.get(pk=record.pk)).data, 202)

    @extend_schema(request={"multipart/form-data": Upload}, responses={202: ImportSerializer})
    def create(self, request: Request) -> Response:
        """Bring files. Follow `status`: it ends as `ready` (then confirm), `refused` or `loaded`."""
        values = self.valid(Upload)
        return self._accepted(
            uploads.upload_create(
                user=self.user,
                files=values["files"],
                choices=_with_options(Choices(values.get("table", "")), values),
                replace=values.get("replace", False),
                load=values.get("confirm", False),
            )
        )

    @extend_schema(request=Recheck, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def check(self, request: Request, pk: str) -> Response:
        """Say how sheets are to be read, and check again."""
        record, values = self.get_object(), self.valid(Recheck)
        choices = _with_options(Choices(**record.choices), values)
        for source in (sheet["source"] for sheet in record.sheets):
            if said := values.get("sheets", {}).get(source):
                choices.sheets[source] = {
                    "table": said["table"],
                    "mapping": {name_key(header): name for header, name in said.get("columns", {}).items()},
                    "answers": {answer_key(t, h): answer for t in CHOICES for h, answer in said.get(t, {}).items()}
                    | checked_answers(said.get("answers", {})),
                }
        replace = values.get("replace", record.replace)
        return self._accepted(
            uploads.upload_check(
                user=self.user, pk=record.pk, version=values["version"], choices=choices, replace=replace
            )
        )

    @extend_schema(request=Confirm, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Load what was checked. This accepts each sheet's `doubts`, so look at them first."""
        return self._accepted(uploads.upload_confirm(user=self.user, pk=self.get_object().pk, **self.valid(Confirm)))

    @extend_schema(request=ImportVersion, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: str) -> Response:
        record = uploads.upload_discard(user=self.user, pk=self.get_object().pk, **self.valid(ImportVersion))
        return Response(ImportSerializer(record).data)

    @extend_schema(parameters=[WhichSheet], responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="bad-rows")
    def bad_rows(self, request: Request, pk: str) -> HttpResponseBase:
        """A sheet's original rows, with a column of their errors."""
        return attachment(*uploads.bad_rows_of(self.get_object(), self.valid_query(WhichSheet)["sheet"]))
