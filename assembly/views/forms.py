from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from assembly.models import Element, Job, Line, Option, ProductModel
from assembly.models.lines import MOST_STATIONS
from assembly.planning.solving import DEFAULT_SECONDS, MOST_SECONDS
from assembly.selectors.design import Design
from assembly.services.sequences import MOST_JOBS, MOST_UNITS
from common.views.forms import AmountField, DayField, VersionField

FIELDS: dict[Any, list[str]] = {
    Line: ["code", "name", "location", "time_unit", "shift_minutes", "units_per_shift", "active"],
    Element: ["code", "name", "time", "predecessors", "parts", "only_models", "option", "station"],
    ProductModel: ["code", "name", "units_per_shift"],
    Option: ["feature", "code", "share"],
    Job: ["code", "due_on", "model", "options"],
}


def _field(field: Any, **options: Any) -> forms.Field:
    kind = field.get_internal_type()
    if kind == "DecimalField":
        label = field.verbose_name.capitalize()
        return AmountField(label=label, required=not field.blank, help_text=field.help_text)
    if kind == "TextField":
        options = {"widget": forms.TextInput, "max_length": 10_000}
    return field.formfield(**{"form_class": DayField} if kind == "DateField" else options)


def record_form(model: Any) -> type[forms.Form]:
    """The model's fields without its rules: the services check those, for pages and the API alike."""
    fields = forms.fields_for_model(model, FIELDS[model], formfield_callback=_field)
    return type("RecordForm", (forms.Form,), {**fields, "version": VersionField(required=False)})


class BalanceForm(forms.Form):
    goal = forms.ChoiceField(
        label="Find",
        choices=[
            ("stations", "The fewest stations for a cycle time"),
            ("cycle", "The shortest cycle for my operators"),
        ],
    )
    cycle_time = AmountField(required=False)
    operators = forms.IntegerField(min_value=1, max_value=MOST_STATIONS, required=False)
    seconds = forms.IntegerField(
        label="Search for at most, in seconds", min_value=0, max_value=MOST_SECONDS, initial=DEFAULT_SECONDS
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        given, other = ("operators", "cycle_time") if values.pop("goal", "") == "cycle" else ("cycle_time", "operators")
        self.errors.pop(other, None)
        if values.get(given) is None and given not in self.errors:
            self.add_error(given, "This is needed.")
        return values | {other: None}

    @staticmethod
    def suggested(design: Design) -> dict[str, Any]:
        if design.takt is None or design.operators_needed is None:
            return {}
        # Rounded down, so that the cycle does give the units wanted.
        return {
            "cycle_time": Decimal(design.takt * 10_000 // 1) / 10_000,
            "operators": -(-design.operators_needed // 1),
        }


class VersionForm(forms.Form):
    version = VersionField()


class MoveForm(VersionForm):
    element = forms.CharField(max_length=64)
    station = forms.IntegerField()


class SequenceForm(forms.Form):
    """Asks for a number of jobs on a make-to-order line, and else for the units of each model."""

    day = DayField(initial=timezone.localdate, help_text="This replaces any sequence for that day.")

    def __init__(self, *args: Any, design: Design, **options: Any) -> None:
        super().__init__(*args, **options)
        self.by_job = bool(design.options) or design.line.jobs.filter(sequence=None).exists()
        if self.by_job:
            self.fields["count"] = forms.IntegerField(
                label="Jobs to build",
                min_value=1,
                max_value=MOST_JOBS,
                initial=int(design.units) or None,
                help_text="Those that are due first are taken from the order board.",
            )
            return
        for model in design.models:
            self.fields[f"model_{model.pk}"] = forms.IntegerField(
                label=f"Units of {model}",
                min_value=0,
                max_value=MOST_UNITS,
                required=False,
                initial=round(design.units * design.model_shares[model.code.casefold()]) or None,
            )
