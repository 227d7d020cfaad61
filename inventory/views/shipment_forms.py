from decimal import Decimal
from typing import Any

from django import forms

from common.views.forms import AmountField, DayField, VersionField
from inventory.models import Carrier, Claim
from inventory.models.items import Incoterm
from inventory.models.shipments import Mode


class QuantitiesForm(forms.Form):
    """Has a field `line-<id>` for each of `lines`: (id, label, initial quantity)."""

    def __init__(self, *args: Any, lines: list[tuple[int, str, Decimal]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for pk, label, quantity in lines:
            self.fields[f"line-{pk}"] = AmountField(label=label, initial=quantity)

    def clean(self) -> dict[str, Any]:
        names = [name for name in self.cleaned_data if name.startswith("line-")]
        self.cleaned_data["quantities"] = {int(name[5:]): self.cleaned_data.pop(name) for name in names}
        return self.cleaned_data


class BookingForm(QuantitiesForm):
    carrier = forms.ModelChoiceField(Carrier.objects.filter(active=True), help_text="An admin adds carriers.")
    mode = forms.ChoiceField(choices=Mode.choices)
    promised_on = DayField(label="Promised arrival")
    incoterm = forms.ChoiceField(choices=[("", "The vendor's, or none"), *Incoterm.choices], required=False)
    tracking_number = forms.CharField(max_length=100, required=False)
    freight_cost = AmountField(label="Quoted freight", required=False)
    weight = AmountField(required=False, help_text="Empty adds up the items' weights.")
    party_address = forms.CharField(
        label="Customer's address", max_length=1000, required=False, widget=forms.Textarea({"rows": 2})
    )


class StepForm(forms.Form):
    version = VersionField()


class DeliveryForm(QuantitiesForm, StepForm):
    on = DayField(label="Delivered on")


class EventForm(StepForm):
    note = forms.CharField(label="What happened", max_length=300, required=False)
    on = DayField(label="On")
    expected_on = DayField(label="Now expected on", required=False)
    tracking_number = forms.CharField(max_length=100, required=False)
    billed_cost = AmountField(label="Billed freight", required=False)


class ClaimForm(StepForm):
    kind = forms.ChoiceField(choices=Claim.Kind.choices)
    claimed = AmountField(label="Amount")
    description = forms.CharField(max_length=500)


class SettleForm(forms.Form):
    recovered = AmountField()
