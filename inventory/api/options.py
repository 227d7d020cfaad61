from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.models.roles import MANAGERS
from inventory.models import TimelineOptions
from inventory.services.options import FIELDS, timeline_options_save


class DateRules(serializers.ModelSerializer[TimelineOptions]):
    class Meta:
        model = TimelineOptions
        fields = FIELDS


class DateRuleRoutes(Routes):
    serializer_class = DateRules
    write_roles = MANAGERS

    @action(["get"], detail=False)
    def show(self, request: Request) -> Response:
        return Response(DateRules(TimelineOptions.current()).data)

    def create(self, request: Request) -> Response:
        """Change those that are given."""
        return Response(DateRules(timeline_options_save(user=self.user, **self.valid(DateRules))).data, 201)
