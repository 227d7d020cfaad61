from django import forms

from common.views.forms import AmountField, DayField, VersionField
from inventory.models import Location, Vendor


def vendor_field(empty: str) -> forms.ModelChoiceField:
    return forms.ModelChoiceField(
        Vendor.objects.filter(active=True).order_by("name", "code"), required=False, empty_label=empty
    )


class RejectForm(forms.Form):
    reason = forms.CharField(max_length=500)
    until = DayField(label="Do not propose again before")


class EditForm(forms.Form):
    version = VersionField()
    quantity = AmountField()
    vendor = vendor_field("No vendor yet")
    unit_cost = AmountField(label="Price per stock unit", required=False)


class BridgeForm(forms.Form):
    version = VersionField()
    vendor = forms.ModelChoiceField(Vendor.objects.all())


class AddForm(forms.Form):
    sku = forms.CharField(label="Item code", max_length=64)
    location = forms.ModelChoiceField(Location.objects.filter(active=True), label="For location", to_field_name="code")
    quantity = AmountField(help_text="In stock units.")
    vendor = vendor_field("The item's usual vendor")
    source = forms.ModelChoiceField(
        Location.objects.filter(active=True), label="Or transfer from", required=False, empty_label="No, buy it"
    )
    unit_cost = AmountField(
        label="Price per stock unit",
        required=False,
        help_text="In the vendor's currency. Used only if master data has none.",
    )
