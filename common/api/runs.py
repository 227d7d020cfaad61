from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes
from common.models import Run, Sign
from common.models.roles import ADMINS
from common.selectors.health import last_signs
from common.selectors.runs import visible_runs, visible_warnings
from common.services.backups import backup_start
from common.services.runs import run_refresh


class RunSerializer(serializers.ModelSerializer[Run]):
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True, read_only=True)

    class Meta:
        model = Run
        exclude = ["sent_at", "warning_locations"]

    def to_representation(self, instance: Run) -> dict[str, Any]:
        shown = super().to_representation(run_refresh(instance))
        reader = self.context["request"].user if "request" in self.context else instance.requested_by
        return shown | {"warnings": visible_warnings(instance, reader)}


class RunRoutes(ReadRoutes):
    queryset = Run.objects.all()
    serializer_class = RunSerializer
    filterset_fields = ["kind", "status"]

    def get_queryset(self) -> QuerySet[Run]:
        return visible_runs(self.user)


class LastBackup(serializers.Serializer[Any]):
    made_at = serializers.DateTimeField(source="at", allow_null=True)
    path = serializers.CharField(source="detail", allow_null=True)


class BackupRoutes(Routes):
    read_roles = ADMINS

    @extend_schema(request=None, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Make a backup now, in the folder of the scheduled ones."""
        return Response(RunSerializer(backup_start(user=self.user)).data, 202)

    @extend_schema(responses=LastBackup)
    @action(["get"], detail=False)
    def last(self, request: Request) -> Response:
        """The last backup that was written and passed its check."""
        return Response(LastBackup(last_signs().get(Sign.Name.BACKUP, {"at": None, "detail": None})).data)
