from django.db import models
from simple_history.models import HistoricalRecords

from common.models.fields import amount, check, optional_amount
from inventory.models.base import MasterData, unique_code


class ServiceGroup(MasterData):
    """Item-locations that meet one fill rate together, with the least money in stock."""

    class Measure(models.TextChoices):
        UNITS = "units"
        LINES = "lines", "Order lines"
        VALUE = "value"

    code = models.CharField(max_length=120)
    target = amount(help_text="A fraction: 0.95 is 95%.")
    measure = models.CharField("measured in", max_length=5, choices=Measure, default=Measure.UNITS)
    floor = optional_amount(help_text="The fill rate that no item falls below. Empty for none.")
    history = HistoricalRecords()

    class Meta:
        ordering = ["code"]
        constraints = [
            unique_code("service_group_code"),
            check("service_group_target", "The target is a fraction from 0 to 1.", target__range=(0, 1)),
            check(
                "service_group_floor", "The floor is from 0 to the target.", floor__gte=0, floor__lte=models.F("target")
            ),
        ]

    def __str__(self) -> str:
        return self.code
