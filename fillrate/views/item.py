"""The list of item-locations, and the page that shows one across every domain."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from common.templatetags.common import NONE
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request
from fillrate.selectors.item import item_lists, visible_item_location
from forecasting.views.charts import forecast_chart
from inventory.methods.timeline import Kind
from inventory.models import ItemLocation
from inventory.models.choices import Planning
from inventory.selectors.lots import WARN_DAYS
from inventory.selectors.settings import described_settings
from inventory.selectors.visible import visible_item_locations
from inventory.views.filters import LocationFilter
from inventory.views.stock import AdjustForm
from manufacturing.planning.supply import supply_of
from manufacturing.selectors.late_orders import late_lines_count
from manufacturing.views.listing import listing_context
from replenishment.planning.workings import Workings
from replenishment.selectors.policies import distant_plan
from replenishment.selectors.policy_working import policy_working
from replenishment.views.charts import projection_chart


class Level(Number):
    """An order point or level, which MRP does not use."""

    def render(self, value: Any, record: ItemLocation) -> str:  # type: ignore[override]
        if record.mode == Planning.MRP:
            return NONE
        return "On backorder" if value < 0 else super().render(value)


class ItemTable(tables.Table):
    sku = tables.Column("Item", accessor="item__sku", linkify=lambda record: record.get_absolute_url())
    name = tables.Column(accessor="item__name", attrs={"td": {"class": "clip"}})
    location = tables.Column()
    category = tables.Column(accessor="item__category")
    mode = tables.Column("Planned by")
    on_hand = Number("On hand", accessor="stock__on_hand", default="0")
    unit = tables.Column(accessor="item__unit")
    forecast = Number("Forecast, 30 days", accessor="policy__monthly_forecast")
    safety_stock = Number("Safety stock", accessor="policy__safety_stock")
    order_point = Level("Order point", accessor="policy__order_point")
    order_level = Level("Order level", accessor="policy__order_level")


class ItemFilter(django_filters.FilterSet):
    q = Search("item__sku", "item__name", "item__category", hint="Code, name or category")
    location = LocationFilter("location")
    mode = django_filters.ChoiceFilter(choices=Planning.choices, empty_label="Order point and MRP")


class ItemList(ListPage):
    title = "Items"
    empty = "No items yet. An admin can import items, locations, stock and demand."
    table_class = ItemTable
    filterset_class = ItemFilter

    def get_queryset(self) -> QuerySet[ItemLocation]:
        rows = visible_item_locations(self.request.user).filter(active=True, item__active=True)
        return rows.prefetch_related("policy").order_by("item__sku", "location_id")


def item_page(request: Request, pk: int) -> HttpResponse:
    user, today = request.user, timezone.localdate()
    if (where := visible_item_location(user, pk)) is None:
        raise Http404
    distant = distant_plan(today)
    supply = supply_of(distant or today, [where.item_id])
    now, catalogue = supply.now, supply.now.catalogue
    row = int(catalogue.rows_of([pk])[0])
    context: dict[str, Any] = {
        "where": where,
        "item": where.item,
        **item_lists(user, where),
        "settings": described_settings(where),
        "adjust_form": AdjustForm.of(where.item),
        "today": today,
        "distant_plan": distant,
    }
    if row >= 0:
        timeline = now.timeline
        stock = {"on_hand": timeline.on_hand, "on_order": timeline.on_order}
        stock |= {"booked": timeline.total(Kind.CUSTOMER), "backordered": timeline.backordered}
        stock |= {"quarantined": timeline.quarantined, "expired": timeline.expired.totals(len(timeline))}
        stock["held"] = timeline.held - stock["quarantined"] - stock["expired"]
        stock["expiring"] = timeline.total(Kind.EXPIRY, before=WARN_DAYS + 1)
        context |= listing_context(request, supply, row) | {
            "stock": {name: column[row] for name, column in stock.items()},
            "forecast": forecast_chart(where, catalogue) if vars(where)["has_demand"] else None,
            "projection": projection_chart(where, now),
            "position": None if catalogue.by_mrp[row] else Workings(now).position_step(row),
            "runs_out_on": now.runs_out_on(row),
            "as_of": now.as_of,
            "warn_days": WARN_DAYS,
            "perishable": row in timeline.lots.row,
            "late_orders": late_lines_count(user, where),
        }
        if hasattr(where, "policy") and not catalogue.by_mrp[row]:
            context["working"] = [step.stored() for step in policy_working(catalogue, now.policies, row)]
    return render(request, "fillrate/item.html", context)
