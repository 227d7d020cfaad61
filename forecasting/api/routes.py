from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.models.roles import MANAGERS, PLANNERS
from forecasting.api import serializers as s
from forecasting.models import Forecast, ForecastOptions
from forecasting.planning.comparison import models_compare
from forecasting.selectors.accuracy import accuracy_summary
from forecasting.selectors.explanation import explanation
from forecasting.selectors.outlook import Outlook
from forecasting.selectors.versions import version_of
from forecasting.selectors.visible import open_exceptions, visible_forecasts
from forecasting.services import setup
from forecasting.services.adjustments import Change, adjustments_save, overrides_spread
from forecasting.services.events import stockout_confirm
from forecasting.views.filters import ForecastFilter
from inventory.models import ItemLocation
from inventory.selectors.access import require_whole_company, within
from inventory.selectors.named import location_named


class ForecastRoutes(mixins.ListModelMixin, Routes):
    """Forecasts, by the id of their item-location."""

    queryset = Forecast.objects.none()
    serializer_class = s.ForecastSerializer
    filterset_class = ForecastFilter
    write_roles = PLANNERS
    lookup_url_kwarg = "pk"

    def get_queryset(self) -> QuerySet[Forecast]:
        if self.action == "exceptions":
            return open_exceptions(self.user)
        return visible_forecasts(self.user).order_by("pk")

    def _where(self) -> ItemLocation:
        return get_object_or_404(within(ItemLocation.objects.all(), self.user, "location"), pk=self.kwargs["pk"])

    def _detail(self) -> Response:
        outlook = Outlook(where := self._where())
        detail = {"id": where.pk, "version": version_of(where), "explanation": explanation(outlook)}
        detail |= {"summary": outlook.stored, "to_date": outlook.to_date, "history": outlook.past}
        return Response(s.ForecastDetailSerializer(detail | {"months": outlook.coming, "weeks": outlook.weeks}).data)

    @extend_schema(responses=s.ForecastDetailSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """History, cleaned history, and the forecast by month and by week."""
        return self._detail()

    @extend_schema(responses=s.ForecastSerializer(many=True))
    @action(detail=False)
    def exceptions(self, request: Request) -> Response:
        """The forecasts that need a person, with the most money at stake first."""
        return self.list(request)

    @extend_schema(parameters=[s.AccuracyGroupingSerializer], responses=s.ForecastAccuracySerializer)
    @action(detail=False)
    def accuracy(self, request: Request) -> Response:
        """The last twelve months' errors, valued at unit cost."""
        whole, groups = accuracy_summary(self.get_queryset(), self.valid_query(s.AccuracyGroupingSerializer)["by"])
        return Response(s.ForecastAccuracySerializer({"whole": whole, "groups": groups}).data)

    @extend_schema(parameters=[s.HoldoutSerializer], responses=s.ModelComparisonSerializer)
    @action(detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """Try every model on the last months, without sight of them."""
        comparison = models_compare(Outlook(self._where()), **self.valid_query(s.HoldoutSerializer))
        return Response(s.ModelComparisonSerializer(comparison).data)

    @extend_schema(request=s.ForecastAdjustSerializer, responses=s.ForecastDetailSerializer)
    @action(["post"], detail=True)
    def adjust(self, request: Request, pk: str) -> Response:
        """Set or remove overrides, other requirements, corrections and stock-outs. A stale version answers 409."""
        where, values = self._where(), self.valid(s.ForecastAdjustSerializer)
        changes = [Change(**change) for change in values.pop("changes")]
        adjustments_save(user=self.user, item_location=where, changes=changes, **values)
        return self._detail()

    @extend_schema(request=s.ForecastPinSerializer, responses=s.ForecastDetailSerializer)
    @action(["post"], detail=True)
    def pin(self, request: Request, pk: str) -> Response:
        """Choose the model and its constants, and forecast the item again."""
        setup.model_pin(user=self.user, item_location=self._where(), **self.valid(s.ForecastPinSerializer))
        return self._detail()

    @extend_schema(request=s.ForecastLinksSerializer, responses=s.ForecastDetailSerializer)
    @action(["put"], detail=True)
    def links(self, request: Request, pk: str) -> Response:
        """Replace the item's style, like item and predecessor, at all of its locations."""
        setup.links_save(user=self.user, item_location=self._where(), **self.valid(s.ForecastLinksSerializer))
        return self._detail()

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """Take the forecast off the exceptions list until next month."""
        setup.exception_accept(user=self.user, item_location=self._where())
        return Response(status=204)

    @extend_schema(request=None, responses=s.ForecastDetailSerializer)
    @action(["post"], detail=True)
    def stockout(self, request: Request, pk: str) -> Response:
        """Confirm that it has been out of stock since its sales stopped, and forecast it again."""
        stockout_confirm(user=self.user, item_location=self._where())
        return self._detail()

    @extend_schema(request=s.ForecastSpreadSerializer, responses=s.ForecastsChangedSerializer)
    @action(["post"], detail=False)
    def spread(self, request: Request) -> Response:
        """Override some months of a whole category."""
        values = self.valid(s.ForecastSpreadSerializer)
        location = location_named(values.pop("location")) if "location" in values else None
        return Response({"changed": overrides_spread(user=self.user, location=location, **values)})

    @extend_schema(request=s.ForecastOptionsSerializer, responses=s.ForecastOptionsSerializer)
    @action(["get", "patch"], detail=False, url_path="options", write_roles=MANAGERS)
    def company_options(self, request: Request) -> Response:
        """Calendar or fiscal months, and whether outliers are pulled in."""
        if request.method == "PATCH":
            require_whole_company(self.user, MANAGERS, "change the forecast options")
        values = dict(s.ForecastOptionsSerializer(ForecastOptions.current()).data)
        if request.method == "PATCH":
            values |= self.valid(s.ForecastOptionsSerializer)
            setup.options_save(user=self.user, **values)
        return Response(values)
