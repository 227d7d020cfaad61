"""What passes between a buyer and a vendor after an order is approved."""

from decimal import Decimal

from django.db import models
from django.utils import timezone

from common.models import User
from common.models.fields import amount, optional_amount
from inventory.models.orders import Order, OrderLine


class OrderRevision(models.Model):
    """All that was changed between one sending of an order and the next. The order as first sent is number 0."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    #: Sentences, which the vendor is sent.
    changes = models.JSONField(default=list)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["order", "number"], name="order_revision_once")]

    def __str__(self) -> str:
        return f"{self.order} revision {self.number}"


class Increase(models.Model):
    """New terms that raise a line's value. The line keeps its old ones until they are approved."""

    class Status(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        DECLINED = "declined"

    order_line = models.ForeignKey(OrderLine, models.CASCADE, related_name="increases")
    quantity = amount()
    #: In the order's currency.
    price = optional_amount()
    due_on = models.DateField()
    #: What it adds, in the company's currency.
    added = amount()
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING, db_index=True)
    #: None where the vendor asks.
    asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_on = models.DateField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Increase of {self.order_line}"


class VendorDocument(models.Model):
    """An electronic document that has been read."""

    class Kind(models.TextChoices):
        RESPONSE = "response", "Order response"
        DESPATCH = "despatch", "Despatch advice"

    order = models.ForeignKey(Order, models.CASCADE, related_name="documents")
    kind = models.CharField(max_length=10, choices=Kind)
    number = models.CharField(max_length=200)
    #: The vendor's date and time, as text that sorts.
    issued = models.CharField(max_length=19)
    #: Of what it says, however it is laid out.
    digest = models.CharField(max_length=64)
    read_at = models.DateTimeField(default=timezone.now)
    #: Sentences on what it did.
    notes = models.JSONField(default=list)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["order", "digest"], name="vendor_document_once")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"


class Despatched(models.Model):
    """Goods that a vendor says are on their way."""

    document = models.ForeignKey(VendorDocument, models.CASCADE, related_name="despatched")
    order_line = models.ForeignKey(OrderLine, models.CASCADE, related_name="despatched")
    #: What had been received of the line, or was on its way, before these.
    after = amount()
    quantity = amount()
    lot = models.CharField(max_length=64, blank=True)
    expires_on = models.DateField(null=True)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "despatched"

    def __str__(self) -> str:
        return f"{self.document} for {self.order_line}"

    @property
    def awaited(self) -> Decimal:
        return min(max(self.after + self.quantity - self.order_line.received_quantity, Decimal(0)), self.quantity)
