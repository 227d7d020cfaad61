"""The rule for automatic approval, and the company's figures from day to day."""

from django.db import models

from common.models import User
from common.models.fields import amount, check
from inventory.models import Location


class AutoApproval(models.Model):
    """There is one row while it is switched on, and none otherwise."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    #: For one supplier in one day.
    limit = amount()
    set_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [check("auto_approval_single", "There is only one rule.", id=1)]

    def __str__(self) -> str:
        return "Automatic approval"


class Snapshot(models.Model):
    """One location, as the last plan for a day saw it. Money is at cost."""

    day = models.DateField()
    location = models.ForeignKey(Location, models.CASCADE, related_name="+")
    stock = models.FloatField()
    excess = models.FloatField()
    yearly_demand = models.FloatField()
    #: Units that were forecast for the day, and those of them that stock could serve.
    asked = models.FloatField()
    served = models.FloatField()
    #: Purchases that were overdue.
    late = models.FloatField()
    awaiting = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "location"], name="snapshot_once")]

    def __str__(self) -> str:
        return f"{self.location} on {self.day}"
