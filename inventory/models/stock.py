from django.db import models
from django.utils import timezone

from common.models import User
from common.models.fields import amount, check
from inventory.models.planning import ItemLocation


class Stock(models.Model):
    """The sums of the ledger and of open holds. Apart from the item-location, so no settings form can touch it."""

    item_location = models.OneToOneField(ItemLocation, models.PROTECT, primary_key=True, related_name="stock")
    on_hand = amount(default=0)
    held = amount(default=0)

    class Meta:
        constraints = [check("stock_held", "Held stock cannot be negative.", held__gte=0)]

    def __str__(self) -> str:
        return f"Stock of {self.item_location}"


class LedgerEntry(models.Model):
    """One movement of stock. Entries are only ever added; a mistake gets a reversal."""

    class Kind(models.TextChoices):
        COUNT = "count"
        ADJUSTMENT = "adjustment"
        RECEIPT = "receipt"
        TRANSFER_OUT = "transfer_out", "Transfer out"
        TRANSFER_IN = "transfer_in", "Transfer in"
        SHIPMENT = "shipment"
        CONSUMPTION = "consumption"
        PRODUCTION = "production"
        SUBCONTRACT = "subcontract", "To or from a subcontractor"
        RETURN = "return"
        SCRAP = "scrap"
        REVERSAL = "reversal"

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="ledger")
    kind = models.CharField(max_length=20, choices=Kind)
    quantity = amount()
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reference = models.CharField(max_length=200, blank=True)
    order_line = models.ForeignKey("OrderLine", models.PROTECT, null=True, related_name="ledger")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "ledger entries"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.quantity.normalize():f}"


class Hold(models.Model):
    """Stock that is on the shelf but that planning must not count."""

    class Status(models.TextChoices):
        HELD = "held"
        RELEASED = "released"
        SCRAPPED = "scrapped"

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="holds")
    lot = models.CharField(max_length=64, blank=True)
    quantity = amount()
    reason = models.CharField(max_length=500)
    status = models.CharField(max_length=10, choices=Status, default=Status.HELD)
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    closed_at = models.DateTimeField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        constraints = [check("hold_quantity", "A hold needs a quantity above zero.", quantity__gt=0)]

    def __str__(self) -> str:
        return f"Hold {self.pk}"
