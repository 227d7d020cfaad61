from typing import Any

import django_filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes, amount_field, id_field
from common.methods.plain import as_json
from common.models.roles import MANAGERS, SCHEDULERS
from common.selectors.access import allowed_locations
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.models import ItemLocation
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE, visible_item_locations
from manufacturing.models import ActionMessage, Draft, MpsChange
from manufacturing.planning.capable import scheduled_promise
from manufacturing.planning.changes import plan_changes
from manufacturing.planning.listing import by_day
from manufacturing.planning.schedule import SPANS, Schedule, week_dates
from manufacturing.selectors.actions import reason_for, with_grounds
from manufacturing.selectors.explosion import explode, where_used
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.schedules import schedule_version
from manufacturing.selectors.visible import visible_drafts
from manufacturing.services.actions import actions_carry_out
from manufacturing.services.mps import mps_change_decide, mps_edit
from manufacturing.views.filters import CentreFilter
from manufacturing.views.listing import MOST_LINES
from manufacturing.views.records import shortages, supply_around


class ScheduleQuery(serializers.Serializer[Any]):
    weeks = serializers.IntegerField(min_value=1, max_value=SPANS[-1], default=SPANS[0])
    draft = id_field(required=False)
    promise = amount_field(
        required=False, help_text="A quantity; the answer's `promise_on` says when the schedule has it."
    )


class WeekEdit(serializers.Serializer[Any]):
    week = serializers.DateField(help_text="Any day of the week.")
    quantity = amount_field(allow_null=True, help_text="Null hands the week back to the plan.")
    version = id_field()
    reason = serializers.CharField(max_length=500, required=False)
    draft = id_field(required=False)


class ScheduleRoutes(Routes):
    """By item-location id."""

    queryset = ItemLocation.objects.all()
    write_roles = SCHEDULERS
    filter_backends = []

    def get_queryset(self) -> QuerySet[ItemLocation]:
        return visible_item_locations(self.user)

    def _draft(self, pk: int | None) -> Draft | None:
        return None if pk is None else get_object_or_404(visible_drafts(self.user), pk=pk)

    def _weeks(self, schedule: Schedule, version: int, weeks: int = SPANS[0], **more: Any) -> dict[str, Any]:
        return as_json({"version": version, "weeks": week_dates(schedule.as_of, weeks)} | schedule.rows(weeks) | more)

    @extend_schema(parameters=[ScheduleQuery], responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, pk: str) -> Response:
        """`version`, `weeks`, and a list for each row of the grid, such as `on_hand`, `due`, `start` and `atp`."""
        where, query = self.get_object(), self.valid_query(ScheduleQuery)
        version = schedule_version(where).version
        schedule = Schedule(where, plan_date(timezone.localdate()), draft := self._draft(query.get("draft")))
        promised = {"promise_on": scheduled_promise(schedule, query["promise"], draft)} if "promise" in query else {}
        return Response(self._weeks(schedule, version, query["weeks"], **promised))

    @extend_schema(request=WeekEdit, responses={200: OpenApiTypes.OBJECT, 202: OpenApiTypes.OBJECT})
    @action(["post"], detail=True)
    def edit(self, request: Request, pk: str) -> Response:
        """Firm one week. 202 means that it is frozen, and waits for a manager."""
        where, values = self.get_object(), self.valid(WeekEdit)
        edited = mps_edit(user=self.user, where=where, **values | {"draft": self._draft(values.get("draft"))})
        return Response(self._weeks(edited.schedule, edited.version), 202 if edited.waits else 200)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def record(self, request: Request, pk: str) -> Response:
        """`events` by day with a running balance, the `pegs` above each shortage, and the orders `at_risk`."""
        supply, row = supply_around(self.get_object())
        found = shortages(supply, row, allowed_locations(self.user))
        at_risk = [{"order": line.order, "line": line.line} for line in found["at_risk"]]
        events = [
            {"day": entry.day, "what": entry.what, "quantity": entry.quantity, "balance": entry.with_plan}
            for entry in by_day(supply, row, as_needed=True)[:MOST_LINES]
        ]
        return Response(as_json(found | {"events": events, "at_risk": at_risk}))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def bill(self, request: Request, pk: str) -> Response:
        """The indented `components`, `where_used`, and the rolled-up `material_cost`."""
        item, day = self.get_object().item, plan_date(timezone.localdate())
        parts, cost = explode(item, day)
        lists = {"components": parts, "where_used": where_used(item, day)}
        rows = {
            name: [{"depth": b.depth, "sku": b.item.sku, "quantity": b.total} for b in found]
            for name, found in lists.items()
        }
        return Response(rows | {"material_cost": cost})


class ActionMessageSerializer(AtItemLocation[ActionMessage]):
    reason = serializers.SerializerMethodField()

    class Meta:
        model = ActionMessage
        fields = "__all__"

    def get_reason(self, message: ActionMessage) -> str:
        return reason_for(message)


class ActionFilter(ItemLocationFilter):
    kind = django_filters.ChoiceFilter(choices=ActionMessage.Kind.choices)
    family = django_filters.CharFilter("item_location__item__category", "iexact")
    work_center = CentreFilter("item_location__item")
    act_by = django_filters.DateFilter("act_on", "lte")


class ChosenActions(serializers.Serializer[Any]):
    ids = serializers.ListField(child=id_field())
    allow_short = serializers.BooleanField(required=False)


class ActionRoutes(ReadRoutes):
    queryset = ActionMessage.objects.select_related(*PLACE)
    serializer_class = ActionMessageSerializer
    filterset_class = ActionFilter
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[ActionMessage]:
        return with_grounds(within(super().get_queryset(), self.user), plan_date(timezone.localdate()))

    @extend_schema(request=ChosenActions, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=False, url_path="carry-out")
    def carry_out(self, request: Request) -> Response:
        """Answers with how many were `done`, and why each other was `left`."""
        return Response(as_json(actions_carry_out(user=self.user, **self.valid(ChosenActions))))

    @extend_schema(responses=OpenApiTypes.OBJECT, filters=False)
    @action(["get"], detail=False)
    def changes(self, request: Request) -> Response:
        """The `changes` of the last run against the one before, each with `before`, `after` and `why`."""
        found = plan_changes(self.user)
        rows = [
            {"sku": one.where.item.sku, "location": one.where.location.code}
            | {name: value for name, value in vars(one).items() if name != "where"}
            for one in found.changes
        ]
        return Response({"since": found.since, "until": found.until, "changes": rows})


class MpsChangeSerializer(AtItemLocation[MpsChange]):
    class Meta:
        model = MpsChange
        fields = "__all__"


class MpsDecision(serializers.Serializer[Any]):
    approve = serializers.BooleanField()


class MpsChangeRoutes(ReadRoutes):
    """Changes in the frozen zone that wait for a manager."""

    queryset = MpsChange.objects.select_related(*PLACE)
    serializer_class = MpsChangeSerializer
    write_roles = MANAGERS

    def get_queryset(self) -> QuerySet[MpsChange]:
        return within(super().get_queryset(), self.user)

    @extend_schema(request=MpsDecision, responses={204: None})
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: str) -> Response:
        mps_change_decide(user=self.user, change=self.get_object(), **self.valid(MpsDecision))
        return Response(status=204)
