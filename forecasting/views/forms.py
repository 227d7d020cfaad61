import re
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict

from common.methods.amounts import LARGEST
from common.models import User
from common.views.forms import AmountField, DayField, VersionField
from forecasting.methods.named import Constants
from forecasting.models import Adjustment, ForecastOptions
from forecasting.services.adjustments import Change
from forecasting.services.setup import LIMITS
from inventory.models import Item, Location
from inventory.models.choices import ForecastMethod
from inventory.selectors.access import within

CELL = re.compile(r"was-(override|other|correction)-((?:19|20|21)\d\d)-(0[1-9]|1[0-2])")
SPREADS = [
    ("percent", "Change the statistical forecast by a percentage"),
    ("total", "Share a monthly total in proportion to it"),
    ("clear", "Remove the overrides"),
]


class Versioned(forms.Form):
    """The page draws the version apart from the fields, so that it can be renewed after a conflict."""

    version = VersionField()

    def hidden_fields(self) -> list[forms.BoundField]:
        return []


class GridForm(Versioned):
    """A grid posts each cell beside what it held when the page was drawn, so only edited cells are saved."""

    reason = forms.CharField(max_length=200, required=False)

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        self.cells: dict[str, tuple[str, date]] = {}
        for found in filter(None, map(CELL.fullmatch, data)):
            name, kind, month = found[0].removeprefix("was-"), found[1], date(int(found[2]), int(found[3]), 1)
            marked = f"stockout-{name}" in data, f"was-stockout-{name}" in data
            if data.get(name, "").strip() != data[found[0]] or marked[0] != marked[1]:
                self.fields[name] = AmountField(
                    label=f"{Adjustment.Kind(kind).label} for {month:%b %Y}", required=False
                )
                self.cells[name] = kind, month

    def changes(self) -> list[Change]:
        return [
            Change(kind, month, self.cleaned_data[name], f"stockout-{name}" in self.data)
            for name, (kind, month) in self.cells.items()
        ]


def _constant(name: str, label: str, kind: type[forms.IntegerField] = forms.FloatField) -> forms.IntegerField:
    least, most = LIMITS[name]
    widget = forms.NumberInput({"placeholder": getattr(Constants(), name), "step": "any"})
    return kind(label=label, required=False, min_value=least, max_value=most, widget=widget)  # type: ignore[arg-type]


class ModelForm(Versioned):
    method = forms.ChoiceField(label="Model", required=False, choices=[("", "Inherit"), *ForecastMethod.choices])
    window = _constant("window", "Months in the window", forms.IntegerField)
    discount = _constant("discount", "Discount a month")
    alpha = _constant("alpha", "Level smoothing (alpha)")
    beta = _constant("beta", "Trend smoothing (beta)")
    gamma = _constant("gamma", "Season smoothing (gamma)")


class LinksForm(Versioned):
    like = forms.CharField(
        label="Like item", max_length=64, required=False, help_text="A SKU to borrow from while new."
    )
    predecessor = forms.CharField(max_length=64, required=False, help_text="A SKU whose history it inherits.")
    factor = AmountField(required=False, help_text="Units of this for one of that.")
    takes_over_on = DayField(required=False, help_text="Empty means at once.")
    use_up = forms.BooleanField(label="Sell the predecessor's stock first", required=False)
    style = forms.CharField(max_length=64, required=False, help_text="Shared by the sizes of a style.")


class MonthField(DayField):
    widget = forms.DateInput({"type": "month", "placeholder": "2026-03"}, format="%Y-%m")
    input_formats = ["%Y-%m"]


class SpreadForm(forms.Form):
    category = forms.ChoiceField()
    location = forms.ModelChoiceField(Location.objects.none(), required=False, empty_label="All my locations")
    first_month = MonthField()
    last_month = MonthField()
    how = forms.ChoiceField(label="What to do", choices=SPREADS)
    value = AmountField(
        label="Percentage or monthly total",
        min_value=-LARGEST,
        required=False,
        help_text="Such as 15, or -10 for a tenth less.",
    )
    reason = forms.CharField(max_length=200, required=False)

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["category"] = forms.ChoiceField(choices=categories())
        places: Any = self.fields["location"]
        places.queryset = within(Location.objects.filter(active=True), user, "pk")


class OptionsForm(forms.ModelForm[ForecastOptions]):
    class Meta:
        model = ForecastOptions
        fields = ["weeks", "week_start", "outliers"]
        help_texts = {
            "weeks": "A fiscal year starts on the first day of the week that is nearest to 1 January.",
            "outliers": "Lone spikes are lowered before forecasting. Seasonal peaks and ordinary lumps never are.",
        }


def categories() -> list[tuple[str, str]]:
    names = Item.objects.exclude(category="").order_by("category").values_list("category", flat=True).distinct()
    return [(name, name) for name in names]
