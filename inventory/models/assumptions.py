from django.db import models

from common.models.fields import amount
from inventory.models.items import Item


class Assumption(models.Model):
    """A figure that stands in for one that no file gave. It holds while the item still has that figure."""

    class Topic(models.TextChoices):
        COST = "unit_cost", "Cost"
        LEAD_TIME = "lead_time_days", "Lead time"
        STOCK = "on_hand", "Stock"

    item = models.ForeignKey(Item, models.CASCADE, related_name="assumptions")
    topic = models.CharField(max_length=20, choices=Topic)
    value = amount()
    #: How it was arrived at, in words.
    basis = models.CharField(max_length=200)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item", "topic"], name="assumption_once")]

    def __str__(self) -> str:
        return f"{self.get_topic_display()} of {self.item}"
