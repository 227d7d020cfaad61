from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import connection, models
from simple_history.models import HistoricalRecords

from common.models.fields import amount, check
from common.models.locks import serialize
from inventory.models import Item, WorkCenter
from manufacturing.methods.bills import find_loop


def valid_on(day: date) -> models.Q:
    begun = models.Q(valid_from=None) | models.Q(valid_from__lte=day)
    return begun & (models.Q(valid_to=None) | models.Q(valid_to__gte=day))


def loop_in_words(loop: list[int]) -> str:
    skus = dict(Item.objects.filter(pk__in=loop).values_list("pk", "sku"))
    return "the bill goes in a loop: " + " uses ".join(skus[pk] for pk in loop)


class BomLine(models.Model):
    parent = models.ForeignKey(Item, models.PROTECT, related_name="bill")
    component = models.ForeignKey(Item, models.PROTECT, related_name="used_in")
    quantity = amount(help_text="For one of the parent.")
    scrap_rate = amount(default=0, help_text="The share of the component that is spoiled: 0.02 is 2%.")
    valid_from = models.DateField(null=True, blank=True)
    valid_to = models.DateField(null=True, blank=True, help_text="The last day on which it holds.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["id"]
        verbose_name = "bill line"
        constraints = [
            check("bom_quantity", "The quantity must be above zero.", quantity__gt=0),
            check("bom_scrap", "Scrap is a fraction from 0 to below 1.", scrap_rate__gte=0, scrap_rate__lt=1),
            check("bom_dates", "The line ends before it starts.", valid_to__gte=models.F("valid_from")),
            check("bom_itself", "An item cannot use itself.", ~models.Q(parent=models.F("component"))),
        ]

    def __str__(self) -> str:
        return f"{self.parent} uses {self.component}"

    def clean(self) -> None:
        if not (self.parent_id and self.component_id):
            return
        if connection.in_atomic_block:
            serialize("bills")
        others = BomLine.objects.exclude(pk=self.pk)
        if loop := find_loop([*others.values_list("parent", "component"), (self.parent_id, self.component_id)]):
            raise ValidationError(f"With this line {loop_in_words(loop)}.")
        if others.filter(
            models.Q(valid_from=self.valid_from), parent=self.parent_id, component=self.component_id
        ).exists():
            raise ValidationError("The bill already has this component from that date.")

    @property
    def usage(self) -> Decimal:
        """What must be issued for `quantity` to survive."""
        return self.quantity / (1 - self.scrap_rate)


class RoutingStep(models.Model):
    item = models.ForeignKey(Item, models.PROTECT, related_name="routing")
    step = models.PositiveIntegerField()
    work_center = models.ForeignKey(WorkCenter, models.PROTECT, related_name="steps", verbose_name="work centre")
    setup_hours = amount(default=0)
    hours_per_unit = amount(default=0)
    outside_days = models.PositiveSmallIntegerField(
        default=0, db_default=0, help_text="At a vendor's work centre: working days from leaving to coming back."
    )
    queue_hours = amount(default=0, db_default=0, help_text="Hours of the clock that must pass before it starts.")
    move_hours = amount(default=0, db_default=0, help_text="Hours of the clock from its end to the next step's queue.")
    setup_family = models.CharField(
        max_length=64, blank=True, default="", db_default="", help_text="For changeovers. Empty is the item's category."
    )
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["item_id", "step"]
        constraints = [
            models.UniqueConstraint(fields=["item", "step"], name="routing_step_once"),
            check("routing_hours", "Hours cannot be negative.", setup_hours__gte=0, hours_per_unit__gte=0),
            check("routing_waits", "Hours cannot be negative.", queue_hours__gte=0, move_hours__gte=0),
        ]

    def __str__(self) -> str:
        return f"{self.item} step {self.step}"

    def clean(self) -> None:
        if self.outside_days and self.work_center_id and not self.work_center.vendor_id:
            raise ValidationError({"outside_days": f"Give {self.work_center} a vendor first, if it is outside."})

    def hours_for(self, quantity: Decimal) -> float:
        """Of the plant's own."""
        return 0 if self.work_center.vendor_id else float(self.setup_hours + self.hours_per_unit * quantity)
