"""What to do about open orders, and the company's rules about dates."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, Count, Q, QuerySet, Sum, When
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from common.models.roles import MANAGERS
from common.templatetags.common import badge
from common.views.lists import ListPage, Money, Number, Search
from common.views.pages import go
from inventory.models import TimelineOptions, Vendor
from inventory.selectors.visible import late_lines
from inventory.services.options import FIELDS, timeline_options_save
from inventory.views.company import CompanyFormPage
from inventory.views.filters import LocationFilter
from replenishment.models import LineAdvice
from replenishment.selectors.outlook import KINDS, outlook_date, visible_advice
from replenishment.views.expediting import supplier_of

LABELS = {"expedite": "Expedite", "doubted": "Confirm or cancel", "defer": "Defer", "cancel": "Cancel"}


class AdviceTable(tables.Table):
    action = tables.Column("Advice")
    order_line = tables.Column(
        "Order",
        linkify=lambda value: value.order.get_absolute_url(),
        order_by="order_line__order__number",
        attrs={"td": {"class": "wraps"}},
    )
    supplier = tables.Column(
        "From",
        accessor="order_line__order__supplier",
        order_by="order_line__order__vendor__name",
        attrs={"td": {"class": "wraps"}},
    )
    item_location = tables.Column(
        "Item", linkify=True, order_by="item_location__item__sku", attrs={"td": {"class": "wraps"}}
    )
    quantity = Number()
    value = Money()
    due_on = tables.DateColumn(verbose_name="Due")
    needed_on = tables.DateColumn(verbose_name="Needed")
    reason = tables.Column("Why", orderable=False, attrs={"td": {"class": "wraps"}})
    do = tables.TemplateColumn(
        template_name="replenishment/advice_actions.html",
        verbose_name="",
        orderable=False,
        exclude_from_export=True,
        attrs={"td": {"class": "stacked"}},
    )

    def render_supplier(self, record: LineAdvice) -> str:
        return supplier_of(record.order_line)

    def value_supplier(self, value: Any) -> str:
        return str(value)

    def value_action(self, record: LineAdvice) -> str:
        return LABELS["doubted" if record.doubted else record.action] + " part" * record.is_partial

    def render_action(self, record: LineAdvice) -> str:
        return badge(
            self.value_action(record), "bad" if record.action == "expedite" else "warn" if record.doubted else "info"
        )


class AdviceFilter(django_filters.FilterSet):
    q = Search(
        "order_line__order__number",
        "order_line__order__vendor__name",
        "item_location__item__sku",
        hint="Order, vendor or item",
    )
    location = LocationFilter()
    show = django_filters.ChoiceFilter(
        label="Advice",
        choices=list(LABELS.items()),
        empty_label="All advice",
        method=lambda rows, _, kind: rows.filter(KINDS[kind]),
    )


class AdviceList(ListPage):
    title = "Advice on open orders"
    lead = "Lines that come too late, too early or are not needed. Agree it with the supplier, then record it here."
    empty = "Every open line comes about when it is needed."
    template_name = "replenishment/advice.html"
    table_class = AdviceTable
    filterset_class = AdviceFilter

    def get_queryset(self) -> QuerySet[LineAdvice]:
        kinds = [When(KINDS[kind], rank) for rank, kind in enumerate(LABELS)]
        return visible_advice(self.request.user).order_by(Case(*kinds), "act_on", "pk")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sums = {f"{kind}_lines": Count("pk", filter=chosen) for kind, chosen in KINDS.items()}
        found = self.get_queryset().aggregate(
            **sums, **{f"{kind}_value": Sum("value", filter=chosen, default=0) for kind, chosen in KINDS.items()}
        )
        tiles = [(kind, label, found[f"{kind}_lines"], found[f"{kind}_value"]) for kind, label in LABELS.items()]
        asked = visible_advice(self.request.user).values("order_line__order__vendor")
        late = late_lines(self.request.user, timezone.localdate()).values("order__vendor")
        vendors = Vendor.objects.filter(Q(pk__in=asked) | Q(pk__in=late)).order_by("name", "code")[:30]
        return super().get_context_data(**context, tiles=tiles, as_of=outlook_date(), vendors=vendors)


class OptionsPage(CompanyFormPage):
    roles = MANAGERS
    title = "Rules about dates"
    lead = "They hold for the whole company. Item pages follow them at once, and lists after the next plan."

    def get_form_class(self) -> Any:
        return type("OptionsForm", (forms.Form,), forms.fields_for_model(TimelineOptions, FIELDS))

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(TimelineOptions.current())

    def save(self, values: dict[str, Any]) -> HttpResponse:
        timeline_options_save(user=self.request.user, **values)
        return go(self.request, reverse("replenishment:advice"), "Saved.")
