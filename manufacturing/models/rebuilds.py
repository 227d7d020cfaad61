from django.db import models
from django.urls import reverse

from common.models.fields import amount, check, optional_amount
from inventory.models import Item, ItemLocation
from manufacturing.methods.remanufacturing import blended_yield
from manufacturing.models.work_orders import WorkOrder


class Programme(models.Model):
    """How a returned item becomes a rebuilt one. Cores and rebuilt units are items of their own in the ledger."""

    item = models.OneToOneField(Item, models.PROTECT, related_name="programme")
    core = models.OneToOneField(ItemLocation, models.PROTECT, related_name="+")
    #: The rebuilt item, where it is rebuilt.
    item_location = models.OneToOneField(ItemLocation, models.PROTECT, related_name="+")
    lot_size = models.PositiveIntegerField()
    safety_months = amount(default="0.5")
    #: Empty takes the rebuilt item's forecast.
    monthly_demand = optional_amount()
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["id"]
        constraints = [
            check("programme_lot", "A lot is at least one core.", lot_size__gt=0),
            check(
                "programme_demand", "Demand and safety cannot be negative.", safety_months__gte=0, monthly_demand__gte=0
            ),
        ]

    def __str__(self) -> str:
        return f"Rebuilding {self.item}"

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:programme", args=[self.pk])


class CorePart(models.Model):
    """A component that comes out of a core, and goes back in if it passes inspection."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="parts")
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="+")
    quantity = models.PositiveSmallIntegerField(default=1)
    #: The typed shares that are good as they are, and good after rework.
    as_is = amount(default=0)
    rework = amount(default=0)
    safety_stock = amount(default=0)
    #: Totals over all inspections.
    inspected = models.PositiveBigIntegerField(default=0)
    found_as_is = models.PositiveBigIntegerField(default=0)
    found_rework = models.PositiveBigIntegerField(default=0)
    #: Used parts that passed. They are kept out of the part's stock, so that no new product is given one.
    salvaged = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "item_location"], name="core_part_once"),
            check(
                "core_part_figures",
                "The quantity must be above zero, and shares are fractions from 0 to 1.",
                quantity__gt=0,
                as_is__range=(0, 1),
                rework__range=(0, 1),
                safety_stock__gte=0,
            ),
        ]

    def __str__(self) -> str:
        return str(self.item_location.item)

    @property
    def as_is_share(self) -> float:
        return blended_yield(float(self.as_is), self.found_as_is, self.inspected)

    @property
    def rework_share(self) -> float:
        return blended_yield(float(self.rework), self.found_rework, self.inspected)

    @property
    def usable_share(self) -> float:
        return min(self.as_is_share + self.rework_share, 1)


class Rebuild(models.Model):
    """A batch of cores. Its work order puts it on dispatch lists, and in the plan as supply."""

    order = models.OneToOneField(WorkOrder, models.PROTECT, primary_key=True, related_name="rebuild")
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="rebuilds")
    #: Its cores have left stock and been taken apart.
    inspected = models.BooleanField(default=False)

    class Meta:
        ordering = ["order_id"]

    def __str__(self) -> str:
        return str(self.order)

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:rebuild", args=[self.pk])

    @property
    def stage(self) -> str:
        if not self.order.open_quantity:
            return self.order.get_status_display()
        return "Being assembled" if self.inspected else "Awaits inspection"
