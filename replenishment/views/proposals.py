"""One proposal with its working, and the list of those that were decided."""

from datetime import timedelta

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.services.audit import audit_trail
from common.views.lists import Badge, ListPage, Money, Number, Search
from common.views.pages import Request
from inventory.selectors.access import within
from inventory.selectors.prices import PriceList
from inventory.views.filters import LocationFilter
from replenishment.methods.constraints import constrain
from replenishment.models import Proposal
from replenishment.planning.offers import vendor_offers
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import situation_of
from replenishment.selectors.policies import distant_plan
from replenishment.selectors.proposals import RELATED
from replenishment.selectors.workings import visible_working
from replenishment.views.charts import projection_chart
from replenishment.views.forms import EditForm, RejectForm


def proposal_page(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(within(Proposal.objects.select_related(*RELATED), request.user), pk=pk)
    today, item_id = timezone.localdate(), line.item_location.item_id
    prices = PriceList([item_id])
    form = EditForm(initial={name: getattr(line, name) for name in EditForm.base_fields})
    buying = line.kind == Proposal.Kind.BUY
    if not buying:
        del form.fields["vendor"]
    if not buying or prices.price(item_id, line.vendor_id, line.quantity):
        del form.fields["unit_cost"]
    fitted = constrain(line.quantity, limits_of(prices.terms(item_id, line.vendor_id)))
    return render(
        request,
        "replenishment/proposal.html",
        {
            "line": line,
            "working": visible_working(line, request.user),
            "form": form,
            "offers": vendor_offers(line, prices, today) if buying else [],
            "misfits": fitted.changes if buying else (),
            "reject_form": RejectForm(initial={"until": today + timedelta(14)}),
            "projection": projection_chart(line.item_location, situation_of([item_id], distant_plan(today) or today)),
            "trail": audit_trail(line),
        },
    )


class DecidedTable(tables.Table):
    decided_at = tables.DateTimeColumn(verbose_name="When", linkify=True)
    status = Badge()
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    supplier = tables.Column(order_by=["vendor__name", "source__code"])
    quantity = Number()
    value = Money()
    decided_by = tables.Column("By")
    order = tables.Column(accessor="order_line__order", linkify=True)
    away_until = tables.DateColumn()
    reason = tables.Column(attrs={"td": {"class": "wrap"}})


class DecidedFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", "vendor__name", hint="Item or vendor")
    location = LocationFilter()
    status = django_filters.ChoiceFilter(choices=Proposal.Status.choices[2:], empty_label="Approved and rejected")


class Decided(ListPage):
    title = "Decided lines"
    empty = "Lines appear here once they are approved or rejected on the worklist."
    table_class = DecidedTable
    filterset_class = DecidedFilter

    def get_queryset(self) -> QuerySet[Proposal]:
        lines = Proposal.objects.exclude(status__in=Proposal.PENDING).select_related(*RELATED, "order_line__order")
        return within(lines.defer("working").order_by("-decided_at", "id"), self.request.user)
