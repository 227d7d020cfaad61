from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from common.documents.charts import Chart, Series
from common.models.roles import EVERYONE, MANAGERS, PLANNERS
from common.views.pages import Request, action, back, go
from inventory.selectors.access import require_whole_company
from inventory.views.company import CompanyFormPage
from replenishment.models import NetworkScenario, StockingRules
from replenishment.services.scenarios import scenario_add, scenario_delete
from replenishment.services.stocking_rules import stocking_rules_set

RULES = ["master", "lines_to_stock", "lines_to_distribute", "lines_at_location"]


def scenarios_page(request: Request) -> HttpResponse:
    require_whole_company(request.user, EVERYONE, "study the network")
    scenarios = list(NetworkScenario.objects.select_related("master"))
    done = [scenario for scenario in scenarios if scenario.result]
    series = [
        Series(label, [scenario.result[name] for scenario in done], "bar", colour)
        for colour, (name, label) in enumerate([("cycle_stock", "Cycle stock"), ("safety_stock", "Safety stock")])
    ]
    chart = Chart("Average stock by scenario", [s.name for s in done], series, "At cost", stacked=True, height=230)
    context = {"scenarios": scenarios, "stock_chart": done and chart, "rules": StockingRules.objects.first()}
    return render(request, "replenishment/scenarios.html", context)


class ScenarioForm(forms.ModelForm[NetworkScenario]):
    class Meta:
        model = NetworkScenario
        fields = ["name", "sites", *RULES, "service_level"]
        widgets = {"sites": forms.CheckboxSelectMultiple}


class AddScenario(CompanyFormPage):
    roles = PLANNERS
    form_class = ScenarioForm
    title, submit = "New network scenario", "Work it out"
    lead = "Each location's demand goes to the nearest one that holds stock. Nothing in the plan changes."

    def save(self, values: dict[str, Any]) -> HttpResponse:
        _, run = scenario_add(user=self.request.user, **values)
        return go(self.request, run.get_absolute_url())


@action(PLANNERS)
def delete(request: Request, pk: int) -> HttpResponse:
    require_whole_company(request.user, PLANNERS, "study the network")
    scenario_delete(user=request.user, scenario=get_object_or_404(NetworkScenario, pk=pk))
    return back(request, "The scenario is removed.")


class RulesForm(forms.ModelForm[StockingRules]):
    enabled = forms.BooleanField(label="Plans follow these rules", required=False, initial=True)

    class Meta:
        model = StockingRules
        fields = ["enabled", *RULES]


class SetRules(CompanyFormPage):
    roles = MANAGERS
    form_class = RulesForm
    title = "Stocking rules"
    lead = "An item that is not stocked at a location is ordered for it only against a backorder."

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": StockingRules.objects.first()}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        stocking_rules_set(user=self.request.user, **values)
        return go(self.request, reverse("replenishment:scenarios"), "Saved. The next whole plan follows this.")
