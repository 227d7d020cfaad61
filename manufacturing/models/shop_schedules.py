"""The shop schedule, its drafts, and what operators report."""

from typing import Any, NamedTuple

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.fields import amount, optional_amount
from inventory.models import WorkCenter
from manufacturing.methods.finite.shop import MAKESPAN, TARDINESS
from manufacturing.models.work_orders import WorkOrder

OBJECTIVES = {TARDINESS: "Least lateness", MAKESPAN: "Everything done soonest"}


class Slot(NamedTuple):
    """A step as it is stored. Times are in seconds since 1970."""

    #: `W` and a work order's id; or `P`, a planned order's item-location and its due date.
    order: str
    step: int
    centre: int
    machine: int
    start: int
    end: int


class ShopSchedule(models.Model):
    """It stores decisions, and names orders and centres by plain ids. Whoever reads it fits it to today's facts."""

    #: What an edit of a draft can change, and an undo puts back.
    EDITED = "steps", "pins", "changes", "supplied", "search", "objective", "horizon_days"

    published_at = models.DateTimeField(null=True)
    #: True on the one that is in force, and null on drafts.
    in_force = models.BooleanField(null=True, unique=True)
    name = models.CharField(max_length=100, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    version = models.PositiveIntegerField(default=1)
    starts_at = models.DateTimeField()
    objective = models.CharField(max_length=10, choices=OBJECTIVES, default=TARDINESS)
    #: Planned orders that start within so many days are in it.
    horizon_days = models.PositiveSmallIntegerField(default=0)
    #: The ids of the locations whose orders a draft may move. Empty is all.
    locations = models.JSONField(default=list)
    #: `Slot`s, in their sequence; and those that are pinned.
    steps = models.JSONField(default=list)
    pins = models.JSONField(default=list)
    #: Down time and overtime that a draft tries.
    changes = models.JSONField(default=list)
    #: What the timeline said of planned orders and parts; see `selectors/shop_orders.py`.
    supplied = models.JSONField(default=dict)
    #: What the search found, until an edit outdates it.
    search = models.JSONField(default=dict)
    #: What publishing it moved.
    moves = models.JSONField(default=list)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return "The published schedule" if self.in_force else self.name

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:shop") if self.in_force else reverse("manufacturing:shop_draft", args=[self.pk])

    def edited(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.EDITED}


class ShopUndo(models.Model):
    """A draft as it was before an edit."""

    schedule = models.ForeignKey(ShopSchedule, models.CASCADE, related_name="undos")
    what = models.TextField()
    state = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.what


class StepReport(models.Model):
    """What was done at one step of a work order."""

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="step_reports")
    step = models.PositiveIntegerField()
    work_center = models.ForeignKey(WorkCenter, models.PROTECT, related_name="+")
    machine = models.PositiveSmallIntegerField(default=1)
    #: What it left the machine set up for.
    family = models.CharField(max_length=200, blank=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True, db_index=True)
    good = amount(default=0)
    scrap = amount(default=0)
    #: The work that was left at `reported_at`.
    hours_left = optional_amount()
    reported_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["order_id", "step"]
        constraints = [models.UniqueConstraint(fields=["order", "step"], name="step_report_once")]

    def __str__(self) -> str:
        return f"{self.order} step {self.step}"
