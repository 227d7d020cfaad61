"""Promotions: entering one, and seeing what each did."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.roles import PLANNERS
from common.views.forms import AmountField, DayField
from common.views.lists import ListPage, Money, Number, Search
from common.views.pages import FormPage, Request, action, back, go
from forecasting.models import Promotion
from forecasting.planning.promotions import effects
from forecasting.selectors.visible import visible_promotions
from forecasting.services.events import promotion_add, promotion_remove
from inventory.models import Location
from inventory.selectors.access import within


def _effect(label: str, name: str, places: int) -> Number:
    return Number(label, accessor=f"effect__{name}", places=places, orderable=False, exclude_from_export=True)


class PromotionsTable(tables.Table):
    sku = tables.Column("SKU", "item__sku")
    name = tables.Column()
    location = tables.Column("Location", "location__code", default="All")
    first_day = tables.DateColumn(verbose_name="From")
    last_day = tables.DateColumn(verbose_name="To")
    price = Money("Price")
    expected_lift = _effect("Lift expected, times", "expected_lift", 2)
    measured_lift = _effect("Lift measured, times", "measured_lift", 2)
    base = _effect("Would have sold", "base", 0)
    extra = _effect("Sold beyond that", "extra", 0)
    remove = tables.TemplateColumn(
        template_name="forecasting/promotion_remove.html", verbose_name="", orderable=False, exclude_from_export=True
    )


class PromotionFilter(django_filters.FilterSet):
    q = Search("item__sku", "name")


class PromotionList(ListPage):
    template_name = "forecasting/promotions.html"
    title = "Promotions"
    lead = (
        "A past promotion is kept out of the forecast's base and teaches its lift. A planned one is bought for ahead."
    )
    empty = "There are no promotions. Add one, or import the promotions table."
    table_class = PromotionsTable
    filterset_class = PromotionFilter

    def get_queryset(self) -> QuerySet[Promotion]:
        return visible_promotions(self.request.user)

    def get_context_data(self, **values: Any) -> dict[str, Any]:
        context = super().get_context_data(**values)
        shown = [row.record for row in context["table"].paginated_rows]
        found = effects(shown, self.request.user, timezone.localdate())
        for promotion in shown:
            promotion.effect = found[promotion.pk]
        return context


class PromotionForm(forms.Form):
    sku = forms.CharField(label="SKU", max_length=200)
    location = forms.ModelChoiceField(Location.objects.none(), required=False, empty_label="All locations")
    first_day = DayField(label="From")
    last_day = DayField(label="To")
    name = forms.CharField(max_length=200, required=False, help_text="Promotions of one name learn from each other.")
    price = AmountField(required=False, help_text="The selling price while it runs.")

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        places: Any = self.fields["location"]
        places.queryset = within(Location.objects.filter(active=True), user, "pk")


class PromotionAdd(FormPage):
    title = "Add a promotion"
    lead = "Past or planned. The forecast follows at once, and policies and proposals with the next plan."
    submit = "Add"
    roles = PLANNERS
    form_class = PromotionForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.request.user}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        promotion_add(user=self.request.user, **values)
        return go(self.request, reverse("forecasting:promotions"), "Added. The next plan buys for it.")


@action(PLANNERS)
def remove(request: Request, pk: int) -> HttpResponse:
    promotion_remove(user=request.user, promotion=get_object_or_404(visible_promotions(request.user), pk=pk))
    return back(request, "Removed.")
