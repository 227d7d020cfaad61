"""What planners add beside the imported history. All of it survives every run."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from simple_history.models import HistoricalRecords

from common.models import User
from common.models.fields import amount, check, optional_amount
from inventory.models import Item, ItemLocation


class ForecastOptions(models.Model):
    """The company's one row of options."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    weeks = models.CharField(
        "months",
        max_length=3,
        blank=True,
        choices=[("", "Calendar months"), ("445", "Fiscal 4-4-5"), ("454", "Fiscal 4-5-4"), ("544", "Fiscal 5-4-4")],
    )
    week_start = models.PositiveSmallIntegerField(
        "fiscal weeks start on", default=0, choices=[(0, "Monday"), (5, "Saturday"), (6, "Sunday")]
    )
    outliers = models.BooleanField("pull in outliers", default=True)

    class Meta:
        constraints = [check("forecast_options_single", "There is only one set of options.", id=1)]

    def __str__(self) -> str:
        return "Forecast options"

    @classmethod
    def current(cls) -> "ForecastOptions":
        return cls.objects.first() or cls()


class ForecastSetup(models.Model):
    """One item-location's model constants. Its version covers them, its model and its adjustments."""

    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="forecast_setup")
    version = models.PositiveIntegerField(default=0)
    window = models.PositiveSmallIntegerField(null=True, blank=True)
    discount = models.FloatField(null=True, blank=True)
    alpha = models.FloatField(null=True, blank=True)
    beta = models.FloatField(null=True, blank=True)
    gamma = models.FloatField(null=True, blank=True)
    #: The first month of the forecast that a person last looked at and accepted.
    reviewed_for = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Forecast set-up of {self.item_location}"


class Adjustment(models.Model):
    """A planner's figure for one month. A correction without a quantity marks a stock-out."""

    class Kind(models.TextChoices):
        OVERRIDE = "override"
        OTHER = "other", "Other requirement"
        CORRECTION = "correction"

    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="forecast_adjustments", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    month = models.DateField()
    quantity = optional_amount()
    reason = models.CharField(max_length=200)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    made_on = models.DateField(default=timezone.localdate)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["item_location", "kind", "month"], name="adjustment_once"),
            check("adjustment_quantity", "The quantity cannot be negative.", quantity__gte=0),
            check(
                "adjustment_given",
                "Only a stock-out has no quantity.",
                models.Q(kind="correction") | models.Q(quantity__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.item_location} for {self.month:%b %Y}"


class ItemLink(models.Model):
    """What an item's forecasts draw on, at each of its locations."""

    item = models.OneToOneField(Item, models.CASCADE, related_name="forecast_link")
    style = models.CharField(max_length=64, blank=True, db_index=True)
    like = models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="+")
    predecessor = models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="+")
    factor = amount(default=1)
    takes_over_on = models.DateField(null=True, blank=True)
    use_up = models.BooleanField(default=False, db_default=False)
    made_on = models.DateField(default=timezone.localdate)
    history = HistoricalRecords()

    class Meta:
        constraints = [check("item_link_factor", "The factor must be above zero.", factor__gt=0)]

    def __str__(self) -> str:
        return f"Forecast links of {self.item}"

    @classmethod
    def predecessors(cls) -> dict[int, int]:
        return {item: older for item, older in cls.objects.values_list("item_id", "predecessor_id") if older}

    def check_ties(self, predecessors: dict[int, int]) -> None:
        """`predecessors` gives every item's predecessor by id."""
        if self.item_id in (self.like_id, self.predecessor_id):
            raise ValidationError("An item cannot draw on itself.")
        if self.like_id and self.predecessor_id:
            raise ValidationError("Name a like item or a predecessor, not both.")
        seen, older = {self.item_id}, self.predecessor_id
        while older:
            if older in seen:
                raise ValidationError(f"{self.predecessor} cannot be the predecessor: that would make a loop.")
            seen.add(older)
            older = predecessors.get(older)


class Driver(models.Model):
    """The value in one month of something that moves demand, such as price or a promotion."""

    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="drivers", db_index=False)
    name = models.CharField(max_length=64)
    month = models.DateField()
    value = amount()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item_location", "name", "month"], name="driver_once")]

    def __str__(self) -> str:
        return f"{self.name} of {self.item_location} in {self.month:%b %Y}"
