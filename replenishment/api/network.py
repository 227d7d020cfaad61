from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes, amount_field
from common.models.roles import BUYERS, EVERYONE, MANAGERS, PLANNERS
from inventory.api.fields import CodeField
from inventory.models import Location
from inventory.selectors.access import require_location, require_whole_company
from inventory.selectors.named import item_location_named
from replenishment.api.proposals import ProposalSerializer
from replenishment.models import NetworkScenario, StockingRules
from replenishment.planning.item_network import ItemNetwork
from replenishment.services.moves import division_propose, sourcing_propose
from replenishment.services.scenarios import scenario_add, scenario_delete
from replenishment.services.stocking_rules import stocking_rules_set


class Sourcing(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    quantity = amount_field()


class Division(Sourcing):
    quantity = amount_field(required=False, help_text="Without it and `keep_months`, the location is emptied.")
    keep_months = amount_field(required=False)
    basis = serializers.ChoiceField(["forecast", "sales"], default="forecast")


class StockSource(serializers.Serializer[Any]):
    location = serializers.CharField()
    free = serializers.FloatField()
    km = serializers.FloatField(allow_null=True)
    days = serializers.IntegerField()
    takes = serializers.FloatField()
    keeps_safety_stock = serializers.BooleanField()


class MoveRoutes(Routes):
    write_roles = BUYERS
    pagination_class = None
    filter_backends = []

    def _located(self, values: dict[str, Any]) -> dict[str, Any]:
        where = item_location_named(values.pop("sku"), values.pop("location"))
        require_location(self.user, where.location_id)
        return values | {"where": where}

    @extend_schema(request=Division, responses={201: ProposalSerializer(many=True)})
    @action(["post"], detail=False)
    def share(self, request: Request) -> Response:
        """Propose transfers that divide a location's stock among the others by fair share."""
        lines = division_propose(user=self.user, **self._located(self.valid(Division)))
        return Response(ProposalSerializer(lines, many=True, context=self.get_serializer_context()).data, 201)

    @extend_schema(parameters=[Sourcing], responses=StockSource(many=True))
    @action(["get"], detail=False)
    def sources(self, request: Request) -> Response:
        """Where an order at a location can be served from."""
        values = self._located(self.valid_query(Sourcing))
        network = ItemNetwork(self.user, values["where"], timezone.localdate())
        return Response(StockSource(network.sources(values["quantity"]), many=True).data)

    @extend_schema(request=Sourcing, responses={201: ProposalSerializer(many=True)})
    @action(["post"], detail=False)
    def source(self, request: Request) -> Response:
        """Propose the transfers that `sources` names."""
        lines = sourcing_propose(user=self.user, **self._located(self.valid(Sourcing)))
        return Response(ProposalSerializer(lines, many=True, context=self.get_serializer_context()).data, 201)


def _lines(default: int) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=32767, default=default)


class LineRuleFields(serializers.Serializer[Any]):
    master = CodeField(Location)
    lines_to_stock = _lines(2)
    lines_to_distribute = _lines(21)
    lines_at_location = _lines(4)


class ScenarioSerializer(LineRuleFields):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=100)
    sites = serializers.ListSerializer[Any](child=CodeField(Location), allow_empty=False)
    service_level = serializers.DecimalField(
        5, 4, min_value=Decimal("0.5"), max_value=Decimal("0.9999"), default=Decimal("0.95")
    )
    result = serializers.JSONField(read_only=True, help_text="Empty until the scenario's run has finished.")


class ScenarioRoutes(ReadRoutes):
    queryset = NetworkScenario.objects.select_related("master").prefetch_related("sites")
    serializer_class = ScenarioSerializer
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[NetworkScenario]:
        if self.user.is_authenticated:
            require_whole_company(self.user, EVERYONE, "study the network")
        return super().get_queryset()

    def create(self, request: Request) -> Response:
        require_whole_company(self.user, PLANNERS, "study the network")
        values = self.valid(ScenarioSerializer)
        scenario, _ = scenario_add(user=self.user, **values | {"service_level": float(values["service_level"])})
        return Response(ScenarioSerializer(scenario).data, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        scenario_delete(user=self.user, scenario=self.get_object())
        return Response(status=204)


class StockingRulesRoutes(Routes):
    """The list holds the rules while they are on. Post to switch them on or change them."""

    queryset = StockingRules.objects.all()
    serializer_class = LineRuleFields
    write_roles = MANAGERS
    pagination_class = None

    def list(self, request: Request) -> Response:
        return Response(LineRuleFields(self.get_queryset(), many=True).data)

    def create(self, request: Request) -> Response:
        require_whole_company(self.user, MANAGERS, "set stocking rules")
        stocking_rules_set(user=self.user, enabled=True, **self.valid(LineRuleFields))
        return Response(LineRuleFields(StockingRules.objects.get()).data, 201)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=False)
    def off(self, request: Request) -> Response:
        stocking_rules_set(user=self.user, enabled=False)
        return Response(status=204)
