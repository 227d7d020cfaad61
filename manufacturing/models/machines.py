"""When work centres work, what a change of family takes there, and where else a step can be done."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from simple_history.models import HistoricalRecords

from common.models.fields import amount, check
from inventory.models import Item, WorkCenter
from manufacturing.models.bills import RoutingStep


class Shift(models.Model):
    """It holds for each machine of the centre, and belongs to the day on which it starts."""

    work_center = models.ForeignKey(WorkCenter, models.CASCADE, related_name="shifts", verbose_name="work centre")
    days = models.CharField(
        max_length=7,
        default="12345",
        validators=[RegexValidator(r"^[1-7]+\Z", "Use digits from 1 (Monday) to 7 (Sunday).")],
        help_text="1 is Monday and 7 is Sunday.",
    )
    start = models.TimeField()
    end = models.TimeField(help_text="If it is not after the start, it is on the next day.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["work_center_id", "days", "start"]
        constraints = [models.UniqueConstraint(fields=["work_center", "days", "start"], name="shift_once")]

    def __str__(self) -> str:
        return f"{self.work_center} from {self.start:%H:%M} to {self.end:%H:%M}"


class HoursChange(models.Model):
    """Down time closes a machine whatever else is said. Overtime opens it, on a holiday too."""

    class Kind(models.TextChoices):
        DOWN = "down"
        OVERTIME = "overtime"

    work_center = models.ForeignKey(WorkCenter, models.CASCADE, related_name="+", verbose_name="work centre")
    machine = models.PositiveSmallIntegerField(null=True, blank=True, help_text="From 1. Empty is all of them.")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.DOWN)
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.CharField(max_length=200, blank=True)
    imported = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["start", "id"]
        verbose_name = "down time or overtime"
        verbose_name_plural = "down time and overtime"
        constraints = [check("hours_change_order", "It must end after it starts.", end__gt=models.F("start"))]

    def __str__(self) -> str:
        machine = f" machine {self.machine}" if self.machine else ""
        return f"{self.work_center}{machine} {'down' if self.kind == self.Kind.DOWN else 'on overtime'}"

    def clean(self) -> None:
        if self.work_center_id and self.machine is not None and not 1 <= self.machine <= self.work_center.machines:
            raise ValidationError({"machine": f"{self.work_center} has no machine {self.machine}."})


class Changeover(models.Model):
    """It comes on top of the step's own setup."""

    work_center = models.ForeignKey(WorkCenter, models.CASCADE, related_name="+", verbose_name="work centre")
    from_family = models.CharField(max_length=200, blank=True, help_text="Empty is any other family.")
    to_family = models.CharField(max_length=200, blank=True, help_text="Empty is any other family.")
    hours = amount()
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["work_center_id", "from_family", "to_family"]
        constraints = [
            models.UniqueConstraint(fields=["work_center", "from_family", "to_family"], name="changeover_once"),
            check("changeover_hours", "A changeover takes from 0 to 1,000 hours.", hours__range=(0, 1000)),
        ]

    def __str__(self) -> str:
        return f"{self.work_center} from {self.from_family or 'any'} to {self.to_family or 'any'}"


class AlternateCentre(models.Model):
    """Only the shop schedule chooses it. Loads and lead times count the routing's own centre."""

    item = models.ForeignKey(Item, models.PROTECT, related_name="+")
    step = models.PositiveIntegerField()
    work_center = models.ForeignKey(WorkCenter, models.PROTECT, related_name="+", verbose_name="work centre")
    setup_hours = amount(default=0)
    hours_per_unit = amount(default=0)
    outside_days = models.PositiveSmallIntegerField(default=0, help_text="At a vendor's work centre: working days.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["item_id", "step", "id"]
        verbose_name = "alternate work centre"
        constraints = [
            models.UniqueConstraint(fields=["item", "step", "work_center"], name="alternate_centre_once"),
            check("alternate_centre_hours", "Hours cannot be negative.", setup_hours__gte=0, hours_per_unit__gte=0),
        ]

    def __str__(self) -> str:
        return f"{self.item} step {self.step} at {self.work_center}"

    def clean(self) -> None:
        if self.item_id and self.step is not None and self.work_center_id:
            step = RoutingStep.objects.filter(item=self.item_id, step=self.step).first()
            if problem := self.problem(step.work_center_id if step else None):
                raise ValidationError(f"This {problem}.")

    def problem(self, usual_centre: int | None) -> str:
        if usual_centre is None:
            return f"names step {self.step}, which the routing of {self.item} does not have"
        if usual_centre == self.work_center_id:
            return f"names {self.work_center}, which is the step's own work centre"
        if not (self.setup_hours or self.hours_per_unit or self.outside_days):
            return "has no hours: give the time that the step takes at this centre"
        return ""
