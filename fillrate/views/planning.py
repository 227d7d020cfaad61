from typing import Any

from django import forms
from django.http import HttpResponse

from common.models.roles import PLANNERS
from common.services.runs import run_start
from common.views.forms import DayField
from common.views.pages import FormPage, go
from fillrate import plan


class PlanForm(forms.Form):
    steps = forms.ChoiceField(
        label="What to run",
        required=False,
        choices=[
            ("", "The whole plan"),
            ("changes", "What has changed since the last plan"),
            ("forecast policy", "Forecasts and policies"),
            ("mrp proposals", "MRP and proposals"),
            ("proposals", "Proposals only"),
        ],
    )
    as_of = DayField(required=False, help_text="Empty means today. Sales before it are history.")


class StartPlan(FormPage):
    roles = PLANNERS
    form_class = PlanForm
    title = submit = "Run the plan"
    lead = "Everyone keeps working on the last plan until this one is complete. Lines that people changed stay."

    def save(self, values: dict[str, Any]) -> HttpResponse:
        changes = values["steps"] == "changes"
        asked = plan.request(as_of=values["as_of"], steps=[] if changes else values["steps"].split(), changes=changes)
        run = run_start(user=self.request.user, **asked)
        return go(self.request, run.get_absolute_url())
