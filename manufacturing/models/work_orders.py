from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import Numbered
from common.models.fields import amount, check
from inventory.models import CustomerOrderLine, ItemLocation

MOST_WEIGHT = 100


class WorkOrder(Numbered):
    class Status(models.TextChoices):
        FIRM = "firm"
        RELEASED = "released"
        COMPLETED = "completed"
        CANCELLED = "cancelled"
        CLOSED = "closed"

    OPEN = (Status.FIRM, Status.RELEASED)

    number = models.CharField(max_length=64, unique=True)
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="work_orders")
    quantity = amount()
    due_on = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.RELEASED, db_index=True)
    completed_quantity = amount(default=0)
    scrapped_quantity = amount(default=0)
    #: The last routing step that is finished, and whether the next has begun.
    step_done = models.PositiveIntegerField(null=True, editable=False)
    running = models.BooleanField(default=False, editable=False)
    released_at = models.DateTimeField(default=timezone.now, editable=False)
    #: When it joined the queue that it is in.
    arrived_at = models.DateTimeField(default=timezone.now, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)
    imported = models.BooleanField(default=False, editable=False)
    #: These three are as on a purchase order and its lines.
    listed = models.BooleanField(default=False, db_default=False, editable=False)
    handed_over = models.BooleanField(default=False, db_default=False, editable=False)
    reference = models.CharField(max_length=200, default="", db_default="", editable=False)
    #: What it is made for, if its item is made to order.
    customer_line = models.ForeignKey(
        CustomerOrderLine, models.SET_NULL, null=True, editable=False, related_name="work_orders"
    )
    #: The firm or planned order that it took the place of: its date, and how much of it has not been given back.
    planned_on = models.DateField(null=True, editable=False)
    planned_quantity = amount(default=0, db_default=0, editable=False)
    #: Units that were scrapped or cancelled, as far as the schedule has been told.
    lost_quantity = amount(default=0, db_default=0, editable=False)
    lateness_weight = models.PositiveSmallIntegerField(
        default=1,
        db_default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_WEIGHT)],
        help_text="In the shop schedule, an hour late counts as so many.",
    )

    class Meta:
        ordering = ["due_on", "id"]
        constraints = [
            check(
                "work_order_quantities",
                "The quantity must be above zero.",
                quantity__gt=0,
                completed_quantity__gte=0,
                scrapped_quantity__gte=0,
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:work_order", args=[self.pk])

    @classmethod
    def highest_stored(cls) -> int:
        """A number is above its id where imported orders had taken those between."""
        newest = cls.objects.filter(imported=False, number__regex=r"^WO-[0-9]{1,12}$").order_by("-pk")
        return max(super().highest_stored(), int((newest.values_list("number", flat=True).first() or "WO-0")[3:]))

    @property
    def has_left(self) -> bool:
        """Another system knows it."""
        return self.imported or self.listed or self.handed_over

    @property
    def lost_its_customer(self) -> bool:
        return bool(self.open_quantity and self.customer_line and self.customer_line.status == "cancelled")

    @property
    def open_quantity(self) -> Decimal:
        left = self.quantity - self.completed_quantity - self.scrapped_quantity
        return max(left, Decimal(0)) if self.status in self.OPEN else Decimal(0)
