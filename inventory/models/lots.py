from datetime import date

from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils import timezone

from common.models.fields import amount
from inventory.models.items import Item, Vendor
from inventory.models.planning import ItemLocation


class Lot(models.Model):
    """Units of one item that were made or delivered together, wherever they are now."""

    item = models.ForeignKey(Item, models.PROTECT, related_name="lots")
    code = models.CharField("lot", max_length=64)
    #: The last day on which it may be used.
    expires_on = models.DateField(null=True)
    #: While there is one, all of the lot that turns up anywhere is held.
    hold_reason = models.CharField(max_length=500, blank=True)
    #: The held lot that it was made from, if it is held only for that.
    held_for = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    #: The held lots that it was made from, and in spite of which an inspector has released it.
    cleared_of = models.ManyToManyField("self", symmetrical=False, related_name="cleared")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(Upper("code"), "item", name="lot_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("inventory:lot", args=[self.pk])

    def expired_by(self, day: date) -> bool:
        return self.expires_on is not None and self.expires_on < day


class LotStock(models.Model):
    """The sum of the ledger for one lot in one bin. What has neither is the rest of `Stock.on_hand`."""

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="lot_stock")
    lot = models.ForeignKey(Lot, models.PROTECT, null=True, related_name="stock")
    bin = models.CharField(max_length=64, blank=True)
    quantity = amount()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["item_location", "lot", "bin"], name="lot_stock_once"),
            models.UniqueConstraint(
                fields=["item_location", "bin"], condition=models.Q(lot=None), name="bin_stock_once"
            ),
        ]

    def __str__(self) -> str:
        return f"Lot {self.lot} of {self.item_location}"


class Spoilage(models.Model):
    """What the last plan expects to be left of a lot when it expires. Each run replaces all of it."""

    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="+")
    lot = models.ForeignKey(Lot, models.CASCADE, related_name="spoilage")
    quantity = amount()
    value = amount()

    def __str__(self) -> str:
        return f"Spoilage of lot {self.lot}"


class Tag(models.Model):
    """A serial number that has been received, from an RFID tag or a label."""

    #: The GTIN, a point, and the serial.
    serial = models.CharField(max_length=64, db_index=True)
    entry = models.ForeignKey("LedgerEntry", models.CASCADE, related_name="tags")

    def __str__(self) -> str:
        return self.serial


class InspectionWaiver(models.Model):
    """The next receipts of an item from a vendor that go straight to stock, on the strength of its record."""

    item = models.ForeignKey(Item, models.CASCADE, related_name="+")
    vendor = models.ForeignKey(Vendor, models.CASCADE, related_name="+")
    receipts = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item", "vendor"], name="inspection_waiver_once")]

    def __str__(self) -> str:
        return f"Waiver for {self.item} from {self.vendor}"
