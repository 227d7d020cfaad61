from django.db import models

from common.fields import amount
from inventory.models import ItemLocation


class Policy(models.Model):
    """The current policy of one item-location, with the figures behind it. See `methods.policy.Policies`."""

    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="policy")
    as_of = models.DateField()
    safety_stock = amount()
    order_point = amount()
    order_level = amount()
    order_quantity = amount()
    monthly_forecast = models.FloatField()
    lead_time_days = models.FloatField()
    review_days = models.FloatField()
    cover_forecast = models.FloatField()
    cover_sigma = models.FloatField()
    service_target = models.FloatField()

    class Meta:
        verbose_name_plural = "policies"

    def __str__(self) -> str:
        return f"Policy of {self.item_location}"
