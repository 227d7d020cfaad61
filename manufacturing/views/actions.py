"""The scheduler's to-do list."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.views.lists import Badge, ListPage, Number, Search
from inventory.models import OrderLine
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from inventory.views.filters import LocationFilter
from manufacturing.models import ActionMessage, MpsChange
from manufacturing.selectors.records import plan_date
from replenishment.models import Proposal


def visible_messages(user: User) -> QuerySet[ActionMessage]:
    order = Subquery(OrderLine.objects.filter(pk=OuterRef("order_line_id")).values("order_id"))
    return within(ActionMessage.objects.select_related(*PLACE), user).annotate(order_id=order)


class MessageTable(tables.Table):
    act_on = tables.TemplateColumn(
        '{{ value }} {% if value < as_of %}{% badge "Past due" "bad" %}{% endif %}', verbose_name="Act on"
    )
    kind = Badge("Action")
    item_location = tables.Column(
        "Item",
        order_by="item_location__item__sku",
        linkify=lambda value: reverse("manufacturing:record", args=[value.pk]),
    )
    name = tables.Column(accessor="item_location__item__name", attrs={"td": {"class": "wide"}})
    quantity = Number()
    due_on = tables.DateColumn(verbose_name="Due")
    needed_on = tables.DateColumn(verbose_name="Needed")
    do = tables.TemplateColumn(
        template_name="manufacturing/act.html", verbose_name="", orderable=False, exclude_from_export=True
    )


class MessageFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", hint="Item")
    location = LocationFilter()
    kind = django_filters.ChoiceFilter(choices=ActionMessage.Kind.choices, empty_label="Any action")


class Actions(ListPage):
    title = "Actions"
    lead = "What the last MRP run asks for, most urgent first. Parts to buy are on the buyer's worklist."
    empty = "Nothing needs doing. Run MRP after changing the schedule."
    template_name = "manufacturing/actions.html"
    table_class = MessageTable
    filterset_class = MessageFilter

    def get_queryset(self) -> QuerySet[ActionMessage]:
        return visible_messages(self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user = self.request.user
        # MRP's make proposals are in the table already, as its release messages.
        at_order_point = Proposal.objects.filter(kind="make", status="open", origin="order_point")
        return super().get_context_data(
            **context,
            as_of=plan_date(timezone.localdate()),
            waiting=within(MpsChange.objects.select_related(*PLACE, "requested_by"), user)[:50],
            to_make=within(at_order_point.select_related(*PLACE), user)[:50],
        )
