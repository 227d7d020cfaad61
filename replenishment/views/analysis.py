"""The inventory overview, the replay and the exchange curve."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.months import DAYS_PER_MONTH, add_months
from common.methods.wording import counted, dated
from common.models.roles import EVERYONE, MANAGERS, PLANNERS
from common.selectors.runs import visible_runs
from common.services.runs import run_start
from common.templatetags.common import percent
from common.views.forms import AmountField
from common.views.pages import Request, action, back, go, valid
from inventory.models import Item, ServiceGroup
from inventory.models.choices import Distribution, ServiceMethod
from inventory.selectors.access import require_whole_company
from replenishment.models import Replay
from replenishment.planning.exchange import exchange_curve
from replenishment.planning.replays import MOST_MONTHS, STEPS
from replenishment.selectors.overview import COUNTS, MEASURES, largest, overview, totals
from replenishment.services.settings import group_apply


def overview_page(request: Request) -> HttpResponse:
    places, measures = overview(request.user, timezone.localdate())
    show, found = request.GET.get("show", "excess"), totals(places, measures)
    show = show if show in MEASURES else "excess"
    parts = [
        Series(MEASURES[name][0], [found[c][name] for c in "ABC"], "bar", at)
        for at, name in enumerate(["safety", "cycle", "excess", "pipeline"])
    ]
    return render(
        request,
        "replenishment/overview.html",
        {
            "tiles": [(name, label, found["All"][name]) for name, (label, _) in MEASURES.items()],
            "classes": found,
            "show": show,
            "counts": COUNTS,
            "shown": MEASURES[show],
            "items": largest(places, measures[show]),
            "picture": Chart("Stock by ABC class", [f"Class {c}" for c in "ABC"], parts, "At cost", stacked=True),
        },
    )


class ReplayForm(forms.Form):
    months = forms.IntegerField(min_value=1, max_value=MOST_MONTHS, initial=12)
    step = forms.ChoiceField(label="Order every", choices=[(step, step.capitalize()) for step in STEPS], required=False)
    service_target = forms.FloatField(
        label="Compare with target", min_value=0.5, max_value=1, required=False, initial=0.99
    )
    service_method = forms.ChoiceField(
        label="And method", choices=[("", "As today"), *ServiceMethod.choices[:2]], required=False
    )
    distribution = forms.ChoiceField(
        label="And distribution", choices=[("", "As today"), *Distribution.choices], required=False
    )
    lost_sales = forms.BooleanField(label="Shortages are lost sales", required=False)


def replay_start(user: Any, *, months: int = 24, step: str = "", lost_sales: bool = False, **other: Any) -> Any:
    require_whole_company(user, PLANNERS, "replay the company's history")
    params = {
        "months": months,
        "step": step or "month",
        "lost_sales": lost_sales,
        "other": {name: value for name, value in other.items() if value},
    }
    return run_start(user=user, kind="replay", title=f"Replay of {counted(months, 'month')}", params=params)


def replay_page(request: Request) -> HttpResponse:
    require_whole_company(request.user, EVERYONE, "replay the company's history")
    running = visible_runs(request.user).filter(kind="replay", finished_at=None).first()
    context: dict[str, Any] = {"form": ReplayForm(), "replay": Replay.objects.first(), "under_way": running}
    if context["replay"]:
        report = context["replay"].report
        series = [
            Series(name, [None if v is None else 100 * v for v in values], colour=at, markers=True)
            for at, (name, values) in enumerate(zip(["Today's settings", "Compared"], report["by_month"], strict=True))
        ]
        series.append(
            Series(
                "Target", [100 * report["groups"][0]["now"]["target"]] * report["months"], colour="muted", dashed=True
            )
        )
        as_of = context["as_of"] = date.fromisoformat(report["as_of"])
        step, back = report.get("step", "month"), range(-report["months"], 0)
        labels = [f"{add_months(as_of, month):%b %Y}" for month in back]
        if step != "month":
            labels = [f"To {dated(as_of + timedelta(round((month + 1) * DAYS_PER_MONTH) - 1))}" for month in back]
        context |= {"by_month": step == "month", "partial": step != "month" and bool(report.get("left_out"))}
        context["form"] = ReplayForm(initial={"step": step, "months": report["months"]})
        words = dict(ServiceMethod.choices + Distribution.choices)
        context["compared"] = [words.get(v) or f"a target of {percent(v, 1)}" for v in report["other"].values()]
        context["picture"] = Chart("Fill rate delivered by month", labels, series, "% filled", from_zero=False)
    return render(request, "replenishment/replay.html", context)


@action(PLANNERS)
def replay_run(request: Request) -> HttpResponse:
    require_whole_company(request.user, PLANNERS, "replay the company's history")
    return go(request, replay_start(request.user, **valid(ReplayForm(request.POST))).get_absolute_url())


class SharingForm(forms.Form):
    measure = forms.ChoiceField(
        label="Meet the target",
        choices=[
            ("", "Item by item"),
            *((value, f"Together, in {label.lower()}") for value, label in ServiceGroup.Measure.choices),
        ],
        required=False,
    )
    floor = forms.FloatField(
        label="With no item below", min_value=0, max_value=1, required=False, help_text="Such as 0.8"
    )


class ExchangeForm(SharingForm):
    field_order = ["group"]
    group = forms.ChoiceField(required=False)
    target = forms.FloatField(
        label="Pick a fill rate", min_value=0.5, max_value=0.9999, required=False, help_text="Such as 0.98"
    )
    budget = forms.FloatField(label="Or a safety-stock budget", min_value=0, required=False)
    cycle_limit = forms.FloatField(label="Limit on cycle stock", min_value=0, required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        categories = (
            Item.objects.exclude(category="").order_by("category").values_list("category", flat=True).distinct()
        )
        names = [*(f"class {c}" for c in "ABC"), *(f"category {name}" for name in categories)]
        self.fields["group"].choices = [("", "The company"), *((name, name[0].upper() + name[1:]) for name in names)]  # type: ignore[attr-defined]


def exchange_page(request: Request) -> HttpResponse:
    require_whole_company(request.user, EVERYONE, "see the exchange curve")
    form = ExchangeForm(request.GET or {"measure": "units", "floor": 0.8})
    found = exchange_curve(timezone.localdate(), **valid(form))

    def series(label: str, points: list[dict[str, float]], **how: Any) -> Series:
        return Series(label, [100 * p["fill_rate"] for p in points], x=[p["safety_stock"] for p in points], **how)

    lines = [
        series("Curve", found["curve"], markers=True),
        series("Today", [found["now"]], kind="points", colour="warn"),
    ]
    lines += [series("Chosen", [found["chosen"]], kind="points", colour="accent")] if "chosen" in found else []
    picture = Chart(
        "Fill rate against safety stock",
        [],
        lines,
        "Expected fill, %",
        "Safety stock at cost",
        from_zero=False,
        height=320,
    )
    return render(request, "replenishment/exchange.html", found | {"form": form, "picture": picture})


class ApplyForm(SharingForm):
    group = forms.CharField(required=False)
    service_target = AmountField(required=False)
    lot_factor = AmountField(required=False)


@action(MANAGERS)
def apply(request: Request) -> HttpResponse:
    count = group_apply(user=request.user, **valid(ApplyForm(request.POST)))
    return back(request, f"Set on {counted(count, 'item-location')}. The next whole plan follows it.")
