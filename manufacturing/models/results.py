"""What the last MRP run found. Each run replaces all of it, but for the snapshot of the run before."""

from django.db import models
from django.utils import timezone

from common.models.fields import amount
from inventory.models import ItemLocation


class MrpRecord(models.Model):
    """Series are packed rows of floats; a day is counted from `as_of`."""

    ORDER_COLUMNS = "due", "start", "quantity", "kind"
    DEMAND_COLUMNS = "day", "quantity", "kind"

    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="mrp")
    as_of = models.DateField()
    days = models.PositiveIntegerField()
    kind = models.CharField(max_length=10)
    #: Planned, firm and work orders.
    orders = models.BinaryField()
    #: What the forecast, parents, branches and rebuilds need.
    demands = models.BinaryField()
    safety_stock = models.FloatField()

    def __str__(self) -> str:
        return f"MRP record of {self.item_location}"


class ActionMessage(models.Model):
    class Kind(models.TextChoices):
        RELEASE = "release"
        MOVE_IN = "move_in", "Move in"
        MOVE_OUT = "move_out", "Move out"
        CANCEL = "cancel"
        DOUBTED = "doubted", "Confirm or close"
        SEND = "send", "Send parts"

    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    quantity = amount()
    #: When to act, which orders the list.
    act_on = models.DateField(db_index=True)
    due_on = models.DateField()
    needed_on = models.DateField(null=True)
    #: Plain numbers, so that a message never keeps an order from being removed.
    work_order_id = models.BigIntegerField(null=True)
    order_line_id = models.BigIntegerField(null=True)
    #: What a release is for, if its item is made to order.
    customer_line_id = models.BigIntegerField(null=True)

    class Meta:
        ordering = ["act_on", "id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.item_location}"


class PlanSnapshot(models.Model):
    """A run's plan by week, with what it was planned from. The last two are kept, to tell what changed."""

    as_of = models.DateField()
    made_at = models.DateTimeField(default=timezone.now)
    #: Customer order lines with a higher id are newer than the run.
    last_customer_line = models.BigIntegerField()
    #: A `Snapshot`, packed.
    figures = models.BinaryField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Plan as of {self.as_of}"


class LateOrder(models.Model):
    """A customer order line, or a work order, that the last plan found will miss its date."""

    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="+")
    is_work_order = models.BooleanField()
    #: The customer order line's id or the work order's, as a plain number.
    source_id = models.BigIntegerField()
    order = models.CharField(max_length=64)
    line = models.CharField(max_length=64, blank=True)
    customer = models.CharField(max_length=200, blank=True)
    quantity = amount()
    value = amount()
    due_on = models.DateField()
    #: When it can ship if what it lacks is ordered today.
    expected_on = models.DateField()
    #: When it ships if no open order is moved. That is later where a new order would beat an old one.
    as_it_stands_on = models.DateField()
    #: Ordering today, or bringing the blocking order forward, still makes the due date.
    can_be_saved = models.BooleanField()
    #: The SKU or work centre at the root of the delay; empty if the goods are there and only have to ship.
    blocked_by = models.CharField(max_length=64, blank=True)
    blocked_at = models.ForeignKey(ItemLocation, models.CASCADE, null=True, related_name="+")
    reason = models.TextField()
    #: The page of the order or work centre that blocks it.
    link = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["due_on", "id"]

    def __str__(self) -> str:
        return f"{self.order} line {self.line}" if self.line else self.order

    @property
    def days_late(self) -> int:
        return (self.expected_on - self.due_on).days
