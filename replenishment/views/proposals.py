"""One proposal with its working, and the list of those that were decided."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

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
from inventory.selectors.last_purchases import last_purchases
from inventory.selectors.prices import PriceList
from inventory.selectors.visible import visible_item_locations, visible_lines
from inventory.views.filters import LocationFilter
from replenishment.methods.constraints import constrain
from replenishment.models import Proposal
from replenishment.planning.offers import Sourcing
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import situation_of
from replenishment.selectors.policies import distant_plan
from replenishment.selectors.proposals import RELATED
from replenishment.selectors.warnings import Warner
from replenishment.selectors.workings import visible_working
from replenishment.views.charts import projection_chart, sales_chart
from replenishment.views.forms import EditForm, RejectForm


def _facts(request: Request, pk: int) -> dict[str, Any]:
    """All that bears on a line, for its own page and for its panel on the worklist."""
    user, today = request.user, timezone.localdate()
    line = get_object_or_404(within(Proposal.objects.select_related(*RELATED), user), pk=pk)
    where, buying = line.item_location, line.kind == Proposal.Kind.BUY
    prices, now = PriceList([where.item_id]), situation_of([where.item_id], distant_plan(today) or today)
    warner, last = Warner([line]), last_purchases([where.item_id]).get(where.item_id) if buying else None
    places = visible_item_locations(user).filter(item=where.item_id, active=True).select_related("policy")
    open_lines = (
        visible_lines(user).filter(item_location=where, status="open").select_related("order__vendor", "order__source")
    )
    return {
        "line": line,
        "prices": prices,
        "warnings": warner.of(line),
        "shortfall": warner.shortfalls.get((line.vendor_id, where.location_id)),
        "working": visible_working(line, user),
        "offers": Sourcing(now, prices).offers(line),
        "last": last and visible_lines(user).filter(pk=last.line_id).select_related("order__vendor").first(),
        "places": sorted(places, key=lambda place: (place != where, place.location.code)),
        "open_lines": open_lines.order_by("due_on")[:20],
        "sales": sales_chart(where, now),
        "projection": projection_chart(where, now),
        "today": today,
    }


def panel(request: Request, pk: int) -> HttpResponse:
    facts = _facts(request, pk)
    facts["projection"] = facts["projection"] and replace(facts["projection"], height=170, y_title="")
    return render(request, "replenishment/panel.html", facts)


def proposal_page(request: Request, pk: int) -> HttpResponse:
    facts = _facts(request, pk)
    line, prices = facts["line"], facts["prices"]
    item_id, buying = line.item_location.item_id, line.kind == Proposal.Kind.BUY
    form = EditForm(initial={name: getattr(line, name) for name in EditForm.base_fields} | {"unit_cost": line.price})
    if not buying:
        del form.fields["vendor"]
    if not buying or prices.quoted(item_id, line.vendor_id, line.quantity):
        del form.fields["unit_cost"]
    fitted = constrain(line.quantity, limits_of(prices.terms(item_id, line.vendor_id)))
    own = {
        "form": form,
        "misfits": fitted.changes if buying else (),
        "reject_form": RejectForm(initial={"until": facts["today"] + timedelta(7)}),
        "trail": audit_trail(line),
    }
    return render(request, "replenishment/proposal.html", facts | own)


class DecidedTable(tables.Table):
    decided_at = tables.DateTimeColumn(verbose_name="When", linkify=True)
    status = Badge()
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    supplier = tables.Column(order_by=["vendor__name", "source__code"])
    quantity = Number()
    value = Money()
    decided_by = tables.Column("By", default="Automatically")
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
