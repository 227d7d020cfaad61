from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes, amount_field, id_field
from common.api.runs import RunSerializer
from common.methods.plain import as_json
from common.models.roles import EVERYONE, MANAGERS, PLANNERS
from inventory.api.fields import CodeField
from inventory.models import ItemLocation, ServiceGroup
from inventory.models.choices import Distribution, ServiceMethod
from inventory.selectors.access import require_whole_company
from inventory.selectors.punctuality import punctuality
from inventory.selectors.visible import visible_item_locations
from replenishment.models import Replay
from replenishment.planning.exchange import exchange_curve
from replenishment.planning.replays import MOST_MONTHS, STEPS
from replenishment.selectors.overview import MEASURES, largest, overview, totals
from replenishment.selectors.policies import settings_version
from replenishment.selectors.trends import trends
from replenishment.services.settings import EDITABLE, group_apply, settings_change
from replenishment.views.analysis import replay_start
from replenishment.views.policy import policy_preview

ANSWER = OpenApiTypes.OBJECT


def _share(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(5, 4, min_value=0, max_value=1, required=False, **options)


def _floats(values: dict[str, Any]) -> dict[str, Any]:
    return {name: float(value) if hasattr(value, "is_finite") else value for name, value in values.items()}


class OverviewQuery(serializers.Serializer[Any]):
    show = serializers.ChoiceField(list(MEASURES), default="excess")


class ReplayAsk(serializers.Serializer[Any]):
    months = serializers.IntegerField(min_value=1, max_value=MOST_MONTHS, required=False)
    step = serializers.ChoiceField(list(STEPS), required=False)
    lost_sales = serializers.BooleanField(required=False)
    service_target = _share(help_text="This and the next two are the settings to compare with.")
    service_method = serializers.ChoiceField(ServiceMethod.choices[:2], required=False)
    distribution = serializers.ChoiceField(Distribution.choices, required=False)


class Sharing(serializers.Serializer[Any]):
    measure = serializers.ChoiceField(
        ServiceGroup.Measure.choices, required=False, help_text="Meet the target together, as a service group."
    )
    floor = _share(help_text="With `measure`, the fill rate that no item falls below.")


class ExchangeQuery(Sharing):
    group = serializers.CharField(default="", help_text="Such as `class A` or `category Valves`.")
    target = _share()
    budget = amount_field(required=False)
    cycle_limit = amount_field(required=False)


class GroupSettings(Sharing):
    group = serializers.CharField(default="")
    service_target = _share()
    lot_factor = amount_field(required=False)


class AnalysisRoutes(Routes):
    write_roles = PLANNERS

    @extend_schema(parameters=[OverviewQuery], responses=ANSWER)
    @action(["get"], detail=False)
    def overview(self, request: Request) -> Response:
        """`totals` for all and by ABC class, and the `items` behind the figure named by `show`."""
        show = self.valid_query(OverviewQuery)["show"]
        places, measures = overview(self.user, timezone.localdate())
        return Response({"totals": totals(places, measures), "items": largest(places, measures[show])})

    @extend_schema(responses=ANSWER)
    @action(["get"], detail=False)
    def trends(self, request: Request) -> Response:
        """A manager's figures for each of the last 52 weeks that had a plan, the latest last."""
        return Response([vars(week) for week in trends(self.user, timezone.localdate())])

    @extend_schema(responses=ANSWER)
    @action(["get"], detail=False)
    def vendors(self, request: Request) -> Response:
        """On-time share and lateness, by vendor id."""
        return Response(as_json(punctuality(timezone.localdate())))

    @extend_schema(responses=ANSWER)
    @action(["get"], detail=False)
    def replay(self, request: Request) -> Response:
        """The latest replay's report, or an empty object."""
        require_whole_company(self.user, EVERYONE, "see the replay")
        return Response(Replay.objects.values_list("report", flat=True).first() or {})

    @extend_schema(request=ReplayAsk, responses={202: RunSerializer})
    @replay.mapping.post
    def start_replay(self, request: Request) -> Response:
        return Response(RunSerializer(replay_start(self.user, **_floats(self.valid(ReplayAsk)))).data, 202)

    @extend_schema(parameters=[ExchangeQuery], responses=ANSWER)
    @action(["get"], detail=False)
    def exchange(self, request: Request) -> Response:
        require_whole_company(self.user, EVERYONE, "see the exchange curve")
        return Response(exchange_curve(timezone.localdate(), **_floats(self.valid_query(ExchangeQuery))))

    @extend_schema(request=GroupSettings, responses=ANSWER)
    @action(["post"], detail=False, write_roles=MANAGERS)
    def apply(self, request: Request) -> Response:
        return Response({"item_locations": group_apply(user=self.user, **self.valid(GroupSettings))})


class OwnSettings(serializers.ModelSerializer[ItemLocation]):
    version = id_field()
    service_group = CodeField(ServiceGroup, required=False, allow_null=True)

    class Meta:
        model = ItemLocation
        fields = ["version", *EDITABLE]


class SettingsRoutes(Routes):
    """By item-location id: the policy that its settings give now, with its cost curve."""

    queryset = ItemLocation.objects.all()
    write_roles = PLANNERS
    filter_backends = []

    def get_queryset(self) -> QuerySet[ItemLocation]:
        return visible_item_locations(self.user)

    @extend_schema(responses=ANSWER)
    def retrieve(self, request: Request, pk: str) -> Response:
        where = self.get_object()
        return Response(as_json(policy_preview(where)) | {"version": settings_version(where)})

    @extend_schema(request=OwnSettings, responses=ANSWER)
    def partial_update(self, request: Request, pk: str) -> Response:
        settings_change(user=self.user, where=self.get_object(), **self.valid(OwnSettings))
        return self.retrieve(request, pk)
