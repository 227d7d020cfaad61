"""The forecasts that a person may see."""

from django.db.models import F, QuerySet

from common.models import User
from forecasting.models import Forecast, ForecastSetup, Promotion
from inventory.selectors.access import within, within_or_nowhere


def visible_forecasts(user: User | None) -> QuerySet[Forecast]:
    active = {f"item_location__{path}active": True for path in ("", "item__", "location__")}
    rows = Forecast.objects.filter(**active).select_related("item_location__item", "item_location__location")
    return within(rows.defer("series", "kept", "shape"), user)


def open_exceptions(user: User | None) -> QuerySet[Forecast]:
    """Flagged forecasts that no one has accepted this month, with the most money first."""
    reviewed = ForecastSetup.objects.filter(reviewed_for=F("item_location__forecast__first_month"))
    flagged = visible_forecasts(user).exclude(flag="").exclude(pk__in=reviewed.values("pk"))
    return flagged.order_by("-at_stake", "pk")


def visible_promotions(user: User | None) -> QuerySet[Promotion]:
    rows = Promotion.objects.select_related("item", "location").order_by("-first_day", "pk")
    return within_or_nowhere(rows, user, "location")
