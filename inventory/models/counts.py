from decimal import Decimal

from django.db import models
from simple_history.models import HistoricalRecords

from common.models import User
from common.models.fields import amount, check, optional_amount
from inventory.models.places import Location
from inventory.models.planning import ItemLocation


class CountPlan(models.Model):
    """How a location chooses its daily counts. A location without one uses these defaults."""

    class Method(models.TextChoices):
        ABC = "abc", "ABC: each class so many times a year"
        PARETO = "pareto", "Pareto: in proportion to usage in money"
        RANDOM = "random", "Random, from all items"
        DIMINISHING = "diminishing", "Random, each item once a round"

    location = models.OneToOneField(Location, models.CASCADE, related_name="count_plan")
    method = models.CharField(max_length=12, choices=Method, default=Method.ABC)
    per_day = models.PositiveSmallIntegerField("counts a day", default=10, help_text="ABC works out its own.")
    a_per_year = models.PositiveSmallIntegerField("A counts a year", default=6)
    b_per_year = models.PositiveSmallIntegerField("B counts a year", default=2)
    c_per_year = models.PositiveSmallIntegerField("C counts a year", default=1)
    approval_above = amount(default=100, help_text="A difference worth more than this needs a manager.")
    history = HistoricalRecords()

    class Meta:
        constraints = [check("count_plan_approval", "The amount cannot be negative.", approval_above__gte=0)]

    def __str__(self) -> str:
        return f"Counting at {self.location}"


class CycleCount(models.Model):
    class Status(models.TextChoices):
        LISTED = "listed", "To count"
        PENDING = "pending", "Awaits approval"
        POSTED = "posted"
        DISCARDED = "discarded"

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="counts")
    listed_on = models.DateField(db_index=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.LISTED, db_index=True)
    counted = optional_amount()
    #: What the ledger said at `counted_at`.
    recorded = optional_amount()
    #: For a count by lot or bin, each one's `lot_id`, `lot`, `bin`, `counted` and `recorded`.
    lots = models.JSONField(null=True)
    #: The difference in money.
    value = optional_amount()
    counted_at = models.DateTimeField(null=True)
    counted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        constraints = [
            check("count_quantity", "A count cannot be negative.", counted__gte=0),
            models.UniqueConstraint(
                fields=["item_location"], condition=models.Q(status__in=["listed", "pending"]), name="one_open_count"
            ),
        ]

    def __str__(self) -> str:
        return f"Count of {self.item_location}"

    @property
    def difference(self) -> Decimal | None:
        return None if self.counted is None or self.recorded is None else self.counted - self.recorded
