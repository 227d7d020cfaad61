from decimal import Decimal

from django.db import models
from simple_history.models import HistoricalRecords

from common.models.fields import amount, check
from inventory.models.planning import ItemLocation


class Demand(models.Model):
    """What customers asked for on a day, or in a whole month (dated its first day). Negative is a return."""

    # The unique constraint's index already starts with this column. PostgreSQL would check a foreign key row by row,
    # which takes longer than all the rest of a load; `PROTECT` still guards it.
    item_location = models.ForeignKey(
        ItemLocation, models.PROTECT, related_name="demand", db_index=False, db_constraint=False
    )
    date = models.DateField()
    whole_month = models.BooleanField(default=False)
    quantity = amount()
    lines = models.IntegerField(null=True, blank=True)

    class Meta:
        verbose_name_plural = "demand"
        constraints = [models.UniqueConstraint(fields=["item_location", "date"], name="demand_once")]

    def __str__(self) -> str:
        return f"Demand for {self.item_location} on {self.date}"


class CustomerOrderLine(models.Model):
    """An open line that is past its due date is a backorder."""

    class Status(models.TextChoices):
        OPEN = "open"
        SHIPPED = "shipped"
        CANCELLED = "cancelled"
        CLOSED = "closed"

    order = models.CharField(max_length=64)
    line = models.CharField(max_length=64, default="1")
    customer = models.CharField(max_length=200, blank=True)
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="customer_orders")
    quantity = amount()
    shipped_quantity = amount(default=0)
    due_on = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN, db_index=True)
    extra = models.BooleanField(
        "extra to the forecast",
        default=False,
        db_default=False,
        help_text="It comes on top, and uses up none of the forecast.",
    )
    #: The last day on which Fillrate itself shipped any of it.
    shipped_on = models.DateField(null=True, editable=False)
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["due_on", "order", "line"]
        constraints = [
            models.UniqueConstraint(fields=["order", "line"], name="customer_order_line_once"),
            check(
                "customer_order_quantity",
                "The quantity must be above zero.",
                quantity__gt=0,
                shipped_quantity__gte=0,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.order} line {self.line}"

    @property
    def open_quantity(self) -> Decimal:
        is_open = self.status == self.Status.OPEN
        return max(self.quantity - self.shipped_quantity, Decimal(0)) if is_open else Decimal(0)
