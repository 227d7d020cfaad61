from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, FloatField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Cast, Coalesce
from django.utils import timezone
from django.utils.html import format_html

from common.templatetags.common import badge
from common.views.lists import ListPage, Number, Search
from inventory.models import OrderLine
from inventory.selectors.visible import late_lines
from inventory.views.filters import LocationFilter
from replenishment.models import LineAdvice
from replenishment.selectors.outlook import to_chase


def supplier_of(line: OrderLine) -> str:
    why = line.still_with_us
    return format_html("{} {}", line.order.supplier, badge(why, "warn") if why else "")


class LateTable(tables.Table):
    order = tables.Column(linkify=True, order_by="order__number")
    supplier = tables.Column("From", accessor="order__supplier", order_by="order__vendor__name")
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    due_on = tables.DateColumn(verbose_name="Due")
    expected_on = tables.DateColumn(verbose_name="Confirmed for")
    days_late = Number(accessor="due_on", order_by="-due_on", verbose_name="Days late")
    open_quantity = Number("Open", orderable=False)
    on_hand = Number("On hand")
    needed_on = tables.DateColumn(verbose_name="Needed", default="To restock")
    runs_out_on = tables.DateColumn(verbose_name="Runs out")
    confirm = tables.TemplateColumn(
        template_name="replenishment/confirm.html", verbose_name="", orderable=False, exclude_from_export=True
    )

    def render_supplier(self, value: Any, record: OrderLine) -> str:
        return supplier_of(record)

    def value_supplier(self, value: Any) -> str:
        return str(value)

    def value_days_late(self, value: date) -> int:
        return max((timezone.localdate() - value).days, 0)

    def render_days_late(self, value: date) -> str:
        return f"{self.value_days_late(value):,}"


class LateFilter(django_filters.FilterSet):
    q = Search("order__number", "order__vendor__name", "item_location__item__sku", hint="Order, vendor or item")
    location = LocationFilter()
    show = django_filters.ChoiceFilter(
        label="Show",
        choices=[("needed", "To chase"), ("waits", "To send, defer, confirm or cancel")],
        empty_label="All late lines",
        method="narrow",
    )

    def narrow(self, lines: QuerySet[OrderLine], name: str, value: str) -> QuerySet[OrderLine]:
        chased = to_chase(self.request.user)
        return lines.filter(~chased if value == "waits" else chased)


class Expediting(ListPage):
    title = "Late deliveries"
    lead = "Open lines past their date, the soonest needed first. Runs out counts all but the long overdue."
    empty = "No order is late."
    table_class = LateTable
    filterset_class = LateFilter

    def get_queryset(self) -> QuerySet[OrderLine, Any]:
        on_hand = Coalesce(Cast("item_location__stock__on_hand", FloatField()), 0.0)
        lines = late_lines(self.request.user, timezone.localdate()).select_related("order__vendor", "order__source")
        needed = Subquery(
            LineAdvice.objects.filter(order_line=OuterRef("pk")).exclude(needed_on=None).values("needed_on")[:1]
        )
        lines = lines.annotate(on_hand=on_hand, needed_on=needed, runs_out_on=F("item_location__outlook__runs_out_on"))
        return lines.order_by(Coalesce("needed_on", "runs_out_on").asc(nulls_last=True), "due_on")
