"""All forecasts, the few that need a person, and accuracy by group."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import render

from common.documents.charts import Chart, Series
from common.documents.tables.writing import FORMATS, download
from common.views.lists import Badge, ListPage, Money, Number, Percent
from common.views.pages import Request
from forecasting.models import Forecast
from forecasting.selectors.accuracy import GROUPINGS, accuracy_summary
from forecasting.selectors.visible import open_exceptions, visible_forecasts
from forecasting.views.filters import ForecastFilter


class Places(tables.Table):
    sku = tables.Column("SKU", "item_location__item__sku", linkify=True)
    name = tables.Column("Name", "item_location__item__name", attrs={"td": {"class": "clip"}})
    location = tables.Column("Location", "item_location__location__code")


class ForecastsTable(Places):
    pattern = Badge()
    method_name = tables.Column("Model", order_by="method")
    next_month = Number("Statistical, first month", places=1)
    sigma = Number("Error deviation", places=1)
    variation = Percent("Variation", orderable=False)
    mapd = Percent("MAPD")
    bias = Percent("Bias")
    tracking_signal = Number("Tracking signal", places=1)


class ExceptionsTable(Places):
    flag = tables.Column("Why it needs a person")
    at_stake = Money("Money at stake")
    mapd = Percent("MAPD")
    bias = Percent("Bias")
    tracking_signal = Number("Tracking signal", places=1)
    review = tables.TemplateColumn(
        template_name="forecasting/review.html", verbose_name="", orderable=False, exclude_from_export=True
    )


class ForecastList(ListPage):
    template_name = "forecasting/list.html"
    title = "Forecasts"
    lead = "What each item-location's history shows, the model that forecasts it, and how that has done for a year."
    empty = "There are no forecasts yet. Import demand, then run a plan."
    table_class: Any = ForecastsTable
    filterset_class = ForecastFilter

    def get_queryset(self) -> QuerySet[Forecast]:
        return visible_forecasts(self.request.user).order_by("item_location__item__sku", "pk")


class ExceptionList(ForecastList):
    title = "Forecast exceptions"
    lead = "The few forecasts that need a person, by the cost of the units that they missed."
    empty = "No forecast needs a person. Each month's forecast is checked again when its demand arrives."
    table_class = ExceptionsTable

    def get_queryset(self) -> QuerySet[Forecast]:
        return open_exceptions(self.request.user)


def accuracy_page(request: Request) -> HttpResponseBase:
    by = asked if (asked := request.GET.get("by", "")) in GROUPINGS else "category"
    whole, groups = accuracy_summary(visible_forecasts(request.user), by)
    if (form := request.GET.get("export")) in FORMATS:
        return download("forecast-accuracy", list(vars(whole)), (list(vars(g).values()) for g in groups), str(form))
    shown = [group for group in groups if group.mapd is not None][:15]
    picture = Chart(
        f"Forecast error and bias by {by}",
        [group.name or "None" for group in shown],
        [
            Series("Error (MAPD)", [100 * (group.mapd or 0) for group in shown], "bar"),
            Series("Bias", [100 * (group.bias or 0) for group in shown], "points", "warn"),
        ],
        y_title="% of demand",
        height=220,
    )
    values = {"by": by, "groupings": GROUPINGS, "whole": whole, "groups": groups, "picture": picture}
    return render(request, "forecasting/accuracy.html", values)
