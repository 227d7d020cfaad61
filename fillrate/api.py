from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from common.api.base import Routes, amount_field
from common.api.runs import RunSerializer
from common.models.roles import ADMINS, PLANNERS
from common.services.runs import run_start
from fillrate import plan
from fillrate.selectors.data_health import BY_NAME, CHECKS
from inventory.selectors.gaps import history_end
from inventory.services.assumptions import gaps_fill


class Plan(serializers.Serializer[Any]):
    as_of = serializers.DateField(required=False)
    horizon = serializers.IntegerField(required=False, help_text="Months; 18 by default.")
    steps = serializers.ListField(child=serializers.ChoiceField(plan.STEPS), required=False)
    changes = serializers.BooleanField(required=False, help_text="Only the items touched since the last plan.")


class PlanRoutes(Routes):
    write_roles = PLANNERS

    @extend_schema(request=Plan, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Start a plan, and follow it at `runs/{id}/`."""
        return Response(RunSerializer(run_start(user=self.user, **plan.request(**self.valid(Plan)))).data, 202)


class Fault(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    effect = serializers.CharField()
    count = serializers.IntegerField()


class HealthRoutes(Routes):
    serializer_class, filter_backends = Fault, []
    lookup_field, lookup_value_regex = "name", r"[a-z-]+"

    def list(self, request: Request) -> Response:
        """What in the data will spoil a plan, and how many records have each fault."""
        found = [vars(check) | {"count": check.rows(self.user).count()} for check in CHECKS]
        return self.get_paginated_response(Fault(self.paginate_queryset(found), many=True).data)

    @extend_schema(parameters=[OpenApiParameter("name", str, "path", enum=[*BY_NAME])], responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, name: str) -> Response:
        """The records that have one fault, as a paged list."""
        if name not in BY_NAME:
            raise Http404
        check = BY_NAME[name]
        keys = [heading.lower().replace(" ", "_") for heading in check.columns]
        page = self.paginate_queryset(check.rows(self.user).values_list(*check.columns.values())) or []
        return self.get_paginated_response([dict(zip(keys, row, strict=True)) for row in page])


class Assume(serializers.Serializer[Any]):
    lead_time_days = serializers.IntegerField(required=False, min_value=0, max_value=3650)
    margin = serializers.DecimalField(7, 6, required=False, help_text="A share of the price: 0.4 is 40%.")
    unit_cost = amount_field(required=False, help_text="For items with neither a cost nor a price.")


class Assumed(serializers.Serializer[Any]):
    assumed = serializers.IntegerField(help_text="How many figures.")
    as_of = serializers.DateField(help_text="The day after the latest sales, or today: the date to plan as of.")


class AssumptionRoutes(Routes):
    write_roles = ADMINS

    @extend_schema(request=Assume, responses=Assumed)
    def create(self, request: Request) -> Response:
        """Give bought items the lead time and the cost that they lack. `data-health/` lists them until replaced."""
        count = gaps_fill(user=self.user, **self.valid(Assume))
        return Response(Assumed({"assumed": count, "as_of": history_end(timezone.localdate())}).data)


router = SimpleRouter()
router.register("assumptions", AssumptionRoutes, "assumption")
router.register("plans", PlanRoutes, "plan")
router.register("data-health", HealthRoutes, "data-health")
