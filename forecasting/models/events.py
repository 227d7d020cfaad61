"""Times when sales were not ordinary demand. Both dates are included."""

from django.db import models
from simple_history.models import HistoricalRecords

from common.models.fields import check, optional_amount
from inventory.models import Item, ItemLocation, Location


class Stockout(models.Model):
    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="stockouts", db_index=False)
    first_day = models.DateField("from")
    last_day = models.DateField("to")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["item_location", "first_day"], name="stockout_once"),
            check("stockout_days", "It cannot end before it starts.", last_day__gte=models.F("first_day")),
        ]

    def __str__(self) -> str:
        return f"Stock-out of {self.item_location} from {self.first_day}"


class Promotion(models.Model):
    item = models.ForeignKey(Item, models.CASCADE, related_name="promotions")
    #: Empty for all of the item's locations.
    location = models.ForeignKey(Location, models.CASCADE, null=True, blank=True, related_name="+")
    first_day = models.DateField("from")
    last_day = models.DateField("to")
    name = models.CharField(max_length=200, blank=True)
    price = optional_amount()
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        constraints = [
            check("promotion_days", "It cannot end before it starts.", last_day__gte=models.F("first_day")),
            check("promotion_price", "The price must be above zero.", price__gt=0),
        ]

    def __str__(self) -> str:
        return f"{self.name or 'Promotion'} of {self.item} from {self.first_day}"
