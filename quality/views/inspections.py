"""Deliveries in quarantine, and the decision on each."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from common.methods.amounts import exact
from common.models.roles import INSPECTORS
from common.templatetags import common as tags
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request, action, go, valid
from inventory.models import Hold
from quality.documents.charts import operating_curve
from quality.models import Inspection
from quality.selectors.inspections import awaiting, line_of, sampling_for, visible_inspections
from quality.selectors.results import characteristics_of
from quality.services.inspections import inspection_record
from quality.views.holds import holds_for


def queue(request: Request) -> HttpResponse:
    return render(request, "quality/queue.html", {"holds": awaiting(request.user)[:500], "today": timezone.localdate()})


class InspectionTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When")
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    lot = tables.Column(accessor="hold__lot")
    vendor = tables.Column(linkify=True)
    quantity = Number()
    severity = tables.Column()
    sample_size = Number("Inspected")
    defectives = Number("Defective")
    accepted = tables.Column("Result")
    nonconformance = tables.Column(linkify=True)
    user = tables.Column("By")

    def value_accepted(self, value: bool) -> str:
        return "Accepted" if value else "Rejected"

    def render_accepted(self, value: bool) -> str:
        return tags.badge(self.value_accepted(value), "good" if value else "bad")


class InspectionFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "hold__lot", "vendor__code", "vendor__name", hint="Item, lot or vendor")


class InspectionList(ListPage):
    template_name = "quality/incoming.html"
    title = "Inspections"
    empty = "No delivery has been inspected yet."
    table_class, filterset_class = InspectionTable, InspectionFilter

    def get_queryset(self) -> QuerySet[Inspection]:
        return visible_inspections(self.request.user)


class ResultForm(forms.Form):
    sample_size = forms.IntegerField(label="Units inspected", min_value=0, max_value=10**9)
    defectives = forms.IntegerField(label="Defective", min_value=0, max_value=10**9)
    note = forms.CharField(label="What is wrong", max_length=1000, required=False, widget=forms.Textarea({"rows": 2}))
    reject = forms.BooleanField(
        label="Reject it, whatever the count", required=False, help_text="For the wrong goods, say."
    )


def detail(request: Request, pk: int) -> HttpResponse:
    hold = get_object_or_404(holds_for(request), pk=pk)
    if hold.status != Hold.Status.HELD or hold.ready_on is None:
        return redirect("quality:hold", pk)
    sampling, line, item = sampling_for(hold), line_of(hold), hold.item_location.item
    context: dict[str, Any] = {
        "hold": hold,
        "line": line,
        "item": item,
        "sampling": sampling,
        "form": ResultForm(initial={"sample_size": sampling.plan and sampling.plan.sample}),
        "record": visible_inspections(request.user).filter(item_location__item=item, vendor=line.order.vendor)[:10],
        "measured": characteristics_of(item, request.user).exists(),
        "curve": sampling.plan and operating_curve({"This plan": sampling.plan}),
    }
    return render(request, "quality/inspection.html", context)


@action(INSPECTORS)
def decide(request: Request, pk: int) -> HttpResponse:
    hold = get_object_or_404(holds_for(request), pk=pk)
    done = inspection_record(user=request.user, hold=hold, **valid(ResultForm(request.POST)))
    if not (found := getattr(done, "nonconformance", None)):
        return go(
            request,
            reverse("quality:incoming"),
            f"Accepted. {exact(done.quantity)} {done.item_location} is free to use.",
        )
    words = (
        "Accepted, but for the defectives."
        if done.accepted
        else "Rejected. Plans no longer count on it, and the buyer is told."
    )
    return go(request, found.get_absolute_url(), words)
