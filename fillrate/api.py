from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from common.api.base import Routes
from common.api.runs import RunSerializer
from common.roles import PLANNERS
from common.services.runs import run_start
from fillrate import plan


class Plan(serializers.Serializer[Any]):
    as_of = serializers.DateField(required=False)
    horizon = serializers.IntegerField(required=False, help_text="Months; 18 by default.")
    steps = serializers.ListField(child=serializers.ChoiceField(plan.STEPS), required=False)


class PlanRoutes(Routes):
    write_roles = PLANNERS

    @extend_schema(request=Plan, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Start a plan, and follow it at `runs/{id}/`."""
        return Response(RunSerializer(run_start(user=self.user, **plan.request(**self.valid(Plan)))).data, 202)


router = SimpleRouter()
router.register("plans", PlanRoutes, "plan")
