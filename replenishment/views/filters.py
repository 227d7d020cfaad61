from typing import Any

import django_filters
from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest

from common.models import User
from common.models.roles import BUYERS
from common.views.lists import Search
from inventory.models import Vendor
from inventory.selectors.access import within
from inventory.views.filters import LocationFilter
from replenishment.models import Proposal
from replenishment.selectors.proposals import NARROWINGS, bought_by
from replenishment.selectors.warnings import Warner

SHOWN = {
    "urgent": "Out before it can arrive",
    "later": "Arrives in time",
    "warned": "With a warning",
    "clean": "Without a warning",
    "open": "Not escalated",
    "escalated": "Escalated",
    "flagged": "No vendor or price",
}


def _vendors_with_lines(request: HttpRequest) -> list[tuple[str, str]]:
    waiting = Proposal.objects.filter(vendor=OuterRef("pk"), status__in=Proposal.PENDING)
    chosen = request.GET.get("vendor", "")
    found = Q(Exists(within(waiting, request.user))) | Q(code=chosen.replace("\0", ""))  # type: ignore[arg-type]
    vendors = Vendor.objects.filter(found).order_by("name", "code").values_list("code", "name")
    return [(code, name or code) for code, name in vendors]


class WorklistFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", "vendor__name", hint="Item or vendor")
    buyer = django_filters.ModelChoiceFilter(
        label="Buyer",
        queryset=User.objects.filter(role__in=BUYERS, is_active=True),
        to_field_name="username",
        empty_label="Any buyer",
        method=lambda lines, _, buyer: lines.filter(bought_by(buyer)),
    )
    vendor = django_filters.ChoiceFilter("vendor__code", label="Vendor", empty_label="Any vendor")
    location = LocationFilter()
    abc_class = django_filters.ChoiceFilter(
        "item_location__abc_class", label="Class", choices=[(c, f"Class {c}") for c in "ABC"], empty_label="Any class"
    )
    kind = django_filters.ChoiceFilter(label="Kind", choices=Proposal.Kind.choices[:2], empty_label="Any kind")
    show = django_filters.ChoiceFilter(
        label="Show", method="narrow", empty_label="All lines", choices=list(SHOWN.items())
    )
    supplier = django_filters.CharFilter(method="one_supplier", widget=forms.HiddenInput)

    def __init__(self, *args: Any, request: HttpRequest, **options: Any) -> None:
        super().__init__(*args, request=request, **options)
        self.filters["vendor"].extra["choices"] = _vendors_with_lines(request)

    def narrow(self, lines: QuerySet[Proposal], _: str, value: str) -> QuerySet[Proposal]:
        if value == "later":
            return lines.exclude(NARROWINGS["urgent"])
        if value in NARROWINGS:
            return lines.filter(NARROWINGS[value])
        return lines.filter(Warner([]).warned) if value == "warned" else lines.exclude(Warner([]).warned)

    def one_supplier(self, lines: QuerySet[Proposal], _: str, value: str) -> QuerySet[Proposal]:
        vendor, _, source = value.partition("-")
        ids = [int(part) if part.isdecimal() and len(part) < 18 else None for part in (vendor, source)]
        return lines.filter(Q(vendor_id=ids[0], source_id=ids[1]))
