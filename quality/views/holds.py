from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Case, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.methods.amounts import exact
from common.models.roles import INSPECTORS
from common.services.audit import audit_trail
from common.views.lists import Badge, ListPage, Number, Search
from common.views.pages import Request, action, back, valid
from inventory.models import Hold
from inventory.selectors.access import within
from quality.selectors.access import visible
from quality.services.alerts import hold_decide
from quality.views.forms import DecisionForm


class HoldTable(tables.Table):
    id = tables.Column("Hold", linkify=("quality:hold", [tables.A("pk")]))
    status = Badge()
    item = tables.Column("Item", accessor="item_location__item__sku", linkify=("item", [tables.A("item_location_id")]))
    location = tables.Column("Location", accessor="item_location__location__code")
    lot = tables.Column()
    quantity = Number()
    reason = tables.Column(attrs={"td": {"class": "wide"}})
    created_at = tables.DateTimeColumn(verbose_name="Held")
    closed_at = tables.DateTimeColumn(verbose_name="Decided")

    def render_id(self, record: Hold) -> str:
        return str(record)


class HoldFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__location__code", "lot", hint="Item, location or lot")
    status = django_filters.ChoiceFilter(choices=Hold.Status.choices, empty_label="Any status")


def holds_for(request: Any) -> QuerySet[Hold]:
    related = "item_location__item", "item_location__location", "created_by", "closed_by"
    return within(Hold.objects.select_related(*related), request.user)


class HoldList(ListPage):
    title = "Holds"
    lead = "Held stock is on the shelf, but planning does not count it until it is released."
    empty = "Nothing has been held. Stock is put on hold from an alert, or on its lot's page."
    table_class, filterset_class = HoldTable, HoldFilter

    def get_queryset(self) -> QuerySet[Any]:
        return holds_for(self.request).order_by(Case(When(status="held", then=0), default=1), "-pk")


def detail(request: Request, pk: int) -> HttpResponse:
    hold = get_object_or_404(holds_for(request), pk=pk)
    context = {"hold": hold, "alerts": visible(hold.alerts.all(), request.user), "trail": audit_trail(hold)}
    return render(request, "quality/hold.html", context)


@action(INSPECTORS)
def decide(request: Request, pk: int) -> HttpResponse:
    hold, values = get_object_or_404(holds_for(request), pk=pk), valid(DecisionForm(request.POST))
    closed = hold_decide(user=request.user, hold=hold, scrap=values.pop("decision") == "scrap", **values)
    return back(request, f"{closed.get_status_display()} {exact(closed.quantity)} of {hold.item_location.item}.")
