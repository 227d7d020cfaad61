"""The scheduler's to-do list."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Max, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.text import Truncator

from common.methods.wording import counted
from common.models import User
from common.models.roles import SCHEDULERS
from common.views.lists import Badge, ListPage, Number, Search
from common.views.pages import Request, action, back, valid
from inventory.models import CustomerOrderLine, ItemLocation, OrderLine
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from inventory.views.filters import LocationFilter
from manufacturing.models import ActionMessage, MpsChange, WorkOrder
from manufacturing.selectors.actions import deeds_in_words, reason_for, with_grounds
from manufacturing.selectors.records import plan_date
from manufacturing.services.actions import MOST_ACTIONS, actions_carry_out
from manufacturing.views.filters import CentreFilter, FamilyFilter
from replenishment.models import Proposal

MOST_REASONS = 8


def visible_messages(user: User) -> QuerySet[ActionMessage]:
    order = Subquery(OrderLine.objects.filter(pk=OuterRef("order_line_id")).values("order_id"))
    made = Subquery(WorkOrder.objects.filter(pk=OuterRef("work_order_id")).values("number"))
    bought = Subquery(OrderLine.objects.filter(pk=OuterRef("order_line_id")).values("order__number"))
    sold = Subquery(CustomerOrderLine.objects.filter(pk=OuterRef("customer_line_id")).values("order"))
    return within(ActionMessage.objects.select_related(*PLACE), user).annotate(
        order_id=order, number=Coalesce(made, bought, sold)
    )


class MessageTable(tables.Table):
    choose = tables.TemplateColumn(
        template_name="manufacturing/choose.html",
        verbose_name=mark_safe('<input type="checkbox" data-check-all="table" aria-label="Choose all on this page">'),
        orderable=False,
        exclude_from_export=True,
    )
    act_on = tables.TemplateColumn(
        '{{ value }} {% if value < as_of %}{% badge "Past due" "bad" %}{% endif %}', verbose_name="Act on"
    )
    kind = Badge("Action")
    item_location = tables.Column("Item", order_by="item_location__item__sku")
    name = tables.Column(accessor="item_location__item__name", visible=False)
    number = tables.TemplateColumn(template_name="manufacturing/act_order.html", verbose_name="Order")
    quantity = Number()
    due_on = tables.DateColumn(verbose_name="Due")
    needed_on = tables.DateColumn(verbose_name="Needed")
    reason = tables.Column("Why", empty_values=(), orderable=False, attrs={"td": {"class": "wide"}})
    do = tables.TemplateColumn(
        template_name="manufacturing/act.html", verbose_name="", orderable=False, exclude_from_export=True
    )

    def render_item_location(self, value: ItemLocation) -> str:
        url = reverse("manufacturing:record", args=[value.pk])
        return format_html('<a href="{}">{}</a><br><small>{}</small>', url, value, Truncator(value.item.name).chars(32))

    def value_item_location(self, value: ItemLocation) -> str:
        return str(value)

    def render_reason(self, record: ActionMessage) -> str:
        return reason_for(record)

    def value_number(self, value: str) -> str:
        return value


class MessageFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", "number", hint="Item or order")
    location = LocationFilter()
    kind = django_filters.ChoiceFilter(choices=ActionMessage.Kind.choices, empty_label="Any action")
    family = FamilyFilter("item_location__item")
    centre = CentreFilter("item_location__item")
    by = django_filters.DateFilter("act_on", "lte", label="Act by", widget=forms.DateInput({"type": "date"}))


class Actions(ListPage):
    title = "Actions"
    lead = "What the last MRP run asks for, most urgent first. Parts to buy are on the buyer's worklist."
    empty = "Nothing needs doing. Run MRP after changing the schedule."
    template_name = "manufacturing/actions.html"
    table_class = MessageTable
    filterset_class = MessageFilter

    def get_queryset(self) -> QuerySet[ActionMessage]:
        found = with_grounds(visible_messages(self.request.user), plan_date(timezone.localdate()))
        # These only free stock or hours, however old they are.
        can_wait = Q(kind__in=[ActionMessage.Kind.MOVE_OUT, ActionMessage.Kind.CANCEL])
        return found.alias(can_wait=can_wait).order_by("can_wait", "act_on", "id")

    def get_table_kwargs(self) -> dict[str, Any]:
        return super().get_table_kwargs() | {"exclude": [] if self.request.user.role in SCHEDULERS else ["choose"]}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user = self.request.user
        # MRP's make proposals are in the table already, as its release messages.
        at_order_point = Proposal.objects.filter(kind="make", status="open", origin="order_point")
        return super().get_context_data(
            **context,
            newest=self.object_list.aggregate(last=Max("pk"))["last"],
            deeds=deeds_in_words(self.object_list[:MOST_ACTIONS]),
            most=MOST_ACTIONS,
            as_of=plan_date(timezone.localdate()),
            waiting=within(MpsChange.objects.select_related(*PLACE, "requested_by"), user)[:50],
            to_make=within(at_order_point.select_related(*PLACE), user)[:50],
        )


class ChosenForm(forms.Form):
    allow_short = forms.BooleanField(required=False)
    #: In place of `ids`: all that match the filters, of those that there were when the page was drawn.
    up_to = forms.IntegerField(required=False, min_value=0, max_value=2**62)


@action(SCHEDULERS)
def carry_out(request: Request) -> HttpResponse:
    values = valid(ChosenForm(request.POST))
    ids = [int(pk) for pk in request.POST.getlist("ids") if pk.isascii() and pk.isdecimal() and len(pk) < 19]
    if values["up_to"]:
        matching = MessageFilter(request.GET, visible_messages(request.user), request=request)
        valid(matching.form)
        ids = list(matching.qs.filter(pk__lte=values["up_to"]).values_list("pk", flat=True)[:MOST_ACTIONS])
    result = actions_carry_out(user=request.user, ids=ids, allow_short=values["allow_short"])
    for reason in result.left[:MOST_REASONS]:
        messages.warning(request, reason)
    rest = f" Another {len(result.left):,} were left." * (len(result.left) > MOST_REASONS)
    return back(
        request,
        f"Carried out {counted(result.done, 'action')}.{rest}{' Run MRP to plan their parts.' * (not result.followed)}",
    )
