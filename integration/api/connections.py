from typing import Any

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, id_field
from common.api.runs import RunSerializer
from common.models.roles import ADMINS
from integration.models import Connection, Sync
from integration.services.connections import connection_save, connection_test
from integration.services.syncs import sync_start


class ConnectionSerializer(serializers.ModelSerializer[Connection]):
    settings = serializers.DictField(help_text="By kind; docs/guides/erp.md lists them.")
    secret = serializers.CharField(write_only=True, required=False, trim_whitespace=False, max_length=10_000)
    daily_at = serializers.TimeField(required=False, allow_null=True)
    stale_hours = serializers.IntegerField(required=False, min_value=1, max_value=9999)
    version = id_field(required=False)

    class Meta:
        model = Connection
        fields = [
            *("id", "name", "kind", "settings", "secret", "secret_variable", "hands_back", "daily_at"),
            *("stale_hours", "address", "active", "version"),
        ]


class SyncAsked(serializers.Serializer[Any]):
    as_of = serializers.DateField(required=False)


class ConnectionRoutes(ReadRoutes):
    queryset = Connection.objects.select_related("schedule")
    serializer_class = ConnectionSerializer
    read_roles = ADMINS

    def create(self, request: Request) -> Response:
        values = self.valid(ConnectionSerializer)
        saved = connection_save(user=self.user, connection=Connection(kind=values.pop("kind")), **values)
        return Response(ConnectionSerializer(saved).data, 201)

    def update(self, request: Request, pk: str) -> Response:
        """Its kind stays, and so does its secret unless one is given."""
        connection, values = self.get_object(), self.valid(ConnectionSerializer)
        del values["kind"]
        values.setdefault("daily_at", connection.daily_at)
        return Response(ConnectionSerializer(connection_save(user=self.user, connection=connection, **values)).data)

    @extend_schema(
        request=None,
        responses=inline_serializer("Tested", {"files": serializers.ListField(child=serializers.CharField())}),
    )
    @action(["post"], detail=True)
    def test(self, request: Request, pk: str) -> Response:
        """Connect and fetch, but store and send nothing."""
        return Response({"files": connection_test(user=self.user, connection=self.get_object())})

    @extend_schema(request=SyncAsked, responses={202: RunSerializer})
    @action(["post"], detail=True)
    def sync(self, request: Request, pk: str) -> Response:
        run = sync_start(user=self.user, connection=self.get_object(), **self.valid(SyncAsked))
        return Response(RunSerializer(run, context=self.get_serializer_context()).data, 202)


class SyncSerializer(serializers.ModelSerializer[Sync]):
    status = serializers.ChoiceField(Sync.Status.choices, source="state")

    class Meta:
        model = Sync
        fields = ["id", "connection", "run", "as_of", "started_at", "status", "causes", "notes", "arrivals", "loaded"]


class SyncRoutes(ReadRoutes):
    """`loaded` is the import that has each table's counts and warnings."""

    queryset = Sync.objects.select_related("run")
    serializer_class = SyncSerializer
    read_roles = ADMINS

    @extend_schema(request=None, responses={202: RunSerializer})
    @action(["post"], detail=True)
    def accept(self, request: Request, pk: str) -> Response:
        """Sync again, and take the files at which this one stopped."""
        sync = self.get_object()
        run = sync_start(user=self.user, connection=sync.connection, accept=sync)
        return Response(RunSerializer(run, context=self.get_serializer_context()).data, 202)
