"""Form fields that pages share."""

from decimal import Decimal
from typing import Any

from django import forms

from common.methods.amounts import LARGEST, PLACES, plain


class AmountField(forms.DecimalField):
    """A quantity or a sum of money, not negative unless `min_value` says so."""

    def __init__(self, **options: Any) -> None:
        if 0 < (options.setdefault("min_value", 0) or 0) < 0.001:
            options.setdefault("error_messages", {"min_value": "It must be above zero."})
        options.setdefault("widget", forms.NumberInput({"step": "any"}))
        super().__init__(max_value=LARGEST, decimal_places=PLACES, **options)

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1900 <= value.year <= 2200:
            raise forms.ValidationError("Enter a date between 1900 and 2200.")


class VersionField(forms.IntegerField):
    """The version of the record that the person was looking at."""

    widget = forms.HiddenInput
