"""Recording promotions and stock-outs. The item is forecast again at once."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import User
from common.models.locks import serialize
from common.models.roles import PLANNERS, require_role
from common.services.audit import audit
from forecasting.methods.dated import NEVER
from forecasting.models import Promotion, Stockout
from forecasting.planning.silences import unexplained_since
from forecasting.selectors.outlook import Outlook
from forecasting.services.forecasts import LOCK
from forecasting.services.refresh import item_refresh
from forecasting.services.versions import versions_raise
from inventory.models import Item, ItemLocation, Location
from inventory.selectors.access import require_location, require_whole_company
from inventory.selectors.named import item_named


def _begin(user: User | None, location: Location | None) -> None:
    require_role(user, PLANNERS, "plan a promotion")
    if location is None:
        require_whole_company(user, PLANNERS, "promote an item at all locations")
    else:
        require_location(user, location.pk)
    serialize(LOCK)


def _forecast_again(item: Item) -> None:
    if places := list(item.item_locations.filter(active=True)):
        versions_raise({where.pk for where in places})
        item_refresh(places[0])


@transaction.atomic
def promotion_add(
    *,
    user: User | None,
    sku: str,
    first_day: date,
    last_day: date,
    location: Location | None = None,
    name: str = "",
    price: Decimal | None = None,
) -> Promotion:
    _begin(user, location)
    item = item_named(sku)
    if last_day < first_day:
        raise Refused("A promotion cannot end before it starts.")
    if price is not None and price <= 0:
        raise Refused("The price must be above zero, or empty.")
    same = Promotion.objects.filter(item=item, location=location, first_day__lte=last_day, last_day__gte=first_day)
    if other := same.first():
        raise Conflict(f"{item} is already promoted from {dated(other.first_day)} to {dated(other.last_day)}.")
    promotion = Promotion.objects.create(
        item=item, location=location, first_day=first_day, last_day=last_day, name=name, price=price
    )
    audit(user, "promotion.add", promotion, f"Added: {promotion}.", location_id=promotion.location_id)
    _forecast_again(item)
    return promotion


@transaction.atomic
def promotion_remove(*, user: User | None, promotion: Promotion) -> None:
    _begin(user, promotion.location)
    audit(user, "promotion.remove", promotion, f"Removed: {promotion}.", location_id=promotion.location_id)
    promotion.delete()
    _forecast_again(promotion.item)


@transaction.atomic
def stockout_confirm(*, user: User | None, item_location: ItemLocation) -> Stockout:
    """Answer yes: it has been out of stock since its sales stopped."""
    require_role(user, PLANNERS, "record a stock-out")
    require_location(user, item_location.location_id)
    serialize(LOCK)
    outlook = Outlook(item_location)
    if (since := int(unexplained_since(outlook.inputs, outlook.as_of)[0])) == NEVER:
        raise Refused(f"The sales of {item_location} have not stopped, or the reason is known already.")
    stockout = Stockout.objects.update_or_create(
        item_location=item_location, first_day=date(1970, 1, 1) + timedelta(since), defaults={"last_day": outlook.as_of}
    )[0]
    summary = f"Out of stock since {dated(stockout.first_day)}."
    audit(user, "forecast.stockout", item_location, summary, location_id=item_location.location_id)
    versions_raise({item_location.pk})
    item_refresh(item_location)
    return stockout
