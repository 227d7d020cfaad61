from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.models.roles import PLANNERS
from integration.models import Handover, Notice
from integration.selectors.visible import visible_handovers, visible_notices
from integration.services.notices import notice_answer


class HandoverSerializer(serializers.ModelSerializer[Handover]):
    state = serializers.CharField(help_text="approved, sending, sent, taken, refused or known.")

    class Meta:
        model = Handover
        fields = ["book", "order_id", "number", "state", "known_as", "reason"]


class HandoverRoutes(mixins.ListModelMixin, Routes):
    """Where our orders are. One that is not listed is approved, and has not left."""

    queryset = Handover.objects.all()
    serializer_class = HandoverSerializer
    filterset_fields = ["number"]

    def get_queryset(self) -> QuerySet[Handover]:
        return visible_handovers(self.user)


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    kind = serializers.CharField(help_text=", ".join(Notice.Kind.values))
    answers = serializers.DictField(child=serializers.CharField())

    class Meta:
        model = Notice
        fields = ["id", "kind", "book", "order_id", "number", "text", "created_at", "answers"]


class NoticeAnswer(serializers.Serializer[Any]):
    answer = serializers.CharField(max_length=10, help_text="A key of the notice's `answers`.")
    due_on = serializers.DateField(required=False, help_text="With `coming`.")


class NoticeRoutes(mixins.ListModelMixin, Routes):
    """What needs a person."""

    queryset = Notice.objects.all()
    serializer_class = NoticeSerializer
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[Notice]:
        notices = visible_notices(self.user)
        return notices.filter(answer="") if self.action == "list" else notices

    @extend_schema(request=NoticeAnswer, responses={204: None})
    @action(["post"], detail=True)
    def answer(self, request: Request, pk: str) -> Response:
        notice_answer(user=self.user, notice=self.get_object(), **self.valid(NoticeAnswer))
        return Response(status=204)
