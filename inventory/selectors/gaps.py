"""What a first plan lacks, and what was assumed in its place."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import connection
from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet, Subquery

from common.methods.months import add_months
from inventory.models import Assumption, Demand, Item, ItemLocation, LedgerEntry, Stock, VendorItem

Topic = Assumption.Topic


def offered(item: str = "pk", **only: Any) -> Exists:
    """Whether a vendor has such terms for the outer query's item."""
    return Exists(VendorItem.objects.filter(item=OuterRef(item), active=True, vendor__active=True, **only))


@dataclass(frozen=True)
class Gaps:
    """The bought items without each thing."""

    lead_time: QuerySet[Item]
    cost: QuerySet[Item]
    stock: QuerySet[Item]

    @property
    def cost_with_price(self) -> QuerySet[Item]:
        return self.cost.filter(unit_price__gt=0)

    @property
    def cost_and_price(self) -> QuerySet[Item]:
        return self.cost.exclude(unit_price__gt=0)


def gaps() -> Gaps:
    kept = ItemLocation.objects.filter(item=OuterRef("pk"), active=True)
    items = Item.objects.filter(Exists(kept), active=True, phantom=False)
    bought = items.filter(source="buy")
    return Gaps(
        bought.filter(~offered(lead_time_days__isnull=False), lead_time_days=None),
        bought.filter(Q(unit_cost=None) | Q(unit_cost=0), ~offered(unit_cost__gt=0)),
        # Beside a list of stock, an item that is not in it has none.
        items.none() if Stock.objects.exists() else items,
    )


def _last_sale(today: date) -> date | None:
    sales = Demand.objects.filter(date__lte=today)
    if connection.vendor != "sqlite":
        return sales.aggregate(last=Max("date"))["last"]
    # SQLite is four times quicker at looking up each item-location's last day than at reading every row.
    own = sales.filter(item_location=OuterRef("pk")).order_by("-date").values("date")[:1]
    return ItemLocation.objects.aggregate(last=Max(Subquery(own)))["last"]


def history_end(today: date) -> date:
    """The day after the latest sales, or today if that is sooner."""
    if (last := _last_sale(today)) is None:
        return today
    whole_month = last.day == 1 and Demand.objects.filter(date=last, whole_month=True).exists()
    return min(add_months(last, 1) if whole_month else last + timedelta(1), today)


def standing_assumptions() -> QuerySet[Assumption]:
    """Those that nothing has replaced: neither another figure, a vendor's terms nor a count."""
    counted = LedgerEntry.objects.filter(item_location__item=OuterRef("item"), kind=LedgerEntry.Kind.COUNT)
    stands = (
        Q(~offered("item", unit_cost__gt=0), topic=Topic.COST, item__unit_cost=F("value"))
        | Q(~offered("item", lead_time_days__isnull=False), topic=Topic.LEAD_TIME, item__lead_time_days=F("value"))
        | Q(~Exists(counted), topic=Topic.STOCK)
    )
    return Assumption.objects.filter(stands, item__active=True)
