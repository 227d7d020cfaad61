from datetime import date
from typing import Any

from rest_framework import serializers as s

from common.api.base import amount_field, id_field
from common.methods.amounts import LARGEST
from forecasting.models import Adjustment, Forecast, ForecastOptions
from forecasting.selectors.accuracy import GROUPINGS
from forecasting.services.setup import LIMITS
from forecasting.views.forms import SPREADS
from inventory.models.choices import ForecastMethod


class Month(s.DateField):
    """Written as 2026-03."""

    def __init__(self) -> None:
        super().__init__(format="%Y-%m", input_formats=["%Y-%m", "iso-8601"], help_text="A month, such as 2026-03.")


def _figure(text: str = "") -> s.FloatField:
    return s.FloatField(allow_null=True, help_text=text or None)


class ForecastSerializer(s.ModelSerializer[Forecast]):
    id = s.IntegerField(source="pk", help_text="The item-location's id.")
    sku = s.CharField(source="item_location.item.sku")
    location = s.CharField(source="item_location.location.code")
    variation = _figure("The error deviation over the first month's forecast.")

    class Meta:
        model = Forecast
        exclude = ["item_location", "series", "kept", "shape"]


class PastMonthSerializer(s.Serializer[Any]):
    month = Month()
    demand = _figure("As imported.")
    lines = _figure()
    cleaned = _figure("What the forecast was made from.")
    change = s.CharField(help_text="Why the cleaned figure differs from demand.")
    correction = _figure()
    stockout = s.BooleanField()
    forecast = _figure("The statistical forecast that was made for the month as it began.")
    override = _figure()
    reason = s.CharField()


class ComingMonthSerializer(s.Serializer[Any]):
    month = Month()
    statistical = s.FloatField()
    override = _figure()
    advance = s.FloatField(help_text="Open customer orders that are due in the month.")
    other = _figure("Other requirements.")
    total = s.FloatField(help_text="What plans use.")
    whole_units = s.FloatField()
    cumulative = s.FloatField()
    sigma = s.FloatField(help_text="The month's error deviation.")
    cumulative_sigma = s.FloatField(help_text="The error deviation of the total up to this month.")
    low_80, high_80, low_95, high_95 = s.FloatField(), s.FloatField(), s.FloatField(), s.FloatField()
    reason = s.CharField()


class ForecastWeekSerializer(s.Serializer[Any]):
    starts_on = s.DateField()
    quantity = s.FloatField()
    whole_units = s.FloatField()


class DemandToDateSerializer(s.Serializer[Any]):
    demand = s.FloatField()
    elapsed = s.FloatField(help_text="The share of the month that has passed.")
    expected = s.FloatField()


class ForecastDetailSerializer(s.Serializer[Any]):
    id = s.IntegerField()
    version = s.IntegerField(help_text="Send it back with any change.")
    explanation = s.CharField()
    summary = ForecastSerializer(allow_null=True)
    to_date = DemandToDateSerializer()
    history = PastMonthSerializer(many=True)
    months = ComingMonthSerializer(many=True)
    weeks = ForecastWeekSerializer(many=True)


class ForecastChangeSerializer(s.Serializer[Any]):
    kind = s.ChoiceField(Adjustment.Kind.choices)
    month = Month()
    quantity = amount_field(allow_null=True, default=None, help_text="Null removes the adjustment.")
    stockout = s.BooleanField(default=False, help_text="With kind `correction` and no quantity.")


class ForecastAdjustSerializer(s.Serializer[Any]):
    version = id_field()
    changes = s.ListField(child=ForecastChangeSerializer(), max_length=300)
    reason = s.CharField(max_length=200, default="", allow_blank=True)


def _constant(name: str) -> s.FloatField:
    return s.FloatField(required=False, allow_null=True, min_value=LIMITS[name][0], max_value=LIMITS[name][1])


class ForecastPinSerializer(s.Serializer[Any]):
    version = id_field()
    method = s.ChoiceField(ForecastMethod.choices, allow_blank=True, help_text="Blank inherits the setting.")
    window = s.IntegerField(required=False, allow_null=True)
    discount, alpha, beta, gamma = map(_constant, ["discount", "alpha", "beta", "gamma"])


class ForecastLinksSerializer(s.Serializer[Any]):
    version = id_field()
    # The metaclass moves fields off the class, so this does not hide `Field.style`.
    style = s.CharField(max_length=64, default="", allow_blank=True)  # type: ignore[assignment]
    like = s.CharField(max_length=64, default="", allow_blank=True, help_text="A SKU to borrow from while new.")
    predecessor = s.CharField(max_length=64, default="", allow_blank=True, help_text="A SKU to inherit history from.")
    factor = amount_field(required=False)
    takes_over_on = s.DateField(required=False, allow_null=True)
    use_up = s.BooleanField(default=False, help_text="The predecessor's stock is sold first.")

    def validate_takes_over_on(self, day: date | None) -> date | None:
        if day and not 1900 <= day.year <= 2200:
            raise s.ValidationError("Give a date between 1900 and 2200.")
        return day


class ForecastSpreadSerializer(s.Serializer[Any]):
    category = s.CharField(max_length=100)
    location = s.CharField(max_length=64, required=False, help_text="A location's code; all of yours by default.")
    first_month = Month()
    last_month = Month()
    how = s.ChoiceField(SPREADS)
    value = amount_field(least=-LARGEST, required=False, help_text="The percentage (15 is 15% more) or monthly total.")
    reason = s.CharField(max_length=200, default="", allow_blank=True)


class ForecastsChangedSerializer(s.Serializer[Any]):
    changed = s.IntegerField(help_text="Item-locations.")


class HoldoutSerializer(s.Serializer[Any]):
    months = s.IntegerField(min_value=1, required=False, help_text="By default a third of the history, up to 12.")


class ModelTrialSerializer(s.Serializer[Any]):
    method = s.CharField()
    forecast = s.ListField(child=s.FloatField())
    mad, mse, sigma = s.FloatField(), s.FloatField(), s.FloatField()
    mape, mapd, bias, variation = _figure(), _figure(), _figure(), _figure()


class ModelComparisonSerializer(s.Serializer[Any]):
    months = s.IntegerField()
    demand = s.ListField(child=s.FloatField())
    trials = ModelTrialSerializer(many=True, help_text="Least squared error first.")
    left_out = s.ListField(child=s.CharField())


class AccuracyGroupingSerializer(s.Serializer[Any]):
    by = s.ChoiceField(list(GROUPINGS), default="category")


class GroupAccuracySerializer(s.Serializer[Any]):
    name = s.CharField()
    forecasts, overridden, helped = s.IntegerField(), s.IntegerField(), s.IntegerField()
    demand_value, error_value = s.FloatField(), s.FloatField()
    mapd, bias = _figure(), _figure()
    override_value = s.FloatField(help_text="The value of the error that overrides saved.")


class ForecastAccuracySerializer(s.Serializer[Any]):
    whole = GroupAccuracySerializer()
    groups = GroupAccuracySerializer(many=True)


class ForecastOptionsSerializer(s.ModelSerializer[ForecastOptions]):
    class Meta:
        model = ForecastOptions
        fields = ["weeks", "week_start", "outliers"]
