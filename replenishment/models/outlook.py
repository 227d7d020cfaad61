"""What the last plan saw ahead. Each run replaces all of it."""

from decimal import Decimal

from django.db import models

from common.models.fields import amount
from inventory.models import ItemLocation, OrderLine
from inventory.models.planning import result_of


class Outlook(models.Model):
    ORDER_COLUMNS = "start", "due", "quantity"

    item_location = result_of(related_name="outlook")
    as_of = models.DateField()
    on_hand = models.FloatField()
    #: Open purchases, transfers and work orders, but for those that are doubted.
    on_order = models.FloatField()
    #: With open orders on their dates, and no new ones.
    runs_out_on = models.DateField(null=True)
    #: The buys or transfers of the next twelve months that are not proposed yet, packed, with days from `as_of`.
    orders = models.BinaryField()
    #: Where those come from, as plain numbers; 0 for none.
    vendor_id = models.BigIntegerField()
    source_id = models.BigIntegerField()
    unit_cost = models.FloatField()

    def __str__(self) -> str:
        return f"Outlook of {self.item_location}"


class LineAdvice(models.Model):
    """What to do about one open purchase or transfer line. It lapses once the line is changed."""

    class Action(models.TextChoices):
        EXPEDITE = "expedite"
        DEFER = "defer"
        CANCEL = "cancel"

    # Without a constraint, so that advice never keeps an import from removing a line.
    order_line = models.ForeignKey(OrderLine, models.DO_NOTHING, db_constraint=False, related_name="advice")
    line_version = models.PositiveIntegerField()
    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="+")
    action = models.CharField(max_length=10, choices=Action)
    #: So long overdue that it is left out of supply, until a buyer confirms or closes it.
    doubted = models.BooleanField()
    quantity = amount()
    #: The money that deferring or cancelling frees, or that is awaited.
    value = amount()
    due_on = models.DateField()
    needed_on = models.DateField(null=True)
    reason = models.TextField(blank=True)
    #: Orders the list: the earlier of the two dates.
    act_on = models.DateField()

    class Meta:
        ordering = ["act_on", "id"]
        verbose_name_plural = "line advice"

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.order_line}"

    @property
    def is_partial(self) -> bool:
        return self.action == self.Action.CANCEL and self.quantity < self.order_line.open_quantity

    @property
    def quantity_after(self) -> Decimal:
        """The line's whole quantity once the advice is followed."""
        return self.order_line.quantity - self.quantity * self.is_partial


class PlannedUpTo(models.Model):
    """The one row that says how far the published plan has followed people's changes."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    as_of = models.DateField()
    horizon = models.PositiveSmallIntegerField()
    #: See `fillrate.selectors.changes.Mark`.
    mark = models.JSONField()

    def __str__(self) -> str:
        return f"The plan as of {self.as_of}"
