"""The buyer's worklist: undecided lines by supplier, those that run out first at the top."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import reduce
from operator import or_

import django_filters
from django import forms
from django.core.paginator import Paginator
from django.db.models import Count, F, Min, Q, QuerySet, Sum, Window
from django.db.models.functions import RowNumber
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from common.documents.tables.writing import FORMATS, download
from common.models import Run
from common.selectors.bulk import listed
from common.views.lists import Search
from common.views.pages import Request
from inventory.models import Location, Vendor
from inventory.views.filters import LocationFilter
from replenishment.models import Proposal
from replenishment.selectors.policies import distant_plan
from replenishment.selectors.proposals import NARROWINGS, approved_today, undecided
from replenishment.views.forms import RejectForm

SUPPLIERS_A_PAGE = 10
#: Lines shared among a page's suppliers, and lines for one supplier on its own.
LINES_A_PAGE, MANY_LINES = 80, 1500
JOINED = "item_location__item", "item_location__location", "item_location__stock"
SHOWN = [
    *(
        "kind",
        "origin",
        "status",
        "version",
        "quantity",
        "edited",
        "unneeded",
        "unit_cost",
        "pack_size",
        "value",
        "due_on",
    ),
    *("runs_out_on", "vendor__code", "vendor__name", "source__code", "item_location__location__code"),
    *(f"item_location__{name}" for name in ("item__sku", "item__name", "item__unit", "stock__on_hand")),
]
SOONEST = F("runs_out_on").asc(nulls_last=True)


class WorklistFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", "vendor__name", hint="Item or vendor")
    location = LocationFilter()
    kind = django_filters.ChoiceFilter(choices=Proposal.Kind.choices[:2], empty_label="Buys and transfers")
    show = django_filters.ChoiceFilter(
        label="Show",
        method="narrow",
        empty_label="All undecided lines",
        choices=[("urgent", "Out before it can arrive"), ("escalated", "Escalated"), ("flagged", "No vendor or price")],
    )
    supplier = django_filters.CharFilter(method="one_supplier", widget=forms.HiddenInput)

    def narrow(self, lines: QuerySet[Proposal], _: str, value: str) -> QuerySet[Proposal]:
        return lines.filter(NARROWINGS[value])

    def one_supplier(self, lines: QuerySet[Proposal], _: str, value: str) -> QuerySet[Proposal]:
        vendor, _, source = value.partition("-")
        ids = [int(part) if part.isdecimal() and len(part) < 18 else None for part in (vendor, source)]
        return lines.filter(Q(vendor_id=ids[0], source_id=ids[1]))


@dataclass
class Group:
    vendor_id: int | None
    source_id: int | None
    count: int
    value: Decimal
    soonest: date | None
    supplier: Vendor | Location | None = None
    left_today: Decimal | None = None
    lines: list[Proposal] = field(default_factory=list)

    @property
    def key(self) -> str:
        return f"{self.vendor_id or ''}-{self.source_id or ''}"


def _export(lines: QuerySet[Proposal], form: str) -> HttpResponseBase:
    columns = {
        "vendor": "vendor__code",
        "from_location": "source__code",
        "sku": "item_location__item__sku",
        "name": "item_location__item__name",
        "location": "item_location__location__code",
        **{name: name for name in ("runs_out_on", "due_on", "quantity", "unit_cost", "value", "status")},
    }
    rows = lines.order_by("vendor__code", "source__code", SOONEST).values_list(*columns.values())
    return download("worklist", list(columns), rows.iterator(), form)


def _most_each(counts: list[int]) -> int:
    """The most lines that a supplier shows, so that the page holds no more than its share."""
    return next((most for most in range(LINES_A_PAGE, 0, -1) if sum(min(n, most) for n in counts) <= LINES_A_PAGE), 1)


def worklist(request: Request) -> HttpResponseBase:
    filters = WorklistFilter(request.GET, undecided(request.user), request=request)
    lines = filters.qs.order_by()
    if request.GET.get("export") in FORMATS:
        return _export(lines, request.GET["export"])
    sums = {"lines": Count("*"), "total": Sum("value"), "soonest": Min("runs_out_on")}
    sums |= {name: Count("id", filter=test) for name, test in NARROWINGS.items()}
    totals = list(lines.values_list("vendor_id", "source_id").annotate(**sums))
    groups = sorted((Group(*row[:5]) for row in totals), key=lambda group: (group.soonest or date.max, -group.value))
    page = Paginator(groups, SUPPLIERS_A_PAGE).get_page(request.GET.get("page"))
    shown = MANY_LINES if request.GET.get("supplier") else _most_each([group.count for group in page])
    by_supplier = {(group.vendor_id, group.source_id): group for group in page}
    theirs = reduce(or_, (Q(vendor_id=vendor, source_id=source) for vendor, source in by_supplier), Q(pk=None))
    place = Window(RowNumber(), partition_by=["vendor_id", "source_id"], order_by=[SOONEST, "-value", "id"])
    first = lines.filter(theirs).annotate(place=place).filter(place__lte=shown).values_list("pk", flat=True)
    found = Proposal.objects.filter(pk__in=listed(first)).select_related("vendor", "source", *JOINED)
    for line in found.only(*SHOWN).order_by(SOONEST, "-value", "id"):
        group = by_supplier[line.vendor_id, line.source_id]
        group.supplier = line.supplier
        group.lines.append(line)
    if (limit := request.user.approval_limit) is not None:
        spent = approved_today(request.user)
        for key, group in by_supplier.items():
            group.left_today = max(limit - spent.get(key, 0), Decimal(0))
    today = timezone.localdate()
    return render(
        request,
        "replenishment/worklist.html",
        {
            "filter": filters,
            "page": page,
            "count": sum(group.count for group in groups),
            "value": sum(group.value for group in groups),
            "counts": {name: sum(row[at] for row in totals) for at, name in enumerate(NARROWINGS, 5)},
            "last_plan": Run.objects.filter(kind="plan", status="succeeded").defer("warnings").first(),
            "reject_form": RejectForm(initial={"until": today + timedelta(14)}),
            "today": today,
            "distant_plan": distant_plan(today),
        },
    )
