"""Lists of items, ledger entries and decisions."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from common.methods.amounts import LARGEST
from common.models import AuditEntry
from common.models.roles import MANAGERS, PLANNERS
from common.views.forms import AmountField, DayField
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request, action, back, valid
from inventory.models import Item, LedgerEntry
from inventory.selectors.visible import visible_audit, visible_item_locations, visible_ledger
from inventory.services.adjustments import ledger_reverse, stock_adjust
from inventory.views.filters import LocationFilter


class LedgerTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When", order_by="id")
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    kind = tables.Column()
    quantity = Number()
    lot = tables.Column(linkify=True, order_by="lot__code")
    bin = tables.Column()
    reference = tables.Column(attrs={"td": {"class": "wrap"}})
    user = tables.Column("By")
    undo = tables.TemplateColumn(
        template_name="inventory/reverse.html", verbose_name="", orderable=False, exclude_from_export=True
    )


class LedgerFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "reference", "lot__code", hint="Item, lot or reference")
    location = LocationFilter()
    kind = django_filters.ChoiceFilter(choices=LedgerEntry.Kind.choices, empty_label="Any movement")


class Ledger(ListPage):
    title = "Stock ledger"
    lead = "Every movement of stock. A mistake is reversed, never edited."
    empty = "No stock has moved yet. Import a stock count to begin."
    table_class = LedgerTable
    filterset_class = LedgerFilter

    def get_queryset(self) -> QuerySet[LedgerEntry]:
        return visible_ledger(self.request.user)


@action(PLANNERS)
def reverse_entry(request: Request, pk: int) -> HttpResponse:
    ledger_reverse(user=request.user, entry=get_object_or_404(visible_ledger(request.user), pk=pk))
    return back(request, "The entry is reversed.")


class AdjustForm(forms.Form):
    quantity = AmountField(label="Change", min_value=-LARGEST, help_text="Negative takes stock away.")
    reason = forms.CharField(max_length=200)
    lot = forms.CharField(max_length=64, required=False)
    expires_on = DayField(label="Expiry of a new lot", required=False)
    bin = forms.CharField(max_length=64, required=False)

    @classmethod
    def of(cls, item: Item) -> "AdjustForm":
        form = cls()
        for name in () if item.lot_tracked else ("lot", "expires_on"):
            del form.fields[name]
        return form


@action(MANAGERS)
def adjust(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    stock_adjust(user=request.user, item_location=where, **valid(AdjustForm(request.POST)))
    return back(request, "The adjustment is posted.")


class AuditTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When")
    user = tables.Column("Who", default="Fillrate")
    action = tables.Column()
    summary = tables.Column("What", orderable=False, attrs={"td": {"class": "wide"}})

    def render_action(self, value: Any) -> str:
        return str(value).replace(".", ": ").replace("_", " ").capitalize()


class AuditFilter(django_filters.FilterSet):
    q = Search("summary", "action", "user__username", hint="Person, item or word")


class AuditTrail(ListPage):
    title = "Audit trail"
    lead = "Every decision, with who made it."
    empty = "Decisions appear here as people make them."
    table_class = AuditTable
    filterset_class = AuditFilter

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return visible_audit(self.request.user).defer("details")
