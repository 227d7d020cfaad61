import uuid
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

from django import forms
from django.utils import timezone

from common.methods.errors import Refused
from common.views.forms import AmountField, DayField, VersionField
from inventory.models import Item
from inventory.selectors.named import item_named
from quality.methods.readings import parse_reading, show
from quality.methods.shewhart import BINOMIAL
from quality.models import Cause, Characteristic, Gauge
from quality.models.subgroups import TAGS
from quality.services.characteristics import SETTINGS


class ReadingField(forms.Field):
    """Text, not a number input: a browser would drop a decimal comma, or the whole reading."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "enterkeyhint": "next"})

    def to_python(self, value: Any) -> float | None:
        if not self.required and not (value or "").strip():
            return None
        try:
            return parse_reading(value or "")
        except ValueError as error:
            raise forms.ValidationError(f"This {error}.") from None

    def prepare_value(self, value: Any) -> Any:
        return show(value) if isinstance(value, float) else value


class ReadingsForm(forms.Form):
    """A field for each reading of a subgroup, or for a count and its size."""

    #: The readings that the person confirmed. It stops counting once they are edited.
    confirm = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, characteristic: Characteristic, count: int, **options: Any) -> None:
        super().__init__(*args, **options)
        chart = characteristic.chart
        self.names = [f"reading_{number}" for number in range(1, count + 1)]
        for number, name in enumerate(self.names, 1):
            counted = "Defectives" if chart in BINOMIAL else "Defects"
            label = counted if not characteristic.variable else f"Reading {number}" if count > 1 else "Reading"
            self.fields[name] = ReadingField(label=label)
        if not characteristic.variable and chart != "c":
            self.fields["size"] = ReadingField(label="Units inspected")

    @property
    def figures(self) -> list[forms.BoundField]:
        return [self[name] for name, field in self.fields.items() if isinstance(field, ReadingField)]

    @property
    def typed(self) -> str:
        return "|".join(str(self.cleaned_data.get(field.name)) for field in self.figures)

    def mark(self, readings: Sequence[float]) -> None:
        """Point out doubtful readings. The cursor goes to the first, so that a gauge's next value replaces it."""
        for name in self.names:
            if self.cleaned_data[name] in readings:
                self.fields[name].widget.attrs["aria-invalid"] = "true"

    def measurement(self) -> dict[str, Any]:
        values = self.cleaned_data
        readings = [values[name] for name in self.names]
        return {"readings": readings, "size": values.get("size"), "confirmed": values["confirm"] == self.typed}


def new_key() -> str:
    return uuid.uuid4().hex


class TagsForm(forms.Form):
    """Where the readings come from, and the key that makes a second tap harmless."""

    key = forms.CharField(max_length=100, widget=forms.HiddenInput, initial=new_key)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, label in TAGS.items():
            widget = forms.TextInput({"autocomplete": "off"})
            self.fields[name] = forms.CharField(label=label, max_length=64, required=False, widget=widget)

    @property
    def tag_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in TAGS]

    def tags(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in TAGS}


class GaugedForm(ReadingsForm):
    """Readings, and which of `gauges` took them. A gauge that is overdue says so in the list."""

    def __init__(self, *args: Any, characteristic: Characteristic, gauges: Sequence[Gauge], **options: Any) -> None:
        super().__init__(*args, characteristic=characteristic, **options)
        self.characteristic, self.gauges = characteristic, {str(gauge.pk): gauge for gauge in gauges}
        choices = [(pk, f"{gauge}{', not calibrated' * bool(gauge.fault)}") for pk, gauge in self.gauges.items()]
        if choices:
            choices = [("", "None")] * (characteristic.gauge_id is None) + choices
            self.fields["gauge"] = forms.ChoiceField(choices=choices, required=False, initial=characteristic.gauge_id)

    @property
    def gauge_fault(self) -> str:
        gauge = self.gauges.get(str(self["gauge"].value())) if self.gauges else None
        return gauge.fault if gauge else ""

    def measurement(self) -> dict[str, Any]:
        return super().measurement() | {"gauge": self.gauges.get(self.cleaned_data.get("gauge", ""))}


class EntryForm(GaugedForm, TagsForm):
    pass


class CorrectionForm(ReadingsForm):
    reason = forms.CharField(label="Why", max_length=500)
    version = VersionField()


class CharacteristicForm(forms.Form):
    version = VersionField(required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields |= forms.fields_for_model(Characteristic, SETTINGS)
        self.fields["item"] = forms.CharField(label="Item", required=False, help_text="Its SKU. Needed to hold stock.")
        self.fields["active"].help_text = "Untick to retire it. Its history stays."
        if self.initial.get("version"):
            self.fields["revised_from"] = DayField(
                label="New limits hold from", required=False, help_text="Empty means from now."
            )
            self.fields["revised_for"] = forms.CharField(label="Why the limits change", max_length=500, required=False)
            self.fields["mistyped"] = forms.BooleanField(
                label="The old limits were mistyped",
                required=False,
                help_text="Judge the old readings by the new ones. Reports and certificates say that this was done.",
            )
        for name, field in self.fields.items():
            if isinstance(field, forms.FloatField):
                self.fields[name] = ReadingField(
                    label=field.label, required=field.required, help_text=field.help_text, initial=field.initial
                )

    def clean_revised_from(self) -> datetime | None:
        day = self.cleaned_data["revised_from"]
        return day and timezone.make_aware(datetime.combine(day, time()))

    def clean_item(self) -> Item | None:
        try:
            return item_named(self.cleaned_data["item"]) if self.cleaned_data["item"] else None
        except Refused as error:
            raise forms.ValidationError(str(error)) from None


class VersionForm(forms.Form):
    version = VersionField()


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500)


class CloseForm(forms.Form):
    cause = forms.ChoiceField(choices=[("", "Choose a cause"), *Cause.choices])
    cause_detail = forms.CharField(label="What was found", max_length=500, required=False)
    action = forms.CharField(label="Action taken", max_length=1000, widget=forms.Textarea({"rows": 2}))
    earlier = forms.BooleanField(required=False)


class HoldForm(forms.Form):
    location = forms.CharField(max_length=64, required=False)
    quantity = AmountField(required=False)
    lot = forms.CharField(max_length=64, required=False)
    version = VersionField()


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=[("release", "Release"), ("scrap", "Scrap")])
    quantity = AmountField()
    held = AmountField()
    note = forms.CharField(max_length=500, required=False)
