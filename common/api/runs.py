from typing import Any

from rest_framework import serializers

from common.api.base import ReadRoutes
from common.models import Run
from common.services.runs import run_refresh


class RunSerializer(serializers.ModelSerializer[Run]):
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True, read_only=True)

    class Meta:
        model = Run
        exclude = ["sent_at"]

    def to_representation(self, instance: Run) -> dict[str, Any]:
        return super().to_representation(run_refresh(instance))


class RunRoutes(ReadRoutes):
    queryset = Run.objects.select_related("requested_by")
    serializer_class = RunSerializer
    filterset_fields = ["kind", "status"]
