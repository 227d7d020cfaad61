"""What schedulers have decided. No run changes any of it, though one may ask to."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from simple_history.models import HistoricalRecords

from common.methods.wording import dated
from common.models import User
from common.models.fields import amount, check, optional_amount
from inventory.models import Item, ItemLocation


class Draft(models.Model):
    """Changes to the master schedule that are being tried out."""

    name = models.CharField(max_length=100)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:draft", args=[self.pk])


class FirmWeek(models.Model):
    """In the week of this Monday, exactly this quantity is due, even if it is zero."""

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="firm_weeks")
    week = models.DateField()
    due_on = models.DateField()
    #: Empty only in a draft, where it hands the week back to the plan.
    quantity = optional_amount()
    draft = models.ForeignKey(Draft, models.CASCADE, null=True, related_name="weeks")
    #: In a draft: the live schedule's version when this was typed.
    based_on = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["item_location_id", "week"]
        constraints = [
            models.UniqueConstraint(fields=["item_location", "week", "draft"], name="draft_week_once"),
            models.UniqueConstraint(
                fields=["item_location", "week"], condition=models.Q(draft=None), name="firm_week_once"
            ),
            check("firm_week_quantity", "The quantity cannot be negative.", quantity__gte=0),
        ]

    def __str__(self) -> str:
        return f"{self.item_location} in the week of {dated(self.week)}"


class ScheduleVersion(models.Model):
    item_location = models.OneToOneField(ItemLocation, models.CASCADE, primary_key=True, related_name="+")
    version = models.PositiveIntegerField(default=0)
    last_change = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Schedule of {self.item_location}, version {self.version}"


class TimeFence(models.Model):
    item = models.OneToOneField(Item, models.CASCADE, null=True, blank=True, help_text="Empty is for every other item.")
    frozen_days = models.PositiveSmallIntegerField(
        help_text="No run changes a week that starts within this, and a person's change needs a manager."
    )
    history = HistoricalRecords()

    def __str__(self) -> str:
        return f"{self.item or 'Every item'}: {self.frozen_days} days frozen"


class MpsChange(models.Model):
    """A change inside the frozen zone that waits for a manager."""

    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="+")
    week = models.DateField()
    due_on = models.DateField()
    quantity = optional_amount()
    reason = models.CharField(max_length=500)
    #: Empty where a run asks for it.
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["week", "id"]
        constraints = [models.UniqueConstraint(fields=["item_location", "week"], name="mps_change_once")]

    def __str__(self) -> str:
        return f"{self.item_location} in the week of {dated(self.week)}"


class DeclinedChange(models.Model):
    """What a run asked for and a manager turned down. Runs ask again only for another quantity."""

    item_location = models.ForeignKey(ItemLocation, models.CASCADE, related_name="+")
    week = models.DateField()
    quantity = amount()

    def __str__(self) -> str:
        return f"{self.item_location} in the week of {dated(self.week)}"


class FamilyPlan(models.Model):
    """The S&OP inputs of one item category. Costs are by month."""

    family = models.CharField(max_length=100, unique=True)
    version = models.PositiveIntegerField(default=0)
    workers = amount("workers now", default=10)
    units_per_worker = amount("units a worker makes", default=100)
    wage = amount("wage", default=4000)
    hire = amount("cost to hire", default=3000)
    layoff = amount("cost to lay off", default=5000)
    overtime = amount("overtime, a unit", default=60)
    most_overtime = amount("most overtime, as a share", default="0.2")
    subcontract = amount("subcontracting, a unit", default=75)
    most_subcontract = amount("most subcontracted units", default=0)
    holding = amount("holding, a unit", default=3)
    backorder = amount("backorder, a unit", default=25)
    mean_stock = models.BooleanField("charge holding on mean stock", default=False)
    #: By month ("2026-03"): any of stock, backlog, workers, overtime and subcontract that were typed.
    months = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"S&OP for {self.family}"
