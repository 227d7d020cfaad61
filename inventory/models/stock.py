from django.db import models
from django.utils import timezone

from common.models import User
from common.models.fields import amount, check
from inventory.models.lots import Lot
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
        VENDOR_RETURN = "vendor_return", "Return to the vendor"
        MOVE = "move", "Move between bins"
        REVERSAL = "reversal"

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="ledger")
    kind = models.CharField(max_length=20, choices=Kind)
    quantity = amount()
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reference = models.CharField(max_length=200, blank=True)
    order_line = models.ForeignKey("OrderLine", models.PROTECT, null=True, related_name="ledger")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    lot = models.ForeignKey(Lot, models.PROTECT, null=True, related_name="ledger", db_index=False)
    bin = models.CharField(max_length=64, default="", db_default="")
    #: Where it went, for a recall.
    customer_line = models.ForeignKey("CustomerOrderLine", models.SET_NULL, null=True, related_name="+", db_index=False)
    shipment = models.ForeignKey("Shipment", models.SET_NULL, null=True, related_name="ledger", db_index=False)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "ledger entries"
        indexes = [
            models.Index(fields=["reference"], name="ledger_reference"),
            *(
                models.Index(fields=[name], condition=models.Q(**{f"{name}__isnull": False}), name=f"ledger_{name}")
                for name in ("lot", "customer_line", "shipment")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.quantity.normalize():f}"


class Hold(models.Model):
    """Stock that is on the shelf but that planning must not count."""

    class Status(models.TextChoices):
        HELD = "held"
        RELEASED = "released"
        SCRAPPED = "scrapped"
        RETURNED = "returned"
        GONE = "gone", "No longer there"

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="holds")
    #: The code of `held_lot`; for stock that is not kept by lot, a note of which pieces are meant.
    lot = models.CharField(max_length=64, blank=True)
    held_lot = models.ForeignKey(Lot, models.PROTECT, null=True, related_name="holds")
    #: For a quarantine, the receipt that is to be inspected.
    receipt = models.ForeignKey(LedgerEntry, models.PROTECT, null=True, related_name="holds")
    #: The day on which plans expect a quarantine to end. A rejected receipt has none.
    ready_on = models.DateField(null=True)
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
