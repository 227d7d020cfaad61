"""What the last MRP run found. Each run replaces all of it."""

from django.db import models

from common.models.fields import amount
from inventory.models import ItemLocation


class MrpRecord(models.Model):
    """Series are packed rows of floats; a day is counted from `as_of`."""

    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="mrp")
    as_of = models.DateField()
    days = models.PositiveIntegerField()
    kind = models.CharField(max_length=10)
    #: Rows of due day, start day, quantity, and whether planned, firm or a work order.
    orders = models.BinaryField()
    #: Rows of day, quantity, and whether from the forecast, a branch or a parent.
    demands = models.BinaryField()
    safety_stock = models.FloatField()
    #: Stock and open orders as the run saw them, to tell what has been ordered since.
    supply = models.FloatField()

    def __str__(self) -> str:
        return f"MRP record of {self.item_location}"


class ActionMessage(models.Model):
    class Kind(models.TextChoices):
        RELEASE = "release"
        MOVE_IN = "move_in", "Move in"
        MOVE_OUT = "move_out", "Move out"
        CANCEL = "cancel"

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

    class Meta:
        ordering = ["act_on", "id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.item_location}"
