from typing import Any

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.methods.plain import as_json
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.models import ItemLocation
from inventory.selectors.visible import visible_item_locations
from manufacturing.models import LateOrder
from manufacturing.planning.listing import GRAINS, by_day, by_period, doubted_entries
from manufacturing.selectors.late_orders import visible_late_orders
from manufacturing.views.records import supply_around


class TimelineQuery(serializers.Serializer[Any]):
    by = serializers.ChoiceField(GRAINS, default="day")


class TimelineRoutes(Routes):
    """By item-location id."""

    queryset = ItemLocation.objects.all()
    filter_backends = []

    def get_queryset(self) -> QuerySet[ItemLocation]:
        return visible_item_locations(self.user)

    @extend_schema(parameters=[TimelineQuery], responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, pk: str) -> Response:
        """The stock and requirements list as it stands now: `lines` with a running `balance`, and `runs_out_on`."""
        (supply, row), grain = supply_around(self.get_object()), self.valid_query(TimelineQuery)["by"]
        lines = by_day(supply, row) if grain == "day" else by_period(supply, row, grain)
        found = {
            "as_of": supply.now.as_of,
            "runs_out_on": supply.now.runs_out_on(row),
            "position": supply.now.position[row],
        }
        return Response(as_json(found | {"lines": lines, "doubted": doubted_entries(supply, row)}))


class LateOrderSerializer(AtItemLocation[LateOrder]):
    blocked_by = serializers.CharField(source="blocker")
    reason = serializers.CharField(source="cause")

    class Meta:
        model = LateOrder
        fields = [
            *("order", "line", "sku", "location", "due_on", "expected_on", "blocked_by", "reason", "customer"),
            *("quantity", "value", "as_it_stands_on", "can_be_saved"),
        ]


class LateOrderQuery(serializers.Serializer[Any]):
    work_orders = serializers.BooleanField(default=False, help_text="List work orders, not customers' orders.")


@extend_schema(parameters=[LateOrderQuery])
class LateOrderRoutes(mixins.ListModelMixin, Routes):
    """What the last plan found will miss its date."""

    queryset = LateOrder.objects.all()
    serializer_class = LateOrderSerializer
    filterset_class = ItemLocationFilter

    def get_queryset(self) -> QuerySet[LateOrder]:
        return visible_late_orders(self.user).filter(is_work_order=self.valid_query(LateOrderQuery)["work_orders"])
