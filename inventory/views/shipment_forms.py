from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from common.views.forms import AmountField, DayField, VersionField
from inventory.methods.picking import LotPart
from inventory.models import Carrier, Claim, ShipmentLine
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


class LotsForm(StepForm):
    """Has a field for the lots of each of the `tracked` lines."""

    hint = ""

    def __init__(self, *args: Any, tracked: Sequence[ShipmentLine] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.tracked = tracked
        for line in tracked:
            label, several = f"Lot of {line.carried.item_location.item}", "For several: A12 = 10; A13 = 5."
            self.fields[f"lots-{line.pk}"] = forms.CharField(
                label=label, max_length=2000, required=False, help_text=f"{self.hint} {several}"
            )

    def clean(self) -> dict[str, Any]:
        super().clean()
        values = self.cleaned_data
        values["lots"] = {}
        for line in self.tracked:
            whole = values.get("quantities", {}).get(line.pk, line.quantity)
            named = [part.partition("=") for part in values.pop(f"lots-{line.pk}", "").split(";") if part.strip()]
            expires_on = values.pop(f"expiry-{line.pk}", None)
            values["lots"][line.pk] = [
                LotPart(AmountField().clean(quantity) if sign else whole, code.strip()[:64], expires_on)
                for code, sign, quantity in (named or [("", "", "")] * bool(expires_on)) * bool(whole)
            ]
        return values


class DispatchForm(LotsForm):
    hint = "Empty takes those that the manifest shows."


class DeliveryForm(LotsForm, QuantitiesForm):
    hint = "The vendor's. Empty numbers it after the order."
    on = DayField(label="Delivered on")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for line in self.tracked:
            label = f"Expiry of {line.carried.item_location.item}"
            self.fields[f"expiry-{line.pk}"] = DayField(label=label, required=False)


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
