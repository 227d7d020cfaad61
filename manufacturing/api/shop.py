from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, id_field
from common.api.runs import RunSerializer
from common.methods.plain import as_json
from common.models.roles import SCHEDULERS
from common.services.runs import run_start
from inventory.selectors.access import within
from manufacturing.methods.finite.clock import HOUR
from manufacturing.models import HoursChange, ShopSchedule
from manufacturing.models.shop_schedules import OBJECTIVES
from manufacturing.selectors.machines import moment_at
from manufacturing.selectors.shop_figures import Move
from manufacturing.selectors.shop_report import ShopReport
from manufacturing.selectors.standing import Outcome, published_schedule, visible_shop_schedules
from manufacturing.selectors.visible import visible_centres
from manufacturing.services import shop_drafts, shop_runs
from manufacturing.services.machine_hours import hours_change_record, hours_change_remove
from manufacturing.services.shop_publishing import draft_publish, schedule_withdraw


class ShopScheduleSerializer(serializers.ModelSerializer[ShopSchedule]):
    class Meta:
        model = ShopSchedule
        fields = ["id", "name", "in_force", "published_at", "version", "starts_at", "objective", "horizon_days"]


class ShopSearch(serializers.Serializer[Any]):
    as_of = serializers.DateField(required=False, help_text="From the start of that day. By default, from now.")
    seconds = serializers.FloatField(required=False)
    objective = serializers.ChoiceField(list(OBJECTIVES), required=False)
    horizon_days = id_field(required=False, help_text="Also planned orders that start within so many days.")
    steady_days = id_field(required=False, help_text="Working days in which published steps move only if it pays.")
    draft = id_field(required=False, help_text="Search in this draft, with its pins and changes of hours.")
    publish = serializers.BooleanField(required=False)


class ShopVersion(serializers.Serializer[Any]):
    version = id_field(required=False)


class ShopStep(ShopVersion):
    order = serializers.CharField(help_text="The order's `key`.")
    step = id_field()


class ShopMove(ShopStep):
    start = serializers.DateTimeField(required=False)
    work_center = serializers.CharField(required=False)
    machine = id_field(required=False)


class ShopUntry(ShopVersion):
    number = id_field()


class ShopPublish(ShopVersion):
    replaces = id_field(required=False, help_text="The id of the published schedule that you saw, or 0 for none.")


class HoursChangeSerializer(serializers.ModelSerializer[HoursChange]):
    work_center = serializers.CharField(help_text="Its code.")

    class Meta:
        model = HoursChange
        fields = ["id", "work_center", "machine", "kind", "start", "end", "reason"]


def _change(routes: ReadRoutes) -> HoursChange:
    values = routes.valid(HoursChangeSerializer)
    centre = get_object_or_404(visible_centres(routes.user), code__iexact=values.pop("work_center"))
    return HoursChange(work_center=centre, **values)


def _order(report: ShopReport, outcome: Outcome, why: str) -> dict[str, Any]:
    standing, floor, one = report.standing, report.standing.floor, outcome.of
    steps = [
        {
            "step": floor.tasks[at].step.step,
            "work_center": standing.station(at).centre.code,
            "machine": standing.station(at).number,
            "start": floor.moment(standing.timing.start[at]),
            "end": floor.moment(standing.timing.end[at]),
            "changeover_hours": standing.timing.changeover[at] / HOUR,
            "running": floor.shop.steps[at].running,
            "pinned": floor.shop.steps[at].pin is not None,
        }
        for at in outcome.steps
    ]
    what = {"key": one.key, "order": str(one), "sku": one.sku, "status": one.status, "due_on": one.order.due_on}
    return what | {
        "end": outcome.end,
        "hours_late": outcome.late / HOUR,
        "why": why,
        "new": outcome.new,
        "steps": steps,
    }


def _moves(moves: list[Move]) -> list[dict[str, Any]]:
    return [move._asdict() | {"was_start": moment_at(move.was_start), "start": moment_at(move.start)} for move in moves]


class ShopScheduleRoutes(ReadRoutes):
    """The published shop schedule and its drafts. An edit of the published one answers with a new draft."""

    queryset = ShopSchedule.objects.all()
    serializer_class = ShopScheduleSerializer
    filter_backends = []
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[ShopSchedule]:
        return visible_shop_schedules(self.user)

    def _whole(self, schedule: ShopSchedule, message: str = "") -> Response:
        report = ShopReport(ShopSchedule.objects.get(pk=schedule.pk), self.user)
        why = {one.of.key: words for one, words in report.late}
        found = {
            "message": message,
            "figures": report.figures,
            "published_figures": report.published_figures,
            "search": report.search,
            "orders": [_order(report, one, why.get(one.of.key, "")) for one in report.outcomes],
            "left_out": [{"order": str(one), "reason": reason} for one, reason in report.left_out],
            "moves": _moves(report.moves),
            "moves_at_publishing": _moves(report.moves_at_publishing),
            "changes": [{"number": n, **HoursChangeSerializer(one).data} for n, one in report.changes if n],
            "notes": report.notes,
        }
        return Response({**ShopScheduleSerializer(report.schedule).data, **as_json(found)})

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """As it stands now: its `figures`, `orders` with their steps and why they are late, and its `moves`."""
        return self._whole(self.get_object())

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False)
    def published(self, request: Request) -> Response:
        if (schedule := published_schedule()) is None:
            raise Http404("No shop schedule is published.")
        return self._whole(schedule)

    @extend_schema(request=ShopSearch, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Start a search. The run's result has the figures, and the id of the `schedule`."""
        values = self.valid(ShopSearch)
        if "draft" in values:
            get_object_or_404(self.get_queryset(), pk=values["draft"])
        return Response(RunSerializer(run_start(user=self.user, **shop_runs.request(**values, by=self.user))).data, 202)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft, or withdraw the published schedule."""
        if (schedule := self.get_object()).in_force:
            schedule_withdraw(user=self.user)
        else:
            shop_drafts.draft_discard(user=self.user, schedule=schedule)
        return Response(status=204)

    @extend_schema(request=ShopMove, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def move(self, request: Request, pk: str) -> Response:
        """Pin a step: to another time or machine, or where it is."""
        edit = shop_drafts.step_move(user=self.user, schedule=self.get_object(), **self.valid(ShopMove))
        return self._whole(edit.draft, edit.what)

    @extend_schema(request=ShopStep, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def unpin(self, request: Request, pk: str) -> Response:
        edit = shop_drafts.step_unpin(user=self.user, schedule=self.get_object(), **self.valid(ShopStep))
        return self._whole(edit.draft, edit.what)

    @extend_schema(request=HoursChangeSerializer, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True, url_path="try")
    def hours_try(self, request: Request, pk: str) -> Response:
        """Down time or overtime that holds only in the draft, until that is published."""
        edit = shop_drafts.hours_try(user=self.user, schedule=self.get_object(), change=_change(self))
        return self._whole(edit.draft, edit.what)

    @extend_schema(request=ShopUntry, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def untry(self, request: Request, pk: str) -> Response:
        edit = shop_drafts.hours_untry(user=self.user, schedule=self.get_object(), **self.valid(ShopUntry))
        return self._whole(edit.draft, edit.what)

    @extend_schema(request=ShopVersion, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        draft = self.get_object()
        return self._whole(draft, shop_drafts.draft_undo(user=self.user, schedule=draft, **self.valid(ShopVersion)))

    @extend_schema(request=ShopPublish, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def publish(self, request: Request, pk: str) -> Response:
        return self._whole(
            draft_publish(user=self.user, schedule=self.get_object(), **self.valid(ShopPublish)).schedule
        )


class HoursChangeRoutes(ReadRoutes):
    """Down time and overtime that hold for every schedule."""

    queryset = HoursChange.objects.all()
    serializer_class = HoursChangeSerializer
    filter_backends = []
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[HoursChange]:
        return within(HoursChange.objects.select_related("work_center"), self.user, "work_center__location")

    @extend_schema(responses={201: HoursChangeSerializer})
    def create(self, request: Request) -> Response:
        hours_change_record(user=self.user, change=(change := _change(self)))
        return Response(HoursChangeSerializer(change).data, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        hours_change_remove(user=self.user, change=self.get_object())
        return Response(status=204)
