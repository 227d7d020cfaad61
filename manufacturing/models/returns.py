from decimal import Decimal

from django.db import models
from django.urls import reverse

from common.models import Numbered
from common.models.fields import amount, check
from inventory.models import ItemLocation


class CustomerReturn(Numbered):
    """Goods that came back. They are not stock, and no plan counts them, until they are decided."""

    class Outcome(models.TextChoices):
        RESTOCK = "restock"
        REFURBISH = "refurbish"
        REMANUFACTURE = "remanufacture"
        DONATE = "donate"
        SCRAP = "scrap"

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="returns")
    quantity = amount()
    received_on = models.DateField()
    customer = models.CharField(max_length=200, blank=True)
    reference = models.CharField(max_length=64, blank=True)
    reason = models.CharField(max_length=500)
    #: Where its units are. These and `undecided` add up to the quantity.
    refurbishing = amount(default=0)
    restocked = amount(default=0)
    cores = amount(default=0)
    donated = amount(default=0)
    scrapped = amount(default=0)
    undecided = amount()
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-id"]
        constraints = [
            check(
                "return_quantities",
                "The quantity must be above zero, and no more than that can be decided.",
                quantity__gt=0,
                undecided__gte=0,
                refurbishing__gte=0,
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:return", args=[self.pk])

    @property
    def number(self) -> str:
        return f"RET-{self.pk:05}"

    @property
    def open_quantity(self) -> Decimal:
        return self.undecided + self.refurbishing

    @property
    def status(self) -> str:
        return "open" if self.undecided else "refurbishing" if self.refurbishing else "completed"
