"""An order's own parts list: that of a work order, or of a purchase from a subcontractor."""

from decimal import Decimal
from typing import cast

from django.db import models

from common.methods.amounts import to_decimal
from common.models.fields import amount, check
from inventory.models import Item, ItemLocation, OrderLine
from manufacturing.methods.parts import PartUse, part_use, whole
from manufacturing.models.work_orders import WorkOrder

#: An order that takes parts.
Taker = WorkOrder | OrderLine


def units_of(order: Taker) -> tuple[Decimal, Decimal]:
    """How many it has yet to bring, and how many have used their parts."""
    if isinstance(order, WorkOrder):
        return order.open_quantity, order.completed_quantity + order.scrapped_quantity
    return order.open_quantity, order.received_quantity


class OrderPart(models.Model):
    """Once an order has any, they stand for its bill.

    An import may complete units or change the order's quantity without telling its parts. So a row records how far
    the order was when it was written, and `use_by` brings it up to date.
    """

    work_order = models.ForeignKey(WorkOrder, models.CASCADE, null=True, related_name="parts")
    order_line = models.ForeignKey(OrderLine, models.CASCADE, null=True, related_name="parts")
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="order_parts")
    #: For the whole order, scrap included.
    quantity = amount()
    #: What has left the shelf for it, less what came back; and of that, what is in finished units.
    issued_quantity = amount(default=0)
    used_quantity = amount(default=0)
    units_open = amount()
    units_done = amount(default=0)
    #: What making `quantity` whole added to it.
    rounding = amount(default=0)
    #: For a substitute: the bill's component, and how many of this take the place of one.
    stands_for = models.ForeignKey(Item, models.PROTECT, null=True, related_name="+")
    ratio = amount(default=1)
    imported = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["work_order", "item_location"], name="work_order_part_once"),
            models.UniqueConstraint(fields=["order_line", "item_location"], name="order_line_part_once"),
            check(
                "order_part_order",
                "A part belongs to a work order or to a purchase line.",
                models.Q(work_order=None, order_line__isnull=False)
                | models.Q(order_line=None, work_order__isnull=False),
            ),
            check(
                "order_part_quantities",
                "Quantities cannot be negative.",
                quantity__gte=0,
                issued_quantity__gte=0,
                used_quantity__gte=0,
                units_open__gt=0,
                ratio__gt=0,
            ),
        ]

    def __str__(self) -> str:
        return str(self.item_location.item)

    @property
    def order(self) -> Taker:
        return cast(Taker, self.work_order or self.order_line)

    def use_by(self, order: Taker) -> PartUse:
        own = self.quantity, self.issued_quantity, self.used_quantity, self.units_open, self.units_done
        return part_use(*own, *units_of(order))

    def catch_up(self, order: Taker) -> None:
        """Bring the figures up to the order as it now stands, without saving them."""
        use, (still_open, done) = self.use_by(order), units_of(order)
        used, required = self.rounded(use.used), self.rounded(use.required)
        if used > self.used_quantity:
            self.issued_quantity = max(self.issued_quantity, used)
        self.used_quantity, self.quantity = used, max(required, used)
        self.units_open, self.units_done = still_open or Decimal(1), done

    def rounded(self, quantity: Decimal) -> Decimal:
        return whole(quantity) if self.item_location.item.in_pieces else to_decimal(quantity)

    @property
    def to_issue(self) -> Decimal:
        return max(self.quantity - max(self.issued_quantity, self.used_quantity), Decimal(0))

    @property
    def unused(self) -> Decimal:
        """On the shop floor, or at the vendor."""
        return max(self.issued_quantity - self.used_quantity, Decimal(0))


class PartRemainder(models.Model):
    """The fraction of a piece that orders have taken beyond their bills. The next order takes that much less."""

    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="+")
    quantity = amount()

    def __str__(self) -> str:
        return f"Remainder of {self.item_location}"
