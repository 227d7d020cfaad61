from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from common.api.base import ReadRoutes
from common.models import Run
from common.selectors import own_places, visible_runs, visible_warnings
from common.services.runs import run_refresh


class RunSerializer(serializers.ModelSerializer[Run]):
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True, read_only=True)

    class Meta:
        model = Run
        exclude = ["sent_at"]

    def to_representation(self, instance: Run) -> dict[str, Any]:
        shown = super().to_representation(run_refresh(instance))
        return shown | {"warnings": visible_warnings(instance, self.context.get("places", []))}


class RunRoutes(ReadRoutes):
    queryset = Run.objects.all()
    serializer_class = RunSerializer
    filterset_fields = ["kind", "status"]

    def get_queryset(self) -> QuerySet[Run]:
        return visible_runs(self.user)

    def get_serializer_context(self) -> dict[str, Any]:
        places = own_places(self.user) if self.user.is_authenticated else []
        return {**super().get_serializer_context(), "places": places}
