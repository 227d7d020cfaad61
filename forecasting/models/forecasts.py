from django.db import models
from django.urls import reverse

from inventory.models.choices import ForecastMethod
from inventory.models.planning import result_of

#: What can make a forecast: a pinned model, or one of the ways of `auto`.
METHOD_NAMES = dict(ForecastMethod.choices) | {
    "combination": "Combination",
    "seasonal_combination": "Seasonal combination",
    "slow_mover": "Slow-mover rate",
    "average": "Average of the first months",
    "weekly_rate": "Weekly rate",
    "like_item": "Like item",
    "ended": "Ended",
    "superseded": "Superseded",
    "none": "No history",
}


class Forecast(models.Model):
    """The statistical forecast of one item-location, and how the earlier ones did.

    Overrides and orders are added when it is read, so that they count at once and no run can lose them.
    """

    class Pattern(models.TextChoices):
        STEADY = "steady"
        TRENDING = "trending"
        SEASONAL = "seasonal"
        INTERMITTENT = "intermittent"
        NEW = "new"
        DEAD = "dead"

    class Flag(models.TextChoices):
        OUTLIER = "outlier", "A recent outlier was pulled in"
        SURPRISE = "surprise", "Last month was far from its forecast"
        UNDER = "under", "Keeps forecasting too little"
        OVER = "over", "Keeps forecasting too much"
        OVERRIDE = "override", "Overrides made it worse"
        FEW = "few", "It is new, and the forecast rests on one or two sales"
        SURGE = "surge", "Sales have surged, and the forecast follows them"
        SLUMP = "slump", "Sales have slumped, and the forecast follows them"
        STOPPED = "stopped", "Sales stopped, though it is in stock"
        STOCKOUT = "stockout", "Sales stopped. Was it out of stock?"

    BYTES_A_MONTH = 3 * 8

    item_location = result_of(related_name="forecast")
    as_of = models.DateField()
    first_month = models.DateField()
    #: Three packed series of one length: the mean, its error deviation, and that of the running total.
    series = models.BinaryField()
    #: `Forecasts.shape`, as 32-bit numbers; empty where days are equal.
    shape = models.BinaryField(default=b"", db_default=b"")
    #: Packed pairs of a month's number and the forecast that was made for it as it began.
    kept = models.BinaryField()
    method = models.CharField(max_length=60)
    pattern = models.CharField(max_length=20, choices=Pattern)
    #: Its history is too short to show a season, so it has that of like items.
    borrowed_season = models.BooleanField(default=False, db_default=False)
    next_month = models.FloatField()
    sigma = models.FloatField("error deviation")
    #: The price that errors are valued at: the unit cost, else the unit price.
    unit_value = models.FloatField()
    #: The rest score the kept forecasts of the last twelve months.
    scored_months = models.PositiveSmallIntegerField()
    scored_demand = models.FloatField()
    mad = models.FloatField("MAD", null=True)
    mse = models.FloatField("MSE", null=True)
    mape = models.FloatField("MAPE", null=True)
    mapd = models.FloatField("MAPD", null=True)
    bias = models.FloatField(null=True)
    total_error = models.FloatField()
    tracking_signal = models.FloatField(null=True)
    override_gain = models.FloatField(null=True)
    flag = models.CharField(max_length=10, choices=Flag, blank=True)
    at_stake = models.FloatField()

    class Meta:
        indexes = [models.Index(fields=["at_stake"], name="forecast_flagged", condition=~models.Q(flag=""))]

    def __str__(self) -> str:
        return f"Forecast of {self.item_location}"

    def get_absolute_url(self) -> str:
        return reverse("forecasting:item", args=[self.pk])

    @property
    def method_name(self) -> str:
        return str(METHOD_NAMES.get(self.method, self.method))

    @property
    def variation(self) -> float | None:
        return self.sigma / self.next_month if self.next_month > 1e-6 else None
