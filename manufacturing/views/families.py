import re
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.models.roles import EVERYONE, SCHEDULERS
from common.views.forms import AmountField, VersionField
from common.views.pages import Request, action, back, valid
from inventory.selectors.access import require_whole_company
from manufacturing.models import FamilyPlan
from manufacturing.planning.families import RATES, TYPED, families, family_outlook, family_plan
from manufacturing.selectors.records import plan_date
from manufacturing.services.families import family_plan_save

CELL = re.compile(rf"(\d{{4}}-\d\d) ({'|'.join(TYPED)})")


class RatesForm(forms.Form):
    version = VersionField()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in RATES:
            label = str(FamilyPlan._meta.get_field(name).verbose_name).capitalize()  # type: ignore[union-attr]
            self.fields[name] = (
                forms.BooleanField(label=label, required=False) if name == "mean_stock" else AmountField(label=label)
            )
        for name in filter(CELL.fullmatch, self.data):
            self.fields[name] = AmountField(label=name, required=False)


def family_page(request: Request) -> HttpResponse:
    require_whole_company(request.user, EVERYONE, "plan a family")
    names = families()
    if not names:
        return render(request, "manufacturing/family.html")
    planned = FamilyPlan.objects.filter(family__in=names).values_list("family", flat=True).first()
    plan = family_plan(request.GET.get("family", planned or names[0]))
    outlook = family_outlook(user=request.user, plan=plan, as_of=plan_date(timezone.localdate()))
    keys = [f"{month:%Y-%m}" for month in outlook.months]
    rows = [
        (
            label,
            [
                (f"{key} {name}", plan.months.get(key, {}).get(name), value)
                for key, value in zip(keys, outlook.typed[name], strict=True)
            ],
        )
        for name, label in TYPED.items()
    ]
    series = [
        Series("Production plan", outlook.production, "bar", "muted"),
        Series("MPS total", outlook.mps, markers=True),
    ]
    series += [
        Series(name, outlook.plans[name].output, "step", colour, dashed=True)
        for name, colour in (("Yours", 1), ("Least cost", 2))
        if name in outlook.plans
    ]
    return render(
        request,
        "manufacturing/family.html",
        {
            "names": names,
            "plan": plan,
            "outlook": outlook,
            "rows": rows,
            "gap": outlook.mps - outlook.production,
            "cost_names": list(outlook.plans["Chase"].costs),
            "form": RatesForm(initial={name: getattr(plan, name) for name in ["version", *RATES]}),
            "picture": Chart(
                "The family's plans by month", [f"{month:%b %Y}" for month in outlook.months], series, "Units"
            ),
        },
    )


@action(SCHEDULERS)
def family_save(request: Request) -> HttpResponse:
    require_whole_company(request.user, SCHEDULERS, "plan a family")
    values = valid(RatesForm(request.POST))
    months: dict[str, dict[str, float]] = {}
    for cell in filter(None, map(CELL.fullmatch, list(values))):
        if (value := values.pop(cell[0])) is not None:
            months.setdefault(cell[1], {})[cell[2]] = float(value)
    family_plan_save(user=request.user, family=request.GET.get("family", ""), months=months, **values)
    return back(request, "The plan is saved.")
