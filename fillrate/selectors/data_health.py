"""What in the data will spoil a plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils import timezone

from common.models import Company, User
from inventory.models import CustomerOrderLine, ExchangeRate, Item, ItemLocation, OrderLine, Stock, VendorItem
from inventory.selectors.access import within
from inventory.selectors.gaps import offered, standing_assumptions
from manufacturing.models import BomLine, Programme, WorkOrder

Rows = QuerySet[Any, Any]
ITEM = {"SKU": "sku", "Name": "name", "Category": "category"}
PLACE = {"SKU": "item_location__item__sku", "Location": "item_location__location__code"}
DUE = {"Quantity": "quantity", "Due": "due_on"}


@dataclass(frozen=True)
class Check:
    name: str
    title: str
    effect: str
    rows: Callable[[User], Rows]
    #: Each column's heading and field.
    columns: dict[str, str]
    #: The page that mends a row, and the field that is its argument.
    link: Sequence[str] = ("admin:inventory_item_change", "pk")


def _items(user: User, **only: Any) -> Rows:
    kept = within(ItemLocation.objects.filter(item=OuterRef("pk"), active=True), user, "location")
    return Item.objects.filter(Exists(kept), active=True, **only).order_by("sku")


def _rebuilding(role: str) -> Exists:
    """Cores come from returns, and rebuilt units from cores, so neither needs a vendor or a bill."""
    return Exists(Programme.objects.filter(**{f"{role}__item": OuterRef("pk")}))


def _has_bill() -> Exists:
    return Exists(BomLine.objects.filter(parent=OuterRef("pk")).exclude(valid_to__lt=timezone.localdate()))


def _assumed(name: str, topic: str, title: str, effect: str) -> Check:
    def rows(user: User) -> Rows:
        return standing_assumptions().filter(topic=topic, item__in=_items(user)).order_by("item__sku")

    columns = {"SKU": "item__sku", "Name": "item__name", "Assumed": "value", "Basis": "basis"}
    return Check(name, title, effect, rows, columns, ("admin:inventory_item_change", "item"))


def _without_a_rate(user: User) -> Rows:
    known = ExchangeRate.objects.filter(first_day__lte=timezone.localdate()).values("currency")
    terms = VendorItem.objects.filter(active=True, vendor__active=True).order_by("item__sku", "pk")
    terms = terms.annotate(priced_in=Coalesce(NullIf("currency", Value("")), "vendor__currency"))
    return terms.exclude(priced_in__in=["", Company.current().own_currency]).exclude(priced_in__in=known)


def _overdue(model: Any, user: User, statuses: Sequence[str]) -> Rows:
    late = model.objects.filter(status__in=statuses, due_on__lt=timezone.localdate())
    return within(late, user).order_by("due_on", "pk")


CHECKS = [
    Check(
        "no-cost",
        "Items without a cost",
        "Their lots cannot be sized, their stock has no value, and a buy cannot be approved.",
        lambda user: _items(user, phantom=False).filter(Q(unit_cost=None) | Q(unit_cost=0), ~offered(unit_cost__gt=0)),
        ITEM,
    ),
    Check(
        "no-vendor",
        "Bought items without a vendor",
        "They are proposed, but cannot be approved. Import vendor_items, or name a vendor on the worklist.",
        lambda user: _items(user, source="buy").filter(~offered(), ~_rebuilding("core")),
        ITEM,
    ),
    Check(
        "no-rate",
        "Prices without an exchange rate",
        "They are not compared with others, and cannot be approved. Import exchange_rates.",
        _without_a_rate,
        {"SKU": "item__sku", "Vendor": "vendor__code", "Currency": "priced_in"},
        ("admin:inventory_vendoritem_change", "pk"),
    ),
    Check(
        "no-lead-time",
        "Items without a lead time",
        "They are planned as if they came the same day, with too little stock.",
        lambda user: _items(user, lead_time_days=None, work_days=None, lead_from_routing=False, phantom=False).filter(
            ~offered(lead_time_days__isnull=False)
        ),
        ITEM,
    ),
    _assumed(
        "assumed-cost",
        "unit_cost",
        "Items with an assumed cost",
        "Their lots, and the prices on their orders, rest on it. Import items or vendor_items with real costs.",
    ),
    _assumed(
        "assumed-lead-time",
        "lead_time_days",
        "Items with an assumed lead time",
        "Their order points rest on it. Import items or vendor_items with real lead times.",
    ),
    _assumed(
        "assumed-stock",
        "on_hand",
        "Items assumed to have had no stock",
        "Whatever is on the shelf already is bought again. Import stock, or count them.",
    ),
    Check(
        "no-bill",
        "Made items without a bill",
        "Nothing is ordered for their parts. Import bom, or mark them as bought.",
        lambda user: _items(user, source="make").filter(~_has_bill(), ~_rebuilding("item_location")),
        ITEM,
    ),
    Check(
        "overdue-orders",
        "Overdue purchase and transfer lines",
        "They count as coming today, until plans doubt them. Give each a new date, or close it.",
        lambda user: _overdue(OrderLine, user, ["open"]),
        {"Order": "order__number", **PLACE, **DUE},
        ("inventory:order", "order_id"),
    ),
    Check(
        "overdue-work-orders",
        "Overdue work orders",
        "They count as coming, until plans doubt them. Complete, move or cancel them.",
        lambda user: _overdue(WorkOrder, user, WorkOrder.OPEN),
        {"Order": "number", **PLACE, **DUE},
        ("manufacturing:work_order", "pk"),
    ),
    Check(
        "overdue-customer-orders",
        "Overdue customer orders",
        "They count as backorders and are bought for. Close those that have shipped.",
        lambda user: _overdue(CustomerOrderLine, user, ["open"]),
        {"Order": "order", **PLACE, **DUE},
        ("item", "item_location_id"),
    ),
    Check(
        "negative-stock",
        "Negative stock",
        "The shortfall is bought on top of what is needed. Count these items.",
        lambda user: within(Stock.objects.filter(on_hand__lt=0), user).order_by("on_hand", "pk"),
        {**PLACE, "On hand": "on_hand"},
        ("item", "item_location_id"),
    ),
]
BY_NAME = {check.name: check for check in CHECKS}


def fault_kinds(user: User) -> int:
    """How many of the checks find anything."""
    return sum(check.rows(user).exists() for check in CHECKS)
