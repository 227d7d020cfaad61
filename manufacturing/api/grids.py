from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes, amount_field, id_field
from common.methods.plain import as_json
from common.models.roles import SCHEDULERS
from inventory.models import ItemLocation
from inventory.selectors.named import item_location_named
from manufacturing.models import Draft
from manufacturing.planning.grid import grid_of
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.visible import visible_drafts
from manufacturing.services.mps import Cell, mps_edit_many
from manufacturing.views.grid import PAGE_ITEMS, SPANS, GridFilter, scheduled_items


class GridQuery(serializers.Serializer[Any]):
    weeks = serializers.IntegerField(min_value=1, max_value=SPANS[-1], default=SPANS[0])
    draft = id_field(required=False)
    skip = id_field(default=0, help_text=f"So many items; {PAGE_ITEMS} come at a time.")


class GridCell(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    week = serializers.DateField(help_text="Any day of the week.")
    quantity = amount_field(allow_null=True, help_text="Null hands the week back to the plan.")
    version = id_field(required=False)


class GridEdit(serializers.Serializer[Any]):
    cells = GridCell(many=True)
    reason = serializers.CharField(max_length=500, required=False)
    draft = id_field(required=False)


def _named(where: ItemLocation) -> dict[str, Any]:
    return {"sku": where.item.sku, "location": where.location.code}


class GridRoutes(Routes):
    """The master schedule of many items."""

    queryset = ItemLocation.objects.all()
    filterset_class = GridFilter
    pagination_class = None
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[ItemLocation]:
        return scheduled_items(self.user)

    def _draft(self, pk: int | None) -> Draft | None:
        return None if pk is None else get_object_or_404(visible_drafts(self.user), pk=pk)

    @extend_schema(parameters=[GridQuery], responses=OpenApiTypes.OBJECT, filters=True)
    def list(self, request: Request) -> Response:
        """`weeks`; `items`, of `count`, with `due`, `firm`, `gross` and `on_hand`; and their centres' `loads`."""
        query, chosen = self.valid_query(GridQuery), self.filter_queryset(self.get_queryset())
        places = [*chosen[query["skip"] :][:PAGE_ITEMS]]
        grid = grid_of(places, plan_date(timezone.localdate()), query["weeks"], self._draft(query.get("draft")))
        items = [
            _named(line.where)
            | {"id": line.where.pk, "version": line.version, "gross": line.gross, "on_hand": line.on_hand}
            | {"due": [week.quantity for week in line.weeks], "firm": [week.firm for week in line.weeks]}
            for line in grid.lines
        ]
        loads = [
            {"work_center": load.centre.code, "hours": load.hours, "capacity": load.capacity} for load in grid.loads
        ]
        return Response(as_json({"count": chosen.count(), "weeks": grid.weeks, "items": items, "loads": loads}))

    @extend_schema(request=GridEdit, responses=OpenApiTypes.OBJECT)
    def create(self, request: Request) -> Response:
        """Set many weeks, all or none. Answers with the cells that `undo` it, and the number `waiting`."""
        values = self.valid(GridEdit)
        cells = [Cell(item_location_named(one.pop("sku"), one.pop("location")), **one) for one in values["cells"]]
        undo, waiting = mps_edit_many(
            user=self.user, cells=cells, reason=values.get("reason", ""), draft=self._draft(values.get("draft"))
        )
        return Response(
            {"undo": [_named(c.where) | {"week": c.week, "quantity": c.quantity} for c in undo], "waiting": waiting}
        )
