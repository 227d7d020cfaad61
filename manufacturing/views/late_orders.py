from datetime import date
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count, QuerySet, Sum
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.http import urlencode

from common.methods.wording import dated
from common.models import Company
from common.views.lists import ListPage, Money, Number, Search
from inventory.selectors.calendars import WorkingDays
from inventory.views.filters import LocationFilter
from manufacturing.models import LateOrder
from manufacturing.selectors.late_orders import visible_late_orders
from replenishment.selectors.outlook import outlook_date


def _order_page(record: LateOrder) -> str:
    if record.is_work_order:
        return reverse("manufacturing:work_order", args=[record.source_id])
    return f"{reverse('inventory:customer_orders')}?{urlencode({'q': record.order})}"


class LateOrderTable(tables.Table):
    order = tables.Column(linkify=_order_page)
    line = tables.Column()
    customer = tables.Column(attrs={"td": {"class": "clip"}})
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    quantity = Number("Open")
    value = Money()
    due_on = tables.DateColumn(verbose_name="Due")
    expected_on = tables.DateColumn(verbose_name="Can ship")
    days_late = Number("Days late", orderable=False)
    blocker = tables.Column("Blocked by")
    cause = tables.TemplateColumn(
        template_name="manufacturing/late_cause.html",
        verbose_name="Why",
        orderable=False,
        attrs={"td": {"class": "wrap"}},
    )

    @cached_property
    def _days(self) -> WorkingDays:
        return WorkingDays()

    def render_expected_on(self, value: date, record: LateOrder) -> str:
        opens = self._days.first_from(record.item_location.location, value)
        if opens == value or record.is_work_order:
            return dated(value)
        return format_html(
            '{}<br><small class="muted">Closed until {}</small>', dated(value), date_format(opens, "j M")
        )

    def value_expected_on(self, value: date) -> date:
        return value

    def value_cause(self, value: str) -> str:
        return value


class LateOrderFilter(django_filters.FilterSet):
    q = Search("order", "customer", "item_location__item__sku", "blocker", hint="Order, customer, item or cause")
    location = LocationFilter()
    show = django_filters.CharFilter(method=lambda rows, *_: rows, widget=forms.HiddenInput)


class LateOrders(ListPage):
    title = "Late orders"
    lead = "What will miss its date, when it can be ready if what it lacks is ordered today, and the root cause."
    empty = "The last plan found none that will be late."
    template_name = "manufacturing/late_orders.html"
    table_class = LateOrderTable
    filterset_class = LateOrderFilter

    @property
    def of_work_orders(self) -> bool:
        return self.request.GET.get("show") == "work_orders"

    def get_queryset(self) -> QuerySet[LateOrder]:
        return visible_late_orders(self.request.user).filter(is_work_order=self.of_work_orders)

    def get_table_kwargs(self) -> dict[str, Any]:
        columns = [("value", Money(f"Value, {Company.current().currency}"))]
        if self.of_work_orders:
            columns.append(("expected_on", tables.DateColumn(verbose_name="Can be done")))
        left_out = ["line", "customer"] if self.of_work_orders else []
        return super().get_table_kwargs() | {"exclude": left_out, "extra_columns": columns}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        totals = self.object_list.aggregate(lines=Count("pk"), value=Sum("value"))
        return super().get_context_data(**context, totals=totals, as_of=outlook_date())
