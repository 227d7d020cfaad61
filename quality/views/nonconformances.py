"""What was rejected: what becomes of it, and what keeps it from happening again."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, QuerySet, When
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.models import Company
from common.models.roles import BUYERS, INSPECTORS
from common.services.audit import audit_trail
from common.templatetags import common as tags
from common.views.forms import AmountField, DayField, VersionField
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request, action, back, valid
from quality.models import Disposition, Nonconformance
from quality.selectors.inspections import line_of, to_dispose, visible_nonconformances
from quality.services.inspections import nonconformance_correct, nonconformance_dispose

STATES = {
    "to_dispose": ("To dispose of", "bad"),
    "to_correct": ("Awaits corrective action", "warn"),
    "closed": ("Closed", "good"),
}


class NonconformanceTable(tables.Table):
    id = tables.Column("Number", linkify=True)
    status = tables.Column(orderable=False)
    at = tables.DateColumn(verbose_name="Found", accessor="inspection__at")
    item = tables.Column("Item", accessor="inspection__item_location", linkify=True, orderable=False)
    lot = tables.Column(accessor="hold__lot")
    vendor = tables.Column(accessor="inspection__vendor", linkify=True)
    quantity = Number()
    note = tables.Column("What is wrong", accessor="inspection__note", attrs={"td": {"class": "wide"}})
    due_on = tables.DateColumn(verbose_name="Action due")

    def render_id(self, record: Nonconformance) -> str:
        return str(record)

    def render_status(self, value: str) -> str:
        return tags.badge(*STATES[value])

    def value_status(self, value: str) -> str:
        return STATES[value][0]


class NonconformanceFilter(django_filters.FilterSet):
    q = Search(
        *(f"inspection__{name}" for name in ("item_location__item__sku", "vendor__code", "vendor__name")),
        "hold__lot",
        hint="Item, lot or vendor",
    )
    status = django_filters.ChoiceFilter(
        label="Status",
        choices=[("open", "Open"), ("to_dispose", "To dispose of"), ("closed", "Closed")],
        empty_label="Open and closed",
        method="by_status",
    )

    def by_status(self, found: QuerySet[Nonconformance], _: str, value: str) -> QuerySet[Nonconformance]:
        return to_dispose(found) if value == "to_dispose" else found.filter(closed_at__isnull=value == "open")


class NonconformanceList(ListPage):
    title = "Nonconformances"
    lead = "Each stays open until its goods are disposed of, and its cause and corrective action are recorded."
    empty = "Nothing has been rejected."
    table_class, filterset_class = NonconformanceTable, NonconformanceFilter

    def get_queryset(self) -> QuerySet[Any]:
        return visible_nonconformances(self.request.user).order_by(Case(When(closed_at=None, then=0), default=1), "-pk")


class DispositionForm(forms.Form):
    version = VersionField()
    kind = forms.ChoiceField(label="Disposition", choices=Disposition.Kind.choices)
    quantity = AmountField()
    expected_on = DayField(
        label="Replaced or reworked by",
        required=False,
        help_text="With a date, a return or scrap opens the order line again. Without, the plan buys anew.",
    )
    note = forms.CharField(max_length=500, required=False, help_text="The vendor's return number, or the concession.")


class CorrectiveForm(forms.Form):
    version = VersionField()
    cause = forms.CharField(label="Root cause", max_length=1000, required=False, widget=forms.Textarea({"rows": 2}))
    action = forms.CharField(
        label="Corrective action", max_length=1000, required=False, widget=forms.Textarea({"rows": 2})
    )
    owner = forms.CharField(label="Who acts", max_length=100, required=False)
    due_on = DayField(label="By when", required=False)


def _found(request: Request, pk: int) -> Nonconformance:
    return get_object_or_404(visible_nonconformances(request.user), pk=pk)


def detail(request: Request, pk: int) -> HttpResponse:
    found = _found(request, pk)
    disposing: Any = DispositionForm(initial={"version": found.version, "quantity": found.undecided}, auto_id="d_%s")
    if request.user.role not in INSPECTORS:
        disposing.fields["kind"].choices = Disposition.Kind.choices[:1]
    context = {
        "found": found,
        "inspection": found.inspection,
        "line": line_of(found.hold),
        "state": STATES[found.status],
        "disposing": disposing,
        "correcting": CorrectiveForm(initial=model_to_dict(found)),
        "trail": audit_trail(found),
    }
    return render(request, "quality/nonconformance.html", context)


@action(INSPECTORS | BUYERS)
def dispose(request: Request, pk: int) -> HttpResponse:
    found = _found(request, pk)
    done = nonconformance_dispose(user=request.user, nonconformance=found, **valid(DispositionForm(request.POST)))
    if (erp := Company.current().erp_name) and done.kind in (Disposition.Kind.RETURN, Disposition.Kind.SCRAP):
        return back(request, f"Recorded. Post it in {erp}, with any replacement; it stays held until then.")
    reopened = done.expected_on and done.kind != Disposition.Kind.REWORK
    return back(request, f"Recorded: {str(done).lower()}." + " The order line is open again." * bool(reopened))


@action(INSPECTORS | BUYERS)
def correct(request: Request, pk: int) -> HttpResponse:
    found, close = _found(request, pk), "close" in request.POST
    nonconformance_correct(user=request.user, nonconformance=found, close=close, **valid(CorrectiveForm(request.POST)))
    return back(request, f"{found} is closed." if close else "Saved.")
