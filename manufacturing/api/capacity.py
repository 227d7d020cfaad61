from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, Routes, amount_field, id_field
from common.methods.errors import Refused
from common.methods.plain import as_json
from common.models.roles import EVERYONE, SCHEDULERS
from inventory.models import WorkCenter
from inventory.selectors.access import require_whole_company
from manufacturing.models import Draft
from manufacturing.planning.drafts import draft_compare
from manufacturing.planning.families import RATES, TYPED, family_outlook, family_plan
from manufacturing.planning.schedule import week_dates
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.visible import visible_drafts
from manufacturing.services import drafts
from manufacturing.services.families import family_plan_save
from manufacturing.views.capacity import loads_for, orders_behind


class WorkCenterSerializer(serializers.ModelSerializer[WorkCenter]):
    class Meta:
        model = WorkCenter
        exclude = ["imported"]


class DraftSerializer(serializers.ModelSerializer[Draft]):
    class Meta:
        model = Draft
        fields = ["id", "name"]


class LoadQuery(serializers.Serializer[Any]):
    week = serializers.DateField(required=False, help_text="The week whose `orders` are listed.")
    rough = serializers.BooleanField(required=False, help_text="List the orders behind the rough-cut load instead.")


class WorkCenterRoutes(ReadRoutes):
    queryset = WorkCenter.objects.all()
    serializer_class = WorkCenterSerializer
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[WorkCenter]:
        return drafts.visible_centres(self.user)

    @extend_schema(parameters=[LoadQuery], responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def load(self, request: Request, pk: str) -> Response:
        """`capacity`, `detailed` and `rough_cut` hours for each of `weeks`, and one week's `orders`."""
        centre, as_of = self.get_object(), plan_date(timezone.localdate())
        query = self.valid_query(LoadQuery)
        load, rough = (loads_for([centre], as_of, rough)[0] for rough in (False, True))
        orders = orders_behind(rough if query.get("rough") else load, as_of, query.get("week", as_of))
        orders = [one | {"work_order": one["work_order"] and one["work_order"].number} for one in orders]
        hours = {"capacity": load.capacity, "detailed": load.hours, "rough_cut": rough.hours}
        return Response(as_json({"weeks": week_dates(as_of), "orders": orders, **hours}))

    @extend_schema(request=None, responses={201: DraftSerializer})
    @action(["post"], detail=True)
    def level(self, request: Request, pk: str) -> Response:
        draft = drafts.draft_level(user=self.user, centre=self.get_object(), as_of=plan_date(timezone.localdate()))
        return Response(DraftSerializer(draft).data, 201)


class DraftApply(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=500, required=False)


class DraftRoutes(ReadRoutes):
    queryset = Draft.objects.all()
    serializer_class = DraftSerializer
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[Draft]:
        return visible_drafts(self.user)

    def create(self, request: Request) -> Response:
        return Response(DraftSerializer(drafts.draft_create(user=self.user, **self.valid(DraftSerializer))).data, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        drafts.draft_discard(user=self.user, draft=self.get_object())
        return Response(status=204)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """`overload_hours`, `shortages`, `late_orders` and `stock_value`, for `live` and for `draft`."""
        both = draft_compare(user=self.user, draft=self.get_object(), as_of=plan_date(timezone.localdate()))
        measures = [{name: value for name, value in vars(one).items() if name != "loads"} for one in both]
        return Response(dict(zip(("live", "draft"), measures, strict=True)))

    @extend_schema(request=DraftApply, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def apply(self, request: Request, pk: str) -> Response:
        return Response(
            {"waiting": drafts.draft_apply(user=self.user, draft=self.get_object(), **self.valid(DraftApply))}
        )


class FamilyName(serializers.Serializer[Any]):
    family = serializers.CharField()


class FamilyInputs(FamilyName):
    version = id_field()
    months = serializers.DictField(
        child=serializers.DictField(child=amount_field()), help_text=f"By 2026-03: any of {', '.join(TYPED)}."
    )

    def get_fields(self) -> dict[str, Any]:
        rates = {name: amount_field(required=False) for name in RATES}
        return super().get_fields() | rates | {"mean_stock": serializers.BooleanField(required=False)}


class FamilyRoutes(Routes):
    write_roles = SCHEDULERS

    def _outlook(self, family: str) -> Response:
        plan = family_plan(family)
        outlook = family_outlook(user=self.user, plan=plan, as_of=plan_date(timezone.localdate()))
        return Response(as_json(outlook) | {"version": plan.version})

    @extend_schema(parameters=[FamilyName], responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False)
    def show(self, request: Request) -> Response:
        """The family's `forecast`, `production` plan and `mps` total by month, and its costed `plans`."""
        require_whole_company(self.user, EVERYONE, "plan a family")
        return self._outlook(**self.valid_query(FamilyName))

    @extend_schema(request=FamilyInputs, responses=OpenApiTypes.OBJECT)
    def create(self, request: Request) -> Response:
        require_whole_company(self.user, SCHEDULERS, "plan a family")
        values = self.valid(FamilyInputs)
        if unknown := {name for typed in values["months"].values() for name in typed} - TYPED.keys():
            raise Refused(f"A month has no row {min(unknown)!r}.")
        months = {
            month: {name: float(n) for name, n in typed.items()}
            for month, typed in values["months"].items()
            if month.isprintable()
        }
        return self._outlook(family_plan_save(user=self.user, **values | {"months": months}).family)
