"""Sampling plans, each with its operating curve."""

from contextlib import suppress
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.functional import cached_property

from common.methods.errors import Refused
from common.models.roles import EVERYONE, INSPECTORS
from common.views.forms import VersionField
from common.views.lists import ListPage, Number, Percent, Search
from common.views.pages import FormPage, Request, go
from inventory.selectors.named import item_named
from quality.documents.charts import operating_curve
from quality.methods.sampling import LARGEST_SAMPLE, chance_to_accept, outgoing_limit, plan_for, quality_at
from quality.models import InspectionPlan
from quality.selectors.inspections import vendor_states
from quality.services.plans import USUAL_DAYS, plan_save, plan_settle
from quality.views.forms import ReadingField

SHARES = ("acceptable", "rejectable", "producer_risk", "consumer_risk")


class PlanTable(tables.Table):
    sku = tables.Column("Item", accessor="item__sku", linkify=lambda record: record.get_absolute_url())
    name = tables.Column(accessor="item__name", attrs={"td": {"class": "wide"}})
    days = Number("Days allowed", accessor="item__inspection_days", default="Not inspected")
    sample_size = Number("Sample")
    accept_number = Number("Accept with")
    acceptable = Percent(places=2)
    rejectable = Percent(places=2)
    skip = Number("Lots skipped")


class PlanFilter(django_filters.FilterSet):
    q = Search("item__sku", "item__name", hint="Item")


class PlanList(ListPage):
    template_name = "quality/incoming.html"
    title = "Sampling plans"
    lead = "Receipts of these items wait in quarantine until they are inspected."
    empty = "No plans yet. Add one for each item whose deliveries are to be inspected."
    table_class, filterset_class = PlanTable, PlanFilter
    queryset = InspectionPlan.objects.select_related("item")


class PerCentField(ReadingField):
    """Typed in per cent, and kept as a fraction."""

    def to_python(self, value: Any) -> float | None:
        found = super().to_python((value or "").removesuffix("%"))
        if found is not None and not 0 < found < 100:
            raise forms.ValidationError("Give a per cent above 0 and below 100.")
        return found and round(found / 100, 12)

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(round(100 * value, 10) if isinstance(value, float) else value)


class DesignForm(forms.Form):
    acceptable = PerCentField(label="Acceptable, % defective", required=False, help_text="Lots this good should pass.")
    producer_risk = PerCentField(label="Risk of rejecting those, %", initial=0.05)
    rejectable = PerCentField(label="Rejectable, % defective", required=False, help_text="Lots this bad should fail.")
    consumer_risk = PerCentField(label="Risk of accepting those, %", initial=0.10)
    sample_size = forms.IntegerField(
        label="Or type a sample size",
        min_value=1,
        max_value=LARGEST_SAMPLE,
        required=False,
        help_text="Empty designs it.",
    )
    accept_number = forms.IntegerField(
        label="And accept with at most", min_value=0, max_value=LARGEST_SAMPLE, required=False, help_text="Defectives."
    )


class PlanForm(DesignForm):
    item = forms.CharField(max_length=64, help_text="Its SKU.")
    days = forms.IntegerField(
        label="Days for inspection",
        min_value=0,
        max_value=365,
        required=False,
        initial=USUAL_DAYS,
        help_text="Plans allow for them. Empty stops inspecting it.",
    )
    skip_after = forms.IntegerField(label="After this many good lots", min_value=1, max_value=1000, initial=10)
    skip = forms.IntegerField(label="Skip this many between checks", min_value=0, max_value=20, initial=0)
    instructions = forms.CharField(
        label="What to check", max_length=1000, required=False, widget=forms.Textarea({"rows": 2})
    )
    version = VersionField(required=False)
    field_order = ["item", "days"]


def curve_context(plan: InspectionPlan) -> dict[str, Any]:
    normal, marks = plan.plan, []
    if plan.acceptable and plan.rejectable:
        marks = [(plan.acceptable, 1 - plan.producer_risk), (plan.rejectable, plan.consumer_risk)]
    tightened = plan_for(normal, "tightened", 2 * LARGEST_SAMPLE)
    return {
        "normal": normal,
        "tightened": tightened,
        "curve": operating_curve({"Normal": normal, "Tightened": tightened}, marks),
        "chances": [(share, float(chance_to_accept(normal, share))) for share, _ in marks]
        or [(quality_at(normal, chance), chance) for chance in (0.95, 0.10)],
        "aoql": outgoing_limit(normal)[0],
    }


def curve(request: Request) -> HttpResponse:
    """What is being typed, as a curve."""
    form, context = DesignForm(request.GET), dict[str, Any]()
    if form.is_valid():
        try:
            plan_settle(plan := InspectionPlan(**form.cleaned_data))
            context = curve_context(plan)
        except Refused as error:
            context["problem"] = str(error)
    return render(request, "quality/curve.html", context)


class Edit(FormPage):
    template_name = "quality/plan.html"
    form_class, roles, read_roles = PlanForm, INSPECTORS, EVERYONE

    @cached_property
    def plan(self) -> InspectionPlan | None:
        return get_object_or_404(InspectionPlan, pk=self.kwargs["pk"]) if "pk" in self.kwargs else None

    def get_initial(self) -> dict[str, Any]:
        self.title = str(self.plan or "New sampling plan")
        if (plan := self.plan) is None:
            return {"item": self.request.GET.get("item", "")}
        initial = {name: getattr(plan, name) for name in PlanForm.base_fields if name != "days"}
        designed = InspectionPlan(**{name: initial[name] for name in SHARES}, sample_size=0)
        with suppress(Refused):
            plan_settle(designed)
            # A designed plan follows its qualities when they are changed.
            initial |= {"sample_size": None, "accept_number": None} if designed.plan == plan.plan else {}
        return initial | {"days": plan.item.inspection_days}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["item"].disabled = self.plan is not None
        return form

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if self.plan:
            context |= curve_context(self.plan) | {"vendors": vendor_states(self.plan, self.request.user)}
        return super().get_context_data(**context)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        saved = plan_save(user=self.request.user, item=item_named(values.pop("item")), **values)
        return go(
            self.request,
            saved.get_absolute_url(),
            f"Saved: sample {saved.sample_size:,}, accept with {saved.accept_number:,}.",
        )
