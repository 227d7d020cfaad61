from django.db import models

from inventory.models import ItemLocation


class Forecast(models.Model):
    """The current forecast of one item-location. Series are packed with `common.methods.arrays.pack`."""

    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="forecast")
    first_month = models.DateField()
    monthly = models.BinaryField()
    cumulative_sigma = models.BinaryField()
    method = models.CharField(max_length=60)
    pattern = models.CharField(max_length=20)

    def __str__(self) -> str:
        return f"Forecast of {self.item_location}"
