"""A planner's choice of model and links, their review of an exception, and the company's options."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from common.methods.errors import Forbidden, Refused
from common.models import User
from common.models.roles import MANAGERS, PLANNERS, require_role
from common.selectors.access import allowed_locations
from common.services.audit import audit
from forecasting.models import METHOD_NAMES, Forecast, ForecastOptions, ForecastSetup, ItemLink
from forecasting.services.refresh import item_refresh
from forecasting.services.versions import begin_change, versions_raise
from inventory.models import ItemLocation
from inventory.models.choices import ForecastMethod
from inventory.selectors.access import require_location
from inventory.selectors.named import item_named

#: Each constant's least and greatest value.
LIMITS = {"window": (2, 120), "discount": (0.1, 1), "alpha": (0.01, 1), "beta": (0, 1), "gamma": (0, 1)}


@transaction.atomic
def model_pin(*, user: User | None, item_location: ItemLocation, version: int, method: str, **constants: Any) -> None:
    """An empty method inherits. A constant that is not given stays; `None` returns it to its default."""
    begin_change(user, item_location, version)
    if method and method not in ForecastMethod.values:
        raise Refused(f"There is no forecast model called {method!r}.")
    for name, value in constants.items():
        least, most = LIMITS[name]
        if value is not None and not least <= value <= most:
            raise Refused(f"The {name} must be from {least} to {most}.")
    if constants:
        ForecastSetup.objects.filter(pk=item_location.pk).update(**constants)
    item_location.refresh_from_db()
    item_location.forecast_method = method
    item_location.save(update_fields=["forecast_method"])
    given = "".join(f", {name} {value:g}" for name, value in constants.items() if value is not None)
    summary = f"Set the model to {METHOD_NAMES.get(method, 'the inherited one')}{given}."
    audit(user, "forecast.pin", item_location, summary, location_id=item_location.location_id)
    item_refresh(item_location)


@transaction.atomic
def links_save(
    *,
    user: User | None,
    item_location: ItemLocation,
    version: int,
    style: str = "",
    like: str = "",
    predecessor: str = "",
    factor: Decimal | None = None,
    takes_over_on: date | None = None,
    use_up: bool = False,
) -> None:
    """Replace the links of the item, which hold at all of its locations. `like` and `predecessor` are SKUs."""
    begin_change(user, item_location, version)
    places = dict(item_location.item.item_locations.values_list("pk", "location_id"))
    for location in places.values():
        require_location(user, location)
    if factor is not None and not 0 < factor <= 1000:
        raise Refused("The factor must be above 0 and at most 1,000.")
    link = ItemLink.objects.filter(item=item_location.item).first() or ItemLink(item=item_location.item)
    released = link.predecessor_id
    link.like, link.predecessor = (item_named(sku) if sku.strip() else None for sku in (like, predecessor))
    link.style, link.factor, link.takes_over_on = style.strip(), factor or 1, takes_over_on
    link.made_on, link.use_up = timezone.localdate(), use_up
    try:
        link.check_ties(ItemLink.predecessors())
    except ValidationError as error:
        raise Refused(error.messages[0]) from error
    link.save()
    versions_raise(places.keys() - {item_location.pk})
    named = {"style": link.style, "like item": link.like, "predecessor": link.predecessor}
    summary = ", ".join(f"{name} {value}" for name, value in named.items() if value) or "none"
    audit(user, "forecast.link", item_location, f"Set the links: {summary}.", location_id=item_location.location_id)
    item_refresh(item_location, [released, link.predecessor_id])


@transaction.atomic
def exception_accept(*, user: User | None, item_location: ItemLocation) -> None:
    """Take a forecast off the exceptions list until the next month's forecast."""
    require_role(user, PLANNERS, "review a forecast")
    require_location(user, item_location.location_id)
    stored = Forecast.objects.filter(pk=item_location.pk).exclude(flag="").first()
    if stored is None:
        raise Refused(f"The forecast of {item_location} is not an exception.")
    ForecastSetup.objects.update_or_create(item_location=item_location, defaults={"reviewed_for": stored.first_month})
    summary = f"Reviewed: {stored.get_flag_display().lower()}."
    audit(user, "forecast.review", item_location, summary, location_id=item_location.location_id)


@transaction.atomic
def options_save(*, user: User | None, weeks: str, week_start: int, outliers: bool) -> ForecastOptions:
    require_role(user, MANAGERS, "change the forecast options")
    if allowed_locations(user):
        raise Forbidden("These options hold for every location, and you are limited to some.")
    values = {"weeks": weeks, "week_start": week_start, "outliers": outliers}
    options = ForecastOptions.objects.update_or_create(pk=1, defaults=values)[0]
    summary = f"{options.get_weeks_display()}; outliers are {'pulled in' if outliers else 'left'}."
    audit(user, "forecast.options", options, summary, **values)
    return options
